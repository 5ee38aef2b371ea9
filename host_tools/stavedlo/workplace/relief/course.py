"""Lays one stretch along its line, and shares that line out among nodes and sections."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from stavedlo.station.plan.layout import End, Kind, Layout, Leg
from stavedlo.workplace.relief.geometry import BLADE_LENGTH, Polyline, Spot
from stavedlo.workplace.relief.graph import Edge, Graph
from stavedlo.workplace.relief.placing import Placing
from stavedlo.workplace.relief.slots import Slot
from stavedlo.workplace.relief.stretches import INLINE, Stretch, far_end

# How far the track keeps away from the middle of each of these.
_JOINT_GAP, _BRIDGE_GAP = 2, 10
_SYMBOL_GAPS = {Kind.SIGNAL: 11, Kind.LINE: 20, Kind.BUFFER: 0}
# In a section of more nodes than this, a piece may be coloured although a far point leads away from it.
_WALK_MAX = 16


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
    """From one distance along the stretch to another."""

    start: float
    stop: float

    @property
    def middle(self) -> float:
        return (self.start + self.stop) / 2


class _Paint(NamedTuple):
    """What a piece is, apart from where."""

    section: str | None
    when: tuple[Leg, ...]
    blade: Leg | None = None


class Course:
    def __init__(self, graph: Graph, stretch: Stretch, placing: Placing) -> None:
        self._layout, self._stretch = graph.layout, stretch
        self.slots: list[tuple[Slot, Spot, bool]] = []
        """Each with its middle, and whether the stretch runs to the right there."""
        self._needed: dict[End, _Span] = {}
        self._symbols: dict[End, float] = {}
        self._gaps: list[_Span] = []

        spots: list[Spot] = []
        rooms = []
        for edge, rightwards in graph.courses[stretch]:
            here, there = (edge.left, edge.right) if rightwards else (edge.right, edge.left)
            spots += placing.approach(here, edge)
            rooms.append(self._lay(edge, rightwards, placing, Polyline(spots)))
            spots += placing.approach(there, edge)[::-1]
        self._line = Polyline(spots)
        self._spans = self._share_out(_Span(rooms[0].start, rooms[-1].stop))

    def _lay(self, edge: Edge, rightwards: bool, placing: Placing, so_far: Polyline) -> _Span:
        """Notes where the slots and bridges of an edge lie, and returns the room that the slots fill."""
        (corner, row), way = so_far.spots[-1], 1 if rightwards else -1

        def distance(x: float) -> float:
            return so_far.length + way * (x - corner)

        self._gaps += [_around(distance(x), _BRIDGE_GAP) for x in placing.bridges(edge)]
        near, far = placing.room(edge)[::way]
        stretchy = [slot for slot in edge.slots if slot.is_elastic] or [
            slot for slot in edge.slots if slot.node.kind not in (Kind.LINE, Kind.BUFFER)
        ]
        spare, x = abs(far - near) - edge.width, near
        shares = dict.fromkeys(stretchy, spare / max(len(stretchy), 1))
        for slot in edge.slots[::way]:
            if not shares and slot.owner == self._stretch.finish:
                x = far - way * slot.width
            width = slot.width + shares.get(slot, 0)
            middle = round(x + way * width / 2)
            self.slots.append((slot, (middle, row), rightwards))
            self._symbols.setdefault(slot.owner, distance(middle))
            first = self._needed.get(slot.owner, _Span(distance(x), 0)).start
            self._needed[slot.owner] = _Span(first, distance(x) + width)
            x += way * width
        return _Span(distance(near), distance(far))

    def _share_out(self, room: _Span) -> dict[End, _Span]:
        """Points keep their slants. Plain track takes the bends."""
        ends, length = self._stretch.ends, self._line.length
        if not self._needed:
            room = _Span(length / 2, length / 2)
        needed = {ends[0]: _Span(0, room.start), ends[-1]: _Span(room.stop, length)} | self._needed

        def cut(one: End, another: End) -> float:
            free = _Span(needed[one].stop, needed[another].start)
            takers = (one.node.kind is Kind.TRACK, another.node.kind is Kind.TRACK)
            return {(True, False): free.stop, (False, True): free.start}.get(takers, free.middle)

        cuts = [0, *map(cut, ends, ends[1:]), length]
        return {end: _Span(*pair) for end, pair in zip(ends, pairwise(cuts), strict=True)}

    def arms(self) -> Iterator[tuple[End, list[Spot]]]:
        """The line from the middle of each node to each of its ends on this stretch."""
        for end, span in self._spans.items():
            if end.node.kind in INLINE:
                middle = span.middle if end.node.kind is Kind.TRACK else self._symbols[end]
                yield end, self._line.between(middle, span.start)
                yield far_end(end), self._line.between(middle, span.stop)
            else:
                yield end, self._line.between(*(span if end == self._stretch.start else span[::-1]))

    def pieces(self) -> Iterator[Piece]:
        painted = []
        for paint, group in groupby(self._painted(), key=lambda entry: entry[0]):
            spans = [span for _, span in group]
            painted.append((paint, _Span(spans[0].start, spans[-1].stop)))
        gaps = self._gaps + self._end_gaps()
        for (one, span), (another, _) in pairwise(painted):
            if one.section != another.section:
                gaps.append(_around(span.stop, _JOINT_GAP))
        if self._stretch.is_ring and painted[0][0].section != painted[-1][0].section:
            gaps += [_around(0, _JOINT_GAP), _around(self._line.length, _JOINT_GAP)]
        gaps.sort(reverse=True)
        for paint, span in painted:
            for part in _without(span, gaps):
                yield Piece(self._line.between(*part), *paint)

    def _end_gaps(self) -> list[_Span]:
        """Track gives way to signals, and stops at the symbol of a line or a buffer stop."""
        gaps = []
        for end in (end for end in self._spans if end.node.kind in _SYMBOL_GAPS):
            start, stop = _around(self._symbols[end], _SYMBOL_GAPS[end.node.kind])
            is_first, is_last = end == self._stretch.start, end == self._stretch.finish
            gaps.append(_Span(0 if is_first else start, self._line.length if is_last else stop))
        return gaps

    def _painted(self) -> Iterator[tuple[_Paint, _Span]]:
        """Sections reach up to the signal between them, and up to a line or a buffer stop."""
        ends = self._stretch.ends
        owners = [
            index
            for index, end in enumerate(ends)
            if end.node.kind is not Kind.SIGNAL
            and (end.node.section or not ends[1 if index == 0 else -2].node.section)
        ]
        cuts = [0, *(self._joint(ends[one:another]) for one, another in pairwise(owners)), self._line.length]
        for index, (start, stop) in zip(owners, pairwise(cuts), strict=True):
            end = ends[index]
            paint = _Paint(end.node.section, _branch(self._layout, end))
            if end.side != "+" and end.side != "-":
                yield paint, _Span(start, stop)
                continue
            blade, length = (
                paint._replace(blade=Leg(end.node.name, end.side)),
                min(BLADE_LENGTH, stop - start),
            )
            if index == 0:
                yield from ((blade, _Span(start, start + length)), (paint, _Span(start + length, stop)))
            else:
                yield from ((paint, _Span(start, stop - length)), (blade, _Span(stop - length, stop)))

    def _joint(self, ends: tuple[End, ...]) -> float:
        """Where the section of the first of these ends. The others are the signals that follow it."""
        if len(ends) == 1:
            return self._spans[ends[0]].stop
        return self._symbols[
            max(ends[1:], key=lambda end: self._layout.signals[end.node.name].stops_shunting)
        ]


def _around(middle: float, reach: float) -> _Span:
    return _Span(middle - reach, middle + reach)


def _without(span: _Span, gaps: list[_Span]) -> Iterator[_Span]:
    """What the gaps leave of a span. They are sorted from the last, and are used up as they are passed."""
    start = span.start
    while gaps and gaps[-1].start < span.stop:
        if gaps[-1].start - start >= 1:
            yield _Span(start, gaps[-1].start)
        start = max(start, gaps[-1].stop)
        if start > span.stop:
            return
        gaps.pop()
    if span.stop - start >= 1:
        yield _Span(start, span.stop)


def _branch(layout: Layout, end: End) -> tuple[Leg, ...]:
    """The legs through which the track at `end` leads out of its section, in either direction."""
    legs = set()
    for entered in (end, layout.joints[end]):
        for _ in range(_WALK_MAX):
            moves, node = layout.moves(entered), entered.node
            if len(moves) != 1 or (node.section != end.node.section and node.kind is not Kind.SIGNAL):
                break
            if moves[0].leg and node.kind is Kind.POINT:
                legs.add(moves[0].leg)
            entered = layout.joints[moves[0].out]
    # Inside a reversing loop that is all one section, either leg leads out.
    return tuple(sorted(leg for leg in legs if leg.opposite not in legs))
