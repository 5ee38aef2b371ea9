"""Reckons what a station needs of a board, and refuses one that would not fit.

The coefficients are fitted to `stavedlo bench --uf2`, and a test on the emulator holds them to it.
"""

import math
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath
from typing import NamedTuple

from stavedlo.board.flash.bundle import AIDS
from stavedlo.interlocking.build import Station
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.trackside.pinmap.reader import Pinmap
from stavedlo_board.packing import packed_program

BLOCK_BYTES = 4096
# The console's working room. With less, a long answer could end in the safe state.
HEAP_RESERVE_BYTES = 24_000
# Half the cycle. The rest is for the console, and for a board's flash cache, which the emulator lacks.
CYCLE_MS_MAX = 50

_SPARE_FOLDERS = 4  # Those above the station's, and room for littlefs to write before it frees.
_LINK_BYTES = 8  # On average, in each block of a file.
_HEAP_BYTES_A_CODE_BYTE = 1.55
_HEAP_BYTES_AN_ELEMENT = 320
_CLOCKS = 550_000
_CLOCKS_A_WORD = 12
_CLOCKS_A_TRANSFER = 25_000
_BYTES_A_TRANSFER, _BYTES_A_SHORT_TRANSFER = {"MCP23017": 9, "PCA9685": 12}, 3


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
    """`files` are those of bundle.station_files."""
    image = station.open_image()
    shape, table = image.shape, station.table
    folders = {parent for name in files for parent in PurePosixPath(name).parents}
    code_bytes = sum(
        len(content) for name, content in files.items() if name.endswith(".mpy") and not name.startswith(AIDS)
    )
    # Each channel's program and cells, and the console's copy of the cells as bits.
    logic_bytes = 2 * (shape.word_bytes * len(packed_program(image, 0)) + shape.cells) + shape.cells // 8
    element_bytes = _HEAP_BYTES_AN_ELEMENT * (len(table.signals) + len(table.points) + len(pinmap.chips))
    transfers = _transfers(pinmap)
    return Needs(
        heap_bytes=round(_HEAP_BYTES_A_CODE_BYTE * code_bytes) + logic_bytes + element_bytes,
        flash_bytes=flash_bytes([*map(len, files.values()), *[-1] * (len(folders) + _SPARE_FOLDERS)]),
        clocks=_CLOCKS + _CLOCKS_A_WORD * 2 * shape.words + _CLOCKS_A_TRANSFER * len(transfers),
        bus_ms=sum(bits / khz for bits, khz in transfers),
    )


def _transfers(pinmap: Pinmap) -> list[tuple[int, int]]:
    """The bits and the kHz of each in a busy cycle: inputs are read twice, and every chip is written."""
    with_inputs = {use.pin.chip for use in pinmap.uses if use.role == "input"}
    transfers = []
    for name, chip in pinmap.chips.items():
        bits = 9 * _BYTES_A_TRANSFER.get(chip.device.title, _BYTES_A_SHORT_TRANSFER)
        transfers += [(bits, pinmap.bus_khz[chip.bus])] * (2 if name in with_inputs else 1)
    return transfers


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
