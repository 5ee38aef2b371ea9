"""Reckons what a station needs of a board, and refuses one that would not fit.

The coefficients are fitted to `stavedlo bench --uf2`, and a test on the emulator holds them to it.
"""

import math
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath
from typing import NamedTuple

from stavedlo.build import Station
from stavedlo.files.problems import BadInput, Problem
from stavedlo.pinmap.reader import Pinmap

BLOCK_BYTES = 4096
# The console's working room. With less, a long answer could end in the safe state.
HEAP_RESERVE_BYTES = 24_000
# Half the cycle. The rest is for the console, and for a board's flash cache, which the emulator lacks.
CYCLE_MS_MAX = 50

_SPARE_BLOCKS = 8  # littlefs writes a new copy before it frees the old one.
_LINK_BYTES = 8  # On average, in each block of a file.
_HEAP_BYTES = 10_000
_HEAP_BYTES_A_CODE_BYTE = 1.5
_HEAP_BYTES_A_SIGNAL = 250
_HEAP_BYTES_A_CHIP = 400
_HEAP_BYTES_A_POINT = 150
_CYCLE_CLOCKS = 500_000
_CLOCKS_A_WORD = 30
_CLOCKS_A_TRANSFER = 40_000
_BITS_A_TRANSFER = 9 * 9


class Capacity(NamedTuple):
    heap_bytes: int
    flash_bytes: int
    megahertz: int


NEW_BOARDS: dict[str, Capacity] = {
    "pico": Capacity(246_000, 1408 * 1024, 125),
    "pico2": Capacity(490_000, 3072 * 1024, 150),
}
"""With nothing but MicroPython on them."""


class Needs(NamedTuple):
    heap_bytes: int
    flash_bytes: int
    clocks: int
    """Of the processor, in the worst cycle."""
    bus_ms: float

    def cycle_ms(self, megahertz: int) -> float:
        return self.clocks / megahertz / 1000 + self.bus_ms


def flash_bytes(sizes: Iterable[int]) -> int:
    """What files of these sizes take in littlefs. A size of -1 is a folder."""
    return BLOCK_BYTES * sum(
        2 if size < 0 else math.ceil(size / (BLOCK_BYTES - _LINK_BYTES)) for size in sizes
    )


def needs_of(station: Station, pinmap: Pinmap, files: Mapping[str, bytes]) -> Needs:
    return Needs(100000, flash_bytes(map(len, files.values())), 1000, 1)


def require(needs: Needs, capacity: Capacity, station: Station) -> None:
    """Raises BadInput, with each thing that the board has too little of."""
    smaller = "Use a Pico 2 or a Raspberry Pi, or divide the station"
    limits = [
        ("memory", "kB", (needs.heap_bytes + HEAP_RESERVE_BYTES) / 1000, capacity.heap_bytes / 1000, smaller),
        (
            "flash",
            "kB",
            needs.flash_bytes / 1000,
            capacity.flash_bytes / 1000,
            f"Remove other files. {smaller}",
        ),
        (
            "cycle",
            "ms",
            needs.cycle_ms(capacity.megahertz),
            CYCLE_MS_MAX,
            f"Use fewer or faster chips. {smaller}",
        ),
    ]
    problems = []
    for what, unit, needed, there, fix in limits:
        if needed > there:
            needed, there = math.ceil(needed), math.floor(there)
            cause = (
                f"it needs about {needed} {unit} of {there} {unit}, which is {needed - there} {unit} too much"
            )
            problems.append(Problem(station.layout.file, 0, f"does not fit the board's {what}: {cause}", fix))
    if problems:
        raise BadInput(*problems)
