import pytest

from stavedlo.board.flash import fit
from stavedlo.board.flash.bundle import PICO_ARCHITECTURE, station_files
from stavedlo.interlocking.build import build
from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.pinmap.reader import read_pinmap
from support.first_station import first


def test_junction_fits_a_pico():
    station = build("junction")
    pinmap = read_pinmap("junction-pico", station)
    needs = fit.needs_of(station, pinmap, station_files(station, pinmap, PICO_ARCHITECTURE))
    fit.require(needs, fit.NEW_BOARDS["pico"], station)
    assert needs.heap_bytes > 150_000 and needs.flash_bytes > len(station.image) and needs.bus_ms > 2


def test_each_shortfall_is_named_with_its_amount():
    needs = fit.Needs(heap_bytes=300_000, flash_bytes=1_500_000, clocks=6_250_000, bus_ms=11.5)
    with pytest.raises(BadInput) as refusal:
        fit.require(needs, fit.NEW_BOARDS["pico"], first()[0])
    assert [
        problem.cause.removeprefix("does not fit the board's ") for problem in refusal.value.problems
    ] == [
        "cycle: it needs about 62 ms of 50 ms, which is 12 ms too much",
        "flash: it needs about 1500 kB of 1441 kB, which is 59 kB too much",
        "memory: it needs about 324 kB of 246 kB, which is 78 kB too much",
    ]


def test_the_firmware_compiles_for_every_pico():
    kernels = {
        station_files(*first(), kind)["stavedlo_board/kernels.mpy"]
        for kind in ("armv6m", "armv7emsp", "rv32imc")
    }
    assert len(kernels) == 3
