"""The shipped oval, on which trains run with no command."""

from collections import Counter

import pytest

from stavedlo.sim.trains import Traffic
from stavedlo.sim.trains.line_up import line_up


def circulate(board, trains, seconds):
    """Returns how often each train has come into the station, and what the console said meanwhile."""
    traffic, laps, said = Traffic(board), Counter(), []
    board.listeners.append(said.append)

    def count(section, is_occupied):
        if section == "1K" and is_occupied:
            laps.update(name for name, train in traffic.trains.items() if section in train.sections)

    traffic.on_detector.append(count)
    line_up(traffic, board.station.layout, trains)
    board.wait(seconds)
    assert not traffic.accidents
    assert not any(train.is_held for train in traffic.trains.values())
    return laps, [line for line in said if line.startswith(("NOTE", "FAULT"))]


def test_three_trains_circulate_with_no_command(simulated_board):
    laps, notes = circulate(simulated_board("circuit"), 3, 600)
    assert len(laps) == 3 and min(laps.values()) >= 2 and notes == []


@pytest.mark.parametrize("tracks", ["T1 A1> T2 A2> T3 A3> 1K A4> T1", "T1 <A1 T2 <A2 T3 <A3 1K <A4 T1"])
def test_a_plain_oval_needs_no_station(simulated_board, tracks):
    signals = {f"A{number}": {"kind": "block"} for number in range(1, 5)}
    laps, notes = circulate(simulated_board("loop", tracks=[tracks], points={}, signals=signals), 2, 300)
    assert len(laps) == 2 and min(laps.values()) >= 2 and notes == []


def test_a_train_waits_behind_one_that_has_stopped(simulated_board):
    board = simulated_board("circuit")
    traffic = Traffic(board)
    ahead, behind = traffic.place("T4"), traffic.place("T2")
    ahead.stop()
    board.wait(120)
    assert (ahead.sections, behind.sections, behind.speed) == (["T4"], ["T3"], 0)
