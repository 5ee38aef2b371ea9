"""The track as a driver meets it: the courses that lead on from each signal, a section at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise, takewhile
from typing import Literal

from stavedlo.proof.stretches import stretch_from
from stavedlo.proof.ways import Way, onwards
from stavedlo.station.plan.layout import End, Kind, Layout, Leg, Line, Move, Node, Signal

Rails = frozenset[tuple[Node, Leg | None]]
"""One way through a section, in either direction."""


@dataclass(frozen=True)
class Passage:
    """One way through a section, in one direction."""

    section: str
    moves: tuple[Move, ...]

    @cached_property
    def rails(self) -> Rails:
        return frozenset((move.out.node, move.leg) for move in self.moves)

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        return tuple(move.leg for move in self.moves if move.leg)

    @property
    def way_in(self) -> End:
        return self.moves[0].entered


@dataclass(frozen=True)
class Stage:
    """A passage, with its place in a course. Courses share their stages where they can."""

    passage: Passage
    is_detected: bool
    start: str | None
    """The signal, if no detector lies between it and this stage."""
    ends: Literal["shunting", "a train", "a departure"] | None = None
    """What it is the last stage of. A departure does not stop there, but goes on along the line."""

    @property
    def is_last(self) -> bool:
        return self.ends is not None

    @property
    def section(self) -> str:
        return self.passage.section


@dataclass(frozen=True, eq=False)
class Course:
    """All that an aspect allows a movement, if the points lie so."""

    way: Way
    stages: tuple[Stage, ...]


class Track:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        signals = filter(layout.is_approached, layout.signals.values())
        self.courses = [
            self._course(way)
            for signal in signals
            for way in _ways(signal, layout)
            if way.sections and not _is_shut_off(way, layout)
        ]
        self.stages = list(dict.fromkeys(stage for course in self.courses for stage in course.stages))
        self.before: dict[Stage, dict[Stage, None]] = {stage: {} for stage in self.stages}
        self.after: dict[Stage, dict[Stage, None]] = {stage: {} for stage in self.stages}
        for one, following in (pair for course in self.courses for pair in pairwise(course.stages)):
            self.before[following][one] = self.after[one][following] = None
        passages = [*self._passages(), *(stage.passage for stage in self.stages)]
        self.places: dict[str, dict[Rails, Passage]] = {name: {} for name in layout.sections}
        """Where a vehicle can stand in each section."""
        for passage in passages:
            self.places[passage.section].setdefault(passage.rails, passage)

    def _course(self, way: Way) -> Course:
        passages = list(_as_passages([*way.moves, *self._onto_the_line(way)]))
        stages: list[Stage] = []
        for passage in passages:
            is_detected = self.layout.sections[passage.section].detected
            start = None if any(stage.is_detected for stage in stages) else way.start.name
            stages.append(Stage(passage, is_detected, start))
        stages[-1] = replace(
            stages[-1], ends="a departure" if way.line else "a train" if way.is_train else "shunting"
        )
        return Course(way, tuple(stages))

    def _onto_the_line(self, way: Way) -> Iterator[Move]:
        """Up to the next signal. With neither that nor a guarded line, only as far as the first section."""
        layout = self.layout
        if not way.line or way.start.is_block:
            return
        line, ends = layout.lines[way.line], list(layout.plain_track(way.moves[-1].out))
        stops = [bool((signal := layout.signal_facing(end)) and signal.stops_trains) for end in ends]
        for entered in ends[: stops.index(True)] if any(stops) else ends:
            if is_guarded(line, layout) or any(stops) or entered.node.section in line.open_sections[:1]:
                yield from layout.moves(entered)

    def _passages(self) -> Iterator[Passage]:
        layout = self.layout
        for end, outside in layout.joints.items():
            if (section := end.node.section) and outside.node.section != section:
                waiting: list[tuple[End, tuple[Move, ...]]] = [(end, ())]
                while waiting:
                    entered, moves = waiting.pop()
                    if entered.node.section != section or any(m.out.node is entered.node for m in moves):
                        yield Passage(section, moves)
                    else:
                        waiting += [(layout.joints[m.out], (*moves, m)) for m in layout.moves(entered)]

    def spots(self, rails: Rails) -> dict[frozenset[Node], None]:
        """Vehicles can touch where they share one. The two tracks of a diamond are one spot."""
        nodes = sorted((node for node, _ in rails), key=lambda node: node.name)
        return {frozenset([node, self.layout.across.get(node, node)]): None for node in nodes}

    def in_the_way_of(self, passage: Passage) -> list[Rails]:
        own = self.spots(passage.rails).keys()
        return [rails for rails in self.places[passage.section] if not own.isdisjoint(self.spots(rails))]

    def last_node_before(self, signal: Signal) -> End | None:
        """The end by which a movement leaves the section before it. None at a line or a buffer stop."""
        ends = (end for end in self.layout.plain_track(signal.behind) if end.node.kind is not Kind.SIGNAL)
        return next((end for end in ends), None) if self.layout.section_beyond(signal.behind) else None

    def trusted_detectors(self) -> list[str]:
        """Next to track without detection, nothing can tell a false occupation from a movement.

        Nor can anything where a whole course is one section, with no section before its signal.
        """
        detected = [name for name, section in self.layout.sections.items() if section.detected]
        short = (course for course in self.courses if len(course.stages) == 1)
        alone = {c.stages[0].section for c in short if not self.layout.section_beyond(c.way.start.behind)}
        return [name for name in detected if name in alone or not self.neighbours(name).issubset(detected)]

    def neighbours(self, section: str) -> set[str]:
        ends = (move.out for passage in self.places[section].values() for move in passage.moves)
        nodes = {end.node for end in ends}
        sides = (End(node, side) for node in nodes for side in ("left", "right", "tip", "+", "-"))
        beyond = (self.layout.section_beyond(end) for end in sides if end in self.layout.joints)
        return {name for name in beyond if name and name != section}


def is_guarded(line: Line, layout: Layout) -> bool:
    """Whether the interlocking can know of every train that comes from it."""
    return (
        line.consent and bool(line.sections) and all(layout.sections[name].detected for name in line.sections)
    )


def _ways(signal: Signal, layout: Layout) -> Iterator[Way]:
    if signal.is_block:
        stretch = stretch_from(signal.ahead, layout)
        moves = tuple(move for entered in stretch.ends for move in layout.moves(entered))
        yield Way(signal, True, moves, tuple(stretch.sections), (), stretch.end_signal, stretch.line)
        return
    for is_train in (True, False):
        if signal.stops_trains if is_train else signal.stops_shunting:
            yield from onwards(Way(signal, is_train), layout)


def _is_shut_off(way: Way, layout: Layout) -> bool:
    """Another signal stands right before its own. With no section to lead onto, that one never clears."""
    ends = takewhile(lambda end: end.node.kind is Kind.SIGNAL, layout.plain_track(way.start.behind))
    facing = (other for end in ends if (other := layout.signals[end.node.name]).ahead == end)
    return any(other.stops_trains if way.is_train else other.stops_shunting for other in facing)


def _as_passages(moves: list[Move]) -> Iterator[Passage]:
    for section, group in groupby(moves, key=lambda move: move.out.node.section):
        if section:
            yield Passage(section, tuple(group))
