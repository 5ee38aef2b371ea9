"""The state of the operator's aids, read from the rows that a board sends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stavedlo.interlocking.wording.printed import printable

Rows = Mapping[str, Sequence[str]]
"""By aid. One that the board has not loaded has none."""


class StackEntry(NamedTuple):
    number: int
    command: str
    needs_upo: bool


@dataclass(frozen=True)
class AidsState:
    is_stacking: bool = False
    """VZ, and not PV."""
    stack: list[StackEntry] = field(default_factory=list)
    trains: dict[int, list[str]] = field(default_factory=dict)
    """By number: its sections, head first, or the line from which it is expected."""
    labels: dict[str, str] = field(default_factory=dict)
    exclusions: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, rows: Rows) -> "AidsState":
        """Raises ValueError."""
        mode, *entries = rows.get("stack") or ["PV"]
        stack = (entry.split(" ", 2) for entry in entries)
        trains = (row.split() for row in rows.get("numbers", ()))
        texts = [printable(row).split(" ", 2) for row in rows.get("labels", ())]
        return cls(
            is_stacking=mode == "VZ",
            stack=[StackEntry(int(number), command, needs == "UPO") for number, needs, command in stack],
            trains={int(number): places for number, *places in trains},
            labels={element: text for verb, element, text in texts if verb == "STIT"},
            exclusions={element: text for verb, element, text in texts if verb == "VYL"},
        )

    def trains_in(self, place: str) -> list[int]:
        return [number for number, places in self.trains.items() if place in places]
