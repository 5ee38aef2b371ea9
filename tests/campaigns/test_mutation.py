from campaigns import mutation
from campaigns.outcome import over_seeds


def test_no_permissive_mutant_of_a_small_station_survives():
    first, stride = mutation.STATIONS.index("fouling"), len(mutation.STATIONS)
    outcome = over_seeds(mutation.run, range(first, 8 * stride, stride))
    assert outcome.flaws == []
    assert sum(count for what, count in outcome.counts.items() if "caught by" in what) >= 4
    assert outcome.counts["counterexamples with a scenario"]
