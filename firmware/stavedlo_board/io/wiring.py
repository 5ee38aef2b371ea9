"""Reads a compiled pinmap. After a line with MAGIC and FORMAT, each line is a record: a CRC-32 in
hexadecimal, a space, and JSON. The first holds these tables, and the rest are for tester.py.

    station      the identity of the image for which it was compiled
    banks        for each: driver module, [bus number, SDA, SCL, kHz] or null, rest levels, then see Bank
    cells, ones  how many cells there are; those that start at 1
    senses       pairs of a cell and the place that it follows
    drives       pairs of a cell and the place that follows it
    contacts     two cells for each input of the image, which is 1 while both are
    enable       the cell that toggles while the loop is healthy
    simulated    for each simulated section, by folded name, the cell that says it is clear
    parts        pairs of a module and its settings; see Part
    extensions   the same, for modules that wrap the whole field

A cell is a byte, 0 or 1. The image's outputs come first. A place is 64 times a bank, plus twice a pin,
plus one if the pin is low while its cell is 1.
"""

import json
from binascii import crc32

from stavedlo_board.interfaces import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, BinaryIO

MAGIC = b"STAVEDLO-WIRING"
FORMAT = 1


def open_records(file: "BinaryIO") -> None:
    """Goes to the first record."""
    file.seek(0)
    header = file.readline().split()
    if len(header) != 2 or header[0] != MAGIC or not header[1].isdigit():
        raise Fault("this is not a compiled pinmap")
    if int(header[1]) != FORMAT:
        raise Fault(
            "the compiled pinmap has format %d, and this firmware knows %d" % (int(header[1]), FORMAT)
        )


def next_record(file: "BinaryIO") -> "Any":
    checksum, text = file.read(9), file.readline()
    if checksum != ("%08x " % crc32(text)).encode():
        raise Fault("the compiled pinmap is damaged: its checksum is wrong")
    return json.loads(text)


def load(module: str) -> "Any":
    """Imports a module that the tables name."""
    return __import__(module, None, None, ("__name__",))
