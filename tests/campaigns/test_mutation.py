from functools import partial

import pytest

from campaigns import mutation
from campaigns.outcome import over_seeds

ON_A_SMALL_STATION = mutation.STATIONS.index("fouling")


def caught(outcome):
    return sum(count for what, count in outcome.counts.items() if "caught by" in what)


def test_the_proof_catches_mistakes_in_the_smallest_station():
    """Its signals lack lamps that the drills expect, so a drill that fails here shows nothing."""
    outcome = over_seeds(partial(mutation.try_mutant, mutation.Subject("first")), range(4))
    assert sum(count for what, count in outcome.counts.items() if "caught by the proof" in what) >= 2
    assert [flaw for flaw in outcome.flaws if "counterexample" in flaw] == []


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
