"""The campaign's trains keep to what the proof assumes, and its operator is told where they do not."""

import pytest

from campaigns.stations import layout_from
from campaigns.traffic.assumptions import Assumptions
from stavedlo.interlocking.build import build_layout
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.trains import Traffic
from stavedlo.station.files.shipped import ROOT


def train_into_first(**sections):
    keys = "".join(f"sections.{name} = {{ {keys} }}\n" for name, keys in sections.items())
    text = keys + (ROOT / "stations/first.toml").read_text(encoding="utf-8")
    board = SimulatedBoard(build_layout(layout_from(text)))
    traffic = Traffic(board)
    assumptions, train = Assumptions(board, traffic), traffic.enter("West", length=15)
    assert board.command("VC L 2K").word == "OK"
    return board, assumptions, train


def run_until(board, has_happened):
    while not has_happened():
        assert board.seconds < 300
        board.step()


def test_a_train_is_at_rest_within_standstill_however_long_its_track():
    board, _, train = train_into_first(**{"2K": "length = 3000"})
    run_until(board, lambda: train.sections == ["2K"])
    board.wait(1)
    assert train.speed
    board.wait(board.station.table.timing.standstill - 1)
    assert (train.speed, train.sections) == (0, ["2K"])


@pytest.mark.parametrize(("order", "seconds"), [("stop", 0.1), ("go", 3)], ids=["it brakes", "it is slow"])
def test_a_train_without_a_detector_is_left_to_the_interlocking_only_while_it_passes_in_time(order, seconds):
    board, assumptions, train = train_into_first(V1='detection = "none", length = 200, tail_time = 2')
    run_until(board, lambda: "V1" in train.sections)
    board.step()
    assert assumptions.unseen_vehicles() == {"V1"} and not assumptions.vehicles_that_stay()
    getattr(train, order)()
    board.wait(seconds)
    assert assumptions.vehicles_that_stay() == {"V1"}
