"""The measures of the relief, and lines to measure along. The y axis points down."""

import math
from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise
from typing import NamedTuple
from unicodedata import east_asian_width

PITCH = 64
"""Between two tracks. Whatever belongs to a track stays within half of it."""
LABEL_OFFSET = 19
"""From a track to the middle of a label."""
LABEL_HEIGHT = 14
LAMPS_WIDTH = 44
BLADE_LENGTH = 17
"""The part of a leg that is left out when the point lies the other way."""
# A monospaced letter is 0.6 of its height wide, so labels can be measured without a font.
_LETTER_WIDTH = 8.5
# A place this near to a corner is taken for the corner, or the bit between would have no clear direction.
_SLIVER = 0.5

Spot = tuple[float, float]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, middle: Spot, width: float, height: float) -> "Box":
        x, y = middle
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


def text_width(text: str) -> int:
    return math.ceil(_LETTER_WIDTH * sum(1 + (east_asian_width(letter) in "WF") for letter in text))


class Polyline:
    """A line whose places are told by their distance from its start."""

    def __init__(self, spots: list[Spot]) -> None:
        self.spots = [spots[0], *(after for before, after in pairwise(spots) if after != before)]
        self._distances = list(accumulate(map(math.dist, self.spots, self.spots[1:]), initial=0.0))
        self.length = self._distances[-1]

    def at(self, distance: float) -> Spot:
        index = min(max(bisect_right(self._distances, distance), 1), len(self.spots) - 1)
        (x, y), (next_x, next_y) = self.spots[index - 1 : index + 1]
        start, stop = self._distances[index - 1 : index + 1]
        share = (distance - start) / (stop - start)
        if min(distance - start, stop - distance) < _SLIVER:
            share = round(share)
        return round(x + (next_x - x) * share, 2), round(y + (next_y - y) * share, 2)

    def between(self, start: float, stop: float) -> list[Spot]:
        """The part from `start` to `stop`, in that direction."""
        if start > stop:
            return self.between(stop, start)[::-1]
        first = bisect_left(self._distances, start + _SLIVER)
        last = bisect_right(self._distances, stop - _SLIVER)
        return [self.at(start), *self.spots[first:last], self.at(stop)]
