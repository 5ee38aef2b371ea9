"""The shipped oval, on which trains run with no command."""

import pytest

from campaigns.circuit import circulate
from stavedlo.sim.trains import Traffic


def test_three_trains_circulate_with_no_command(simulated_board):
    outcome = circulate(simulated_board("circuit"), 3, 600)
    assert outcome.flaws == [] and outcome.counts["laps"] >= 6


@pytest.mark.parametrize("tracks", ["T1 A1> T2 A2> T3 A3> 1K A4> T1", "T1 <A1 T2 <A2 T3 <A3 1K <A4 T1"])
def test_a_plain_oval_needs_no_station(simulated_board, tracks):
    signals = {f"A{number}": {"kind": "block"} for number in range(1, 5)}
    outcome = circulate(simulated_board("loop", tracks=[tracks], points={}, signals=signals), 2, 300)
    assert outcome.flaws == [] and outcome.counts["laps"] >= 4


def test_a_train_waits_behind_one_that_has_stopped(simulated_board):
    board = simulated_board("circuit")
    traffic = Traffic(board)
    ahead, behind = traffic.place("T4"), traffic.place("T2")
    ahead.stop()
    board.wait(120)
    assert (ahead.sections, behind.sections, behind.speed) == (["T4"], ["T3"], 0)
