"""That the benchmark measures what it says. How fast things are is for `make bench`."""

import json

import pytest

from stavedlo.board.bench.wiring import usual_pinmap
from stavedlo.board.bench.workload import work
from stavedlo.interlocking.build import build
from stavedlo.sim.board import SimulatedBoard
from support.command_line import stavedlo


def test_json_has_the_cycle():
    figures = json.loads(stavedlo("bench", "first", "--json").stdout)
    assert 0 < figures["cycle_ms_median"] <= figures["cycle_ms_max"] <= figures["cycle_with_console_ms_max"]
    assert figures["input_to_stop_cycles"] == 2 and "heap_free" not in figures


def test_a_file_that_is_no_pico_image_is_refused(tmp_path):
    (tmp_path / "wrong.uf2").write_bytes(b"UF2\n" + bytes(508))
    done = stavedlo("bench", "first", "--uf2", tmp_path / "wrong.uf2")
    assert done.returncode == 2 and "not a UF2 file for an RP2040" in done.stderr


def test_the_workload_moves_points_clears_signals_and_counts_down():
    board = SimulatedBoard(build("bilina"))
    assert work(board, lambda signal: board.signal(signal) == "stop") == 2
    assert "-" in map(board.point, board.station.table.points)
    assert "white" in [board.bar(signal).colour for signal in board.station.table.signals]


@pytest.mark.parametrize("name", ["lhota", "reversal"])
def test_a_station_without_a_pinmap_gets_its_detectors_and_lamps_wired(name):
    station = build(name)
    wired = {use.name for use in usual_pinmap(station).uses}
    assert {f"{name}.clear" for name, section in station.table.sections.items() if section.detected} <= wired
    assert {
        f"{name}.{lamp}" for name, signal in station.table.signals.items() for lamp in signal.lamps
    } <= wired
