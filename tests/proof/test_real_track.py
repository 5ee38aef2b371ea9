"""The properties about power districts, filters, unseen wagons, train stops and emergency locks can fail."""

from dataclasses import replace

import pytest

from stavedlo.interlocking.logic.bits import TRUE
from stavedlo.interlocking.rules import detection, emergency_locks, passage, points, train_stops
from stavedlo.proof.prover import RULES, prove
from support.stations import plan, station_from

POWER = 'power = { B = { sections = ["W1", "V1", "1K"] } }'
STOP = 'signals = { L = { train_stop = "dead" } }'
POST = 'local_control = { P = { sections = ["1K", "V1"] } }'
FILTERS = "timing = { occupy_filter = 0.5, point_filter = 0.5, tail_time = 5 }"


def built(more=""):
    return station_from(plan("@W W1 L> 1", "1+ <S1 1K |", "1- 2K |", points="1", more=more))


def finding(station):
    verdict = prove(station, topics=RULES)
    assert not verdict.is_proved
    return verdict.finding.text


def test_a_station_that_has_them_all_is_proved():
    assert prove(built("\n".join([POWER, STOP, POST, FILTERS]))).is_proved


@pytest.mark.parametrize(
    ("real", "compiled", "said"),
    [
        (
            "timing = { occupy_filter = 0.4 }",
            "timing = { occupy_filter = 0.5 }",
            "taken for noise for too long",
        ),
        ("timing = { point_filter = 0.4 }", "timing = { point_filter = 0.5 }", "than its contact can bounce"),
        ("timing = { tail_time = 5 }", "timing = { tail_time = 4 }", "before its tail_time is over"),
        (POWER, POWER.replace('"W1", ', ""), "W1"),
        (STOP.replace("dead", "abc"), STOP, "lets a train past L at Stop"),
    ],
)
def test_the_image_of_a_laxer_station_is_refuted(real, compiled, said):
    assert said in finding(replace(built(real), image=built(compiled).image))


@pytest.mark.parametrize(
    ("more", "rule", "name", "laxer", "said"),
    [
        (POWER, points, "_is_beyond_doubt", lambda section: TRUE, "starts to move without power"),
        (POWER, detection, "clear_delay", lambda name, table: 0.1, "counts as clear before"),
        (STOP, train_stops, "_run_from_behind", lambda stop, station: TRUE, "lets a train past L at Stop"),
        ("", passage, "_left_after_delay", lambda s, leaves, _: s.left.latch(on=leaves), "V1 is released"),
    ],
)
def test_a_laxer_rule_is_refuted(more, rule, name, laxer, said, monkeypatch):
    monkeypatch.setattr(rule, name, laxer)
    assert said in finding(built(more))


def test_an_emergency_lock_that_goes_by_itself_is_refuted(monkeypatch):
    lock = emergency_locks._lock

    def fleeting(element, *others):
        if element.kind == "post":
            element.hand_lock.latch(off=element.hand_lock.was)
        return lock(element, *others)

    monkeypatch.setattr(emergency_locks, "_lock", fleeting)
    assert "emergency lock of P goes" in finding(built(POST))
