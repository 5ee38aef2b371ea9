import pytest

from campaigns import mutation
from campaigns.outcome import over_seeds

ON_A_SMALL_STATION = mutation.STATIONS.index("fouling")


def caught(outcome):
    return sum(count for what, count in outcome.counts.items() if "caught by" in what)


def test_the_proof_catches_a_mistake_in_the_table_of_the_smallest_station():
    outcome = mutation.try_mutant(mutation.Subject("first"), seed=15)
    assert outcome.flaws == [] and outcome.counts["table mutants, more permissive, caught by the proof"] == 1


@pytest.mark.long
def test_mistakes_in_the_table_are_caught():
    outcome = over_seeds(mutation.run, range(ON_A_SMALL_STATION + 10, 60, 20))
    assert (outcome.flaws, caught(outcome)) == ([], 3)
    assert all(what.startswith(("table", "counterexamples")) for what in outcome.counts)


@pytest.mark.long
def test_most_mistakes_in_the_logic_are_caught():
    """Any change to the rules draws other gates, so no one mutant is counted on."""
    outcome = over_seeds(mutation.run, range(ON_A_SMALL_STATION + 5, 100, 20))
    assert caught(outcome) > sum(count for what, count in outcome.counts.items() if "not caught" in what)
    assert [flaw for flaw in outcome.flaws if "counterexample" in flaw] == []
