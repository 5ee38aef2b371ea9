"""A block's name in the station file: without its station's prefix, and fit for the track notation."""

import re
from itertools import count

from stavedlo.station.hjop.configuration import Area, Block, Type
from stavedlo.station.hjop.track import Piece
from stavedlo.station.plan.notation import NAME_LETTERS_MAX
from stavedlo_board.names import fold


class Names:
    def __init__(self, area: Area) -> None:
        self._prefix = re.compile(f"({re.escape(area.short_name)}|{re.escape(area.id)})[ _]", re.IGNORECASE)
        self._given: dict[Block, str] = {}
        self._taken: set[str] = set()

    def __call__(self, block: Block) -> str:
        if block not in self._given:
            prefix = None if block.type == Type.LINE_SECTION else self._prefix.match(block.name)
            self._given[block] = self.fresh(block.name[prefix.end() if prefix else 0 :])
        return self._given[block]

    def of(self, piece: Piece) -> str:
        return self(piece.block) if piece.block else piece.name

    def fresh(self, wanted: str) -> str:
        """One that nothing in the station has yet."""
        stem = re.sub(r'[\s<>@|#*"]+', "_", wanted).strip("_")[:NAME_LETTERS_MAX].rstrip("+-") or "B"
        numbered = (f"{stem[: NAME_LETTERS_MAX - 4]}_{number}" for number in count(2))
        name = (
            stem if fold(stem) not in self._taken else next(n for n in numbered if fold(n) not in self._taken)
        )
        self._taken.add(fold(name))
        return name
