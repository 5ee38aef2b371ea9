"""Keeps things from overlapping, by keeping their order within each horizontal strip of the drawing."""

import math
from collections import defaultdict, deque
from collections.abc import Hashable, Sequence
from itertools import count
from typing import NamedTuple

from stavedlo.workplace.relief.geometry import PITCH, Box
from stavedlo.workplace.relief.spacing import Spacing

LEVEL = PITCH // 4
"""The height of a strip. Every row lies on the border between two."""
CLEARANCE = 8
_HALF_SLANT = (LEVEL + CLEARANCE) / 2


class Slant(NamedTuple):
    """Track at 45°."""

    top: float
    bottom: float
    top_x: float
    slope: int
    """1 if it falls to the right, -1 if it rises."""


class Strips:
    """Keeps each thing clear of those that came before it at the same height."""

    # A diamond fits snugly against two vertices on its left, so the third is the one that binds.
    _REMEMBERED = 3

    def __init__(self, spacing: Spacing) -> None:
        self._spacing = spacing
        self._last: dict[int, deque[tuple[Hashable, float]]] = defaultdict(
            lambda: deque(maxlen=self._REMEMBERED)
        )

    def add(
        self, left: Hashable, right: Hashable, shapes: list[Box | Slant], snug: Sequence[Hashable]
    ) -> None:
        """The left side of each shape is counted from `left`, and its right side from `right`.

        The things in `snug` are known to fit against it, however close they come.
        """
        distances: dict[Hashable, float] = {}
        for level, (start, stop) in _extents(shapes).items():
            last = self._last[level]
            for earlier, reach in last:
                if reach - start > distances.get(earlier, -math.inf):
                    distances[earlier] = reach - start
            last.append((right, stop))
        for earlier, distance in distances.items():
            if earlier not in snug:
                self._spacing.apart(earlier, left, math.ceil(distance + CLEARANCE))


def _extents(shapes: list[Box | Slant]) -> dict[int, tuple[float, float]]:
    """How far left and right the shapes reach in each strip."""
    extents: dict[int, tuple[float, float]] = {}
    for shape in shapes:
        levels = range(math.floor(shape.top / LEVEL), math.ceil(shape.bottom / LEVEL))
        if isinstance(shape, Box):
            own = dict.fromkeys(levels, (shape.left, shape.right))
        else:
            middles = count(shape.top_x + shape.slope * LEVEL / 2, shape.slope * LEVEL)
            own = {
                level: (x - _HALF_SLANT, x + _HALF_SLANT) for level, x in zip(levels, middles, strict=False)
            }
        for level in own.keys() & extents.keys():
            own[level] = min(own[level][0], extents[level][0]), max(own[level][1], extents[level][1])
        extents |= own
    return extents
