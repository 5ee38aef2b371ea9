"""All the figures of `stavedlo bench`."""

import platform
import struct
import time
from pathlib import Path

from stavedlo.board.bench.desktop import measure_desktop, measure_jitter_ms
from stavedlo.board.bench.wiring import usual_pinmap
from stavedlo.interlocking.build import Station, build
from stavedlo.station.files.computer import pip
from stavedlo.station.files.problems import BadInput, Problem

Figures = dict[str, str | float | None]

LABELS = {
    "station": ("Station", ""),
    "routes": ("Routes", ""),
    "gates": ("Gates in each channel", ""),
    "image_bytes": ("Image", "bytes"),
    "build_s": ("Station file to image", "s"),
    "platform": ("Measured on", ""),
    "pinmap": ("Wiring", ""),
    "cycles": ("Cycles measured", ""),
    "cycle_ms_median": ("Cycle, median", "ms"),
    "cycle_ms_mean": ("Cycle, mean", "ms"),
    "cycle_ms_max": ("Cycle, worst", "ms"),
    "cycle_with_console_ms_max": ("Cycle with the console's answers, worst", "ms"),
    "jitter_ms": ("Jitter of the cycle's start, worst", "ms"),
    "input_to_stop_cycles": ("From an occupation to Stop, at most", "cycles"),
    "heap_free": ("Heap left", "bytes"),
    "alloc_per_cycle": ("Allocated in a cycle without console traffic", "bytes"),
    "scan_clocks_per_gate": ("Scan", "clocks a gate"),
    "scan_us_per_word": ("Scan", "µs a word"),
    "scan_us_per_literal": ("Scan", "µs a literal"),
    "plain_scan_us_per_word": ("Interpreted scan", "µs a word"),
    "plain_scan_us_per_literal": ("Interpreted scan", "µs a literal"),
}

# The first block of a UF2 file: two magic numbers, five other words, and the chip's family.
_UF2_BLOCK = struct.Struct("<2I20xI")
_FOR_AN_RP2040 = (0x0A324655, 0x9E5D5157, 0xE48BFF56)


def measure(station_name: str | Path, uf2: Path | None) -> Figures:
    """In the order of LABELS. Raises BadInput."""
    start_s = time.process_time()
    station = build(station_name)
    build_s = time.process_time() - start_s
    figures: Figures = {
        "station": station.table.name,
        "routes": len(station.table.routes),
        "gates": station.open_image().shape.gates,
        "image_bytes": len(station.image),
        "build_s": build_s,
        **(_on_a_pico(station, uf2) if uf2 else _here(station)),
    }
    ordered = ((key, figures[key]) for key in LABELS if key in figures)
    return {key: round(value, 3) if isinstance(value, float) else value for key, value in ordered}


def _here(station: Station) -> Figures:
    python = f"{platform.python_implementation()} {platform.python_version()}, {platform.machine()}"
    return {"platform": python, "jitter_ms": measure_jitter_ms(station), **measure_desktop(station)}


def _on_a_pico(station: Station, uf2: Path) -> Figures:
    with uf2.open("rb") as file:
        block = file.read(_UF2_BLOCK.size)
    if len(block) < _UF2_BLOCK.size or _UF2_BLOCK.unpack(block) != _FOR_AN_RP2040:
        fix = "Take the one for RPI_PICO from https://micropython.org/download/"
        raise BadInput(Problem(str(uf2), 0, "this is not a UF2 file for an RP2040", fix))
    try:
        from stavedlo.board.bench.pico import measure_pico
    except ModuleNotFoundError as error:
        cause, fix = (
            f"running it needs {error.name}",
            f"Install it with: {pip('install', 'stavedlo[emulator]')}",
        )
        raise BadInput(Problem(str(uf2), 0, cause, fix)) from error
    pinmap = usual_pinmap(station)
    emulated = "an emulated RP2040 at 125 MHz, in emulated time"
    return {"platform": emulated, "pinmap": Path(pinmap.file).name, **measure_pico(station, pinmap, uf2)}
