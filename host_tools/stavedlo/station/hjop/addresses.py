"""Where on the layout's bus a block is wired."""

import re
from typing import NamedTuple

from stavedlo.station.hjop.configuration import Block

_DETECTORS_MAX = 4


class Address(NamedTuple):
    system: int
    module: int
    port: int


def address(block: Block, key: str) -> Address | None:
    """Written system:module:port or module:port, perhaps after a type and a comma."""
    found = re.search(r"(?:([0-9]{1,3}):)?([0-9]{1,5}):([0-9]{1,5})", block.entry.text(key))
    return Address(*(int(part or 0) for part in found.groups())) if found else None


def numbered(block: Block, index: int | str) -> Address | None:
    """RCS0, or in an old file RCSb0 and RCSp0."""
    entry = block.entry
    if entry.text(f"RCSb{index}"):
        return Address(0, entry.number(f"RCSb{index}"), entry.number(f"RCSp{index}"))
    return address(block, f"RCS{index}")


def detectors(section: Block) -> list[Address]:
    return [found for index in range(_DETECTORS_MAX) if (found := numbered(section, index))]


def of_point(point: Block, key: str) -> Address | None:
    """`key` is in+, in-, out+ or out-, which an old file numbers in that order."""
    return address(point, f"RCS{key}") or numbered(point, ("in+", "in-", "out+", "out-").index(key))


def of_free(block: Block, key: str) -> Address | None:
    """The "in" or "out" of a free block or an uncoupler."""
    return address(block, f"RCS{key}") or numbered(block, "i" if key == "in" else 0)
