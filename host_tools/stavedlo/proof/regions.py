"""Divides a large station into regions, so that a step of its proof need not look at all of it.

Only speed depends on it. A set of sections is a mask, in which neighbours have bits close together.
"""

import re
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import pairwise
from operator import or_

from stavedlo.proof.trains.scene import Scene
from stavedlo_board.names import fold

EVERYWHERE = -1
_SECTIONS_MAX = 48
"""In one region. Smaller ones gain nothing, as the routes of one station have too much in common."""
_BETWEEN_WORDS = re.compile("[ .#%]")


class Regions:
    def __init__(self, scene: Scene) -> None:
        layout = scene.layout
        beside = {name: sorted(scene.track.neighbours(name)) for name in layout.sections}
        self._masks = masks = {name: 1 << place for place, name in enumerate(_from_one_end(beside))}
        self._reach = {masks[name]: self._of([name, *others]) for name, others in beside.items()}
        for way in scene.observer.ways:
            whole = self._of(way.sections)
            for name in way.sections:
                self._reach[masks[name]] |= whole

        sections = {name: point.section for name, point in layout.points.items()}
        for name, signal in layout.signals.items():
            if section := layout.section_beyond(signal.ahead) or layout.section_beyond(signal.behind):
                sections[name] = section
        sections |= {name: line.sections[0] for name, line in layout.lines.items() if line.sections}
        sections |= {name: name for name in layout.sections}
        self._homes = {fold(name): masks[section] for name, section in sections.items() if section in masks}

        count = -(-len(masks) // _SECTIONS_MAX) or 1
        ends = [len(masks) * number // count for number in range(count + 1)]
        self.all = [(1 << end) - (1 << first) for first, end in pairwise(ends)]

    def _of(self, sections: Iterable[str]) -> int:
        return reduce(or_, (self._masks[name] for name in sections), 0)

    def home_of(self, words: str) -> int:
        """The section of the first element that a bit's name or a command speaks of. 0 if there is none."""
        homes = (self._homes.get(fold(word), 0) for word in _BETWEEN_WORDS.split(words))
        return next(filter(None, homes), 0)

    def number_of(self, sections: int) -> int:
        """The first region that has one of them."""
        return next((number for number, region in enumerate(self.all) if region & sections), 0)

    def neighbours(self) -> list[list[int]]:
        """For each region, those with which its routes can share a section."""
        reaches = [self.around(region) for region in self.all]
        return [[number for number, other in enumerate(reaches) if other & own] or [0] for own in reaches]

    def around(self, sections: int) -> int:
        """With all that a route can reach from there."""
        if len(self.all) == 1:
            return EVERYWHERE
        return reduce(or_, (reach for one, reach in self._reach.items() if one & sections), 0)


def _from_one_end(beside: dict[str, list[str]]) -> dict[str, None]:
    order: dict[str, None] = {}
    for name in beside:
        if name not in order:
            *_, farthest = _outwards(name, beside)
            order |= dict.fromkeys([*_outwards(farthest, beside), name])
    return order


def _outwards(start: str, beside: dict[str, list[str]]) -> Iterator[str]:
    waiting, met = [start], {start}
    for name in waiting:
        yield name
        waiting += [other for other in beside[name] if other not in met]
        met.update(beside[name])
