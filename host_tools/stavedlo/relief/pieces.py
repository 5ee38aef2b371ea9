"""Lays one stretch along its line, and shares that line out among nodes and sections."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from stavedlo.relief.geometry import Polyline, Spot
from stavedlo.relief.graph import Edge
from stavedlo.relief.placing import Placing
from stavedlo.relief.slots import Slot
from stavedlo.relief.stretches import INLINE, Stretch, far_end
from stavedlo.station.layout import End, Kind, Layout, Leg

_BLADE_LENGTH = 20
# Half of the gap that the track leaves at each of these.
_JOINT_GAP, _SIGNAL_GAP, _BRIDGE_GAP = 2, 10, 9


@dataclass(frozen=True)
class Piece:
    """An unbroken piece of track."""

    spots: list[Spot]
    section: str | None
    when: tuple[Leg, ...]
    """The positions under which a movement through the section uses it."""
    blade: Leg | None = None
    """The leg that it begins, so that it is left out when the point lies the other way."""


class _Span(NamedTuple):
    """The distances along the stretch between which a node lies."""

    end: End
    start: float
    stop: float

    @property
    def middle(self) -> float:
        return (self.start + self.stop) / 2


class Course:
    def __init__(
        self, layout: Layout, stretch: Stretch, edges: list[tuple[Edge, bool]], placing: Placing
    ) -> None:
        self._layout, self._stretch = layout, stretch
        self.slots: list[tuple[Slot, Spot, bool]] = []
        """Each with its middle, and whether the stretch runs to the right there."""
        self._needs: list[_Span] = []
        self._symbols: dict[End, float] = {}
        self._gaps: list[tuple[float, float]] = []
        self._entered = {end.node: end for end in stretch.inline}

        spots: list[Spot] = []
        for index, (edge, rightwards) in enumerate(edges):
            here, there = (edge.left, edge.right) if rightwards else (edge.right, edge.left)
            spots += placing.approach(here, edge)
            self._lay(edge, rightwards, placing, Polyline(spots), (index == 0, index == len(edges) - 1))
            spots += placing.approach(there, edge)[::-1]
        self._line = Polyline(spots)
        self._spans = self._share_out()

    def _lay(
        self, edge: Edge, rightwards: bool, placing: Placing, so_far: Polyline, outermost: tuple[bool, bool]
    ) -> None:
        """Notes where along the stretch the slots, arms and bridges of one edge lie."""
        corner, way = so_far.spots[-1][0], 1 if rightwards else -1

        def distance(x: float) -> float:
            return so_far.length + way * (x - corner)

        near, far = placing.room(edge)[::way]
        self._gaps += [(distance(x) - _BRIDGE_GAP, distance(x) + _BRIDGE_GAP) for x in placing.bridges[edge]]
        ...
