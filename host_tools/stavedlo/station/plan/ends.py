"""How stations know each other: by name, whatever its letter case, accents and spacing."""

import re
import unicodedata
from typing import NamedTuple
from zlib import crc32

from stavedlo.station.plan.layout import Layout
from stavedlo_board.interfaces import TICKS_MASK


def plain_name(name: str) -> str:
    """Dolní Lhota is dolni-lhota."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return "-".join(re.findall(r"[^\W_]+", letters.lower())) or name.encode().hex()


class LineEnd(NamedTuple):
    """A station, and its own name for the line."""

    station: str
    line: str

    @property
    def identity(self) -> int:
        """What its telegrams are signed with."""
        return crc32(f"{plain_name(self.station)}/{plain_name(self.line)}".encode()) & TICKS_MASK


def unfit_for_link(layout: Layout, line: str) -> tuple[str, str] | None:
    """The cause and the fix, if the line cannot lead to a running neighbour."""
    entry = layout.lines[line]
    if not entry.consent:
        return (
            f"line {line} has no consent",
            f"In the station file, add to [lines]: {line} = {{ consent = true }}",
        )
    if not entry.sections or not all(layout.sections[name].detected for name in entry.sections):
        fix = "Give it at least one section before the entry signal, and detection in each"
        return f"a train on line {line} could go unseen", fix
    return None
