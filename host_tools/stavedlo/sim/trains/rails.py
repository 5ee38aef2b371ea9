"""The track as a wheel finds it: every node has a length, and a point leads where its blades lie."""

from collections.abc import Iterator
from typing import NamedTuple

from stavedlo.sim.trackside import Trackside
from stavedlo.station.plan.layout import End, Kind, Layout, Leg, Move, Node

# For sections whose length the station file does not give. A point reaches as far as its fouling mark.
_USUAL_METRES = {Kind.TRACK: 250, Kind.POINT: 40, Kind.DIAMOND: 30, Kind.DERAILER: 5}
OUTSIDE_METRES = 5000


class Piece(NamedTuple):
    """One node, passed one way."""

    entered: End
    out: End
    leg: Leg | None
    metres: float

    @property
    def node(self) -> Node:
        return self.entered.node

    @property
    def reversed(self) -> "Piece":
        return Piece(self.out, self.entered, self.leg, self.metres)


class Rails:
    def __init__(self, layout: Layout, trackside: Trackside) -> None:
        self.layout, self.trackside = layout, trackside
        self.line_of = {section: line.name for line in layout.lines.values() for section in line.sections}
        self.plain: dict[str, Node] = {}
        """For each section that has plain track, one stretch of it."""
        for end in layout.joints:
            if end.node.kind is Kind.TRACK:
                self.plain.setdefault(end.node.name, end.node)
        self._ways = {end: self._ways_from(end) for end in layout.joints}

    def _metres(self, node: Node) -> float:
        if node.section is None:
            return OUTSIDE_METRES if node.kind is Kind.LINE else 0
        given = self.layout.sections[node.section].length
        is_the_section = node.kind is Kind.TRACK or node.section not in self.plain
        return given if given and is_the_section else _USUAL_METRES[node.kind]

    def _ways_from(self, entered: End) -> list[Piece]:
        moves = self.layout.moves(entered) or [Move(End(entered.node, "right"), None)]
        return [Piece(entered, out, leg, self._metres(entered.node)) for out, leg in moves]

    def piece(self, entered: End) -> Piece:
        ways = self._ways[entered]
        takes_minus = entered.side == "tip" and self.trackside.points[entered.node.name].position == "-"
        return ways[takes_minus]

    def after(self, piece: Piece) -> Piece | None:
        """None beyond a line or a buffer stop."""
        entered = self.layout.joints.get(piece.out)
        return self.piece(entered) if entered else None

    def beyond(self, piece: Piece) -> Iterator[Piece]:
        """The way on. Round an oval it ends after a lap in each direction, at the latest."""
        for _ in self._ways:
            if (following := self.after(piece)) is None:
                return
            yield (piece := following)

    def carries(self, leg: Leg) -> bool:
        blades = self.trackside.points[leg.point]
        return blades.position == leg.position and not blades.cycles_to_go

    def is_line(self, piece: Piece) -> bool:
        return piece.node.kind is Kind.LINE or piece.node.section in self.line_of
