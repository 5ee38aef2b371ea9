"""What users stored keeps opening. The files of a released format are never edited."""

from dataclasses import replace
from pathlib import Path

from stavedlo.interlocking.build import build
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.scenario.runner import Runner
from stavedlo.trackside.pinmap.reader import read_pinmap
from stavedlo.workplace.simulated_line.reader import read_line
from support.workbench import Workbench

FORMAT_1 = Path(__file__).parent / "1"


def with_stored_image(station):
    return replace(station, image=(FORMAT_1 / "first.image").read_bytes())


def test_files_of_format_1_are_read():
    assert "L4 7K VIA DSb+ 6-" in [route.words for route in build(FORMAT_1 / "lhota.toml").table.routes]
    assert read_pinmap(FORMAT_1 / "first-pico.toml", build(FORMAT_1 / "first.toml")).board == "pico"
    assert list(read_line(FORMAT_1 / "valley.toml").stations) == ["Dolní Lhota", "Dubí", "Lipová"]


def test_an_image_of_format_1_passes_its_scenario_on_this_firmware():
    result = Runner(lambda station: SimulatedBoard(with_stored_image(station))).run(
        FORMAT_1 / "first.scenario"
    )
    assert (result.passed, result.failures) == (6, [])


def test_wiring_of_format_1_drives_its_pins():
    bench = Workbench(FORMAT_1 / "first.toml", str(FORMAT_1 / "first-pico.toml"))
    bench.station = with_stored_image(bench.station)
    bench.pinmap = replace(bench.pinmap, wiring=(FORMAT_1 / "first-pico.wiring").read_bytes())
    bench.start()
    bench.command("VC L 1K")
    bench.step()
    assert bench.on("L.") == {"L.yellow"}
