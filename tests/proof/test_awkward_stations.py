"""The smallest stations on which a rule, or the model of the trains, is easily got wrong."""

import pytest

from stavedlo.proof.prover import RULES, TRAINS, prove
from stavedlo.proof.trains.coverage import not_covered
from support.stations import plan, station_from

ROW = "| AK L1> BK L2> CK L3> <S DK |"
COUNTERS = 'etcs = true\ndetection = "PCN"\n'
UNSEEN_CK = 'sections = { CK = { detection = "none" } }'

FOR_TRAINS = {
    "a post on the line": plan("@W W1 L> LK <S 1K |", more='local_control = { P = { sections = ["W1"] } }'),
    "a departure over one section": plan("@W L> LK <S 1K |"),
    "one section on both sides of another": plan("OK <Se1 1K L1> OK"),
    "a train gone out of sight, and another held behind it": plan(ROW, more=COUNTERS + UNSEEN_CK),
    "a signal that is sighted only from afar": plan(
        "@W W1 W2 L> 1",
        "1+ 1K |",
        "1- 2K |",
        points="1",
        more=COUNTERS + 'signals = { L = { sighting = ["W1"] } }',
    ),
    "light sensors beyond track without a detector": plan(
        *("| AK Se1> 1", "1+ CK DK EK |", "1- FK |"),
        points="1",
        more='sections = { V1 = { detection = "none" }, DK = { tail_time = 12 } }',
    ),
    "a line whose first section has no detector": plan(
        "@W W1 W2 L> LK <S 1K |",
        more='sections = { W2 = { detection = "none" } }\nlines = { W = { consent = true } }',
    ),
    "a signal right behind another": plan(
        "| AK L1> L2> BK CK |", more="crossings = { P = { sections = ['CK'], warning_time = 0 } }"
    ),
    "an entry over one section, from a long line": plan(
        "@W W1 W2 L> <S1 1K L1> <S 2K |", more="lines = { W = { consent = true } }"
    ),
    "a signal whose only route, out of sight, is removed": plan(
        "| AK Se1> BK CK |",
        more='sections = { BK = { detection = "none" } }\nroutes = { "PC Se1 CK" = { remove = true } }',
    ),
}
KEYED_FLANK = """
name = "X"
tracks = ["| AK Se1> 1+", "1 BK |", "1- 2+", "2- CK |", "2 DK <Se2 EK |"]
points = { 1 = { section = "V1" }, 2 = { section = "V2", key_lock = "EZ", motor = true } }
"""


@pytest.mark.parametrize("name", FOR_TRAINS)
def test_no_accident_can_happen_on(name):
    verdict = prove(station_from(FOR_TRAINS[name]), topics=TRAINS)
    assert verdict.is_proved, verdict.finding


def test_a_flank_needs_no_point_in_a_position_that_its_key_cannot_hold():
    verdict = prove(station_from(KEYED_FLANK), topics=RULES)
    assert verdict.is_proved, verdict.finding


def test_a_false_occupation_straight_off_a_line_without_sections_is_named_as_not_covered():
    station = station_from(plan("@W L> 1K L1> 2K |"))
    assert prove(station, topics=TRAINS).is_proved
    assert any("a false occupation of 1K," in place for place in not_covered(station.layout))


def test_a_route_can_be_set_in_a_power_district_that_has_no_detector():
    more = 'detection = "none"\npower = { B = { sections = ["AK", "BK"] } }'
    verdict = prove(station_from(plan("| AK Se1> BK |", more=more)), topics=RULES)
    assert verdict.is_proved, verdict.finding
