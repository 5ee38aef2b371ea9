"""The track plan as a graph, and how to walk it.

A node is one token of the track notation. Its ends are joined to the ends of other nodes. There is no
global direction, so ovals and reversing loops need no special case.
"""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from typing import Literal, NamedTuple

from stavedlo.station.files.problems import Doubt, Problem
from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.blocks import BlockLine
from stavedlo.station.plan.keys import Detection, RouteKeys, SignalKeys, SignalKind, StationKeys
from stavedlo_board.names import fold

WAY_TOKENS_MAX = 250
"""In a row: between two points, in a route, or in an approach area. The work grows with its square."""

Position = Literal["+", "-"]
Side = Literal["left", "right", "tip", "+", "-"]


def other(position: Position) -> Position:
    return "-" if position == "+" else "+"


class Leg(NamedTuple):
    """A point in one position. A derailer is on the rail in plus."""

    point: str
    position: Position

    def __str__(self) -> str:
        return self.point + self.position

    @property
    def opposite(self) -> "Leg":
        return Leg(self.point, other(self.position))


class Kind(Enum):
    TRACK = auto()  # Sides left and right, as have the next three.
    SIGNAL = auto()
    DERAILER = auto()
    DIAMOND = auto()  # One of the two tracks of a diamond; `Layout.across` gives the other.
    POINT = auto()  # Sides tip, + and -. A slip is two points, tip to tip.
    LINE = auto()  # One side only, as has a buffer stop.
    BUFFER = auto()


@dataclass(frozen=True, eq=False)
class Node:
    kind: Kind
    name: str
    section: str | None = None
    track: int = 0
    """The index of the string in `tracks` that first names it."""

    @property
    def ends_plain_track(self) -> bool:
        return self.kind in (Kind.POINT, Kind.LINE, Kind.BUFFER)


class End(NamedTuple):
    node: Node
    side: Side


@dataclass(frozen=True)
class Section:
    name: str
    detection: Detection
    possession_plug: bool = False
    length: float | None = None
    speed: int | None = None
    one_way: Literal["left", "right"] | None = None
    tail_time: float = 0
    occupy_filter: float = 0
    district: str | None = None

    @property
    def detected(self) -> bool:
        return self.detection != "none"


@dataclass(frozen=True)
class Point:
    """A point, a derailer, or half of a slip."""

    name: str
    section: str
    speed: int = 40
    partners: tuple[Leg, ...] = ()
    """What is coupled to it, as that lies while this one is in plus."""
    key_lock: str | None = None
    """No route takes its minus leg."""
    is_derailer: bool = False
    slip: str | None = None
    plus_speed: int | None = None
    has_motor: bool = True
    point_filter: float = 0

    def legs_in(self, position: Position) -> tuple[Leg, ...]:
        """Itself in `position`, and what is coupled to it as that then lies."""
        in_plus = (Leg(self.name, "+"), *self.partners)
        return in_plus if position == "+" else tuple(leg.opposite for leg in in_plus)


@dataclass(frozen=True)
class Signal:
    name: str
    kind: SignalKind
    ahead: End
    """The end by which a movement that obeys it leaves."""
    keys: SignalKeys

    @property
    def behind(self) -> End:
        return End(self.ahead.node, "left" if self.ahead.side == "right" else "right")

    @property
    def is_main(self) -> bool:
        """Train routes start at it."""
        return self.kind in ("main", "marker")

    @property
    def is_block(self) -> bool:
        """It clears by itself, and starts no route."""
        return self.kind == "block"

    @property
    def is_block_post(self) -> bool:
        return self.is_block and self.keys.lamps is not None and "yellow" not in self.keys.lamps

    @property
    def stops_trains(self) -> bool:
        return self.is_main or self.is_block

    @property
    def stops_shunting(self) -> bool:
        return self.stops_trains or self.kind == "shunt"


@dataclass(frozen=True)
class Line:
    name: str
    end: End
    entry_signal: str | None
    sections: tuple[str, ...]
    """The line sections, from the station outwards."""
    open_sections: tuple[str, ...]
    """Those beyond the last main signal for departures: all of them, unless one stands on the line."""
    consent: bool = False
    next_signal: bool = False
    block: BlockLine | None = None

    @property
    def first_block(self) -> tuple[str, ...]:
        """Those that a departure's own signal lets a train onto."""
        return self.block.outward.blocks[0].sections if self.block else self.open_sections


@dataclass(frozen=True)
class Fouling:
    leg: Leg
    fouls: Leg


@dataclass(frozen=True)
class Post:
    """A local control post."""

    name: str
    sections: tuple[str, ...]
    holds: tuple[Leg, ...]
    frees: tuple[str, ...]


@dataclass(frozen=True)
class Crossing:
    name: str
    sections: tuple[str, ...]
    warning_time: float
    feedback: bool


@dataclass(frozen=True)
class Correction:
    """One entry of `[routes]`."""

    words: str
    ends: re.Pattern[str]
    """Matches the kind, start and target of a route, folded as the console folds them."""
    via: tuple[Leg, ...]
    keys: RouteKeys
    needs: tuple[Leg, ...]
    """A key lock stands for the points that it holds."""


@dataclass(frozen=True)
class Corrected:
    """What the entries of `[routes]` say of one route. The later one wins, and `needs` add up."""

    by: tuple[Correction, ...] = ()
    remove: bool = False
    needs: tuple[Leg, ...] = ()
    speed: int | None = None
    drops_at: str | None = None
    unsecured: bool = False


class Move(NamedTuple):
    """One way through a node: the end to leave by, and the position that this needs."""

    out: End
    leg: Leg | None

    @property
    def entered(self) -> End:
        node, side = self.out
        if side == "tip" and self.leg:
            return End(node, self.leg.position)
        return End(node, "right" if side == "left" else "left" if side == "right" else "tip")


@dataclass
class Layout:
    """A station file that passed every check."""

    file: str
    keys: StationKeys
    line_of: Callable[[KeyPath], int]
    joints: dict[End, End]
    across: dict[Node, Node]
    sections: dict[str, Section]
    points: dict[str, Point]
    point_nodes: dict[str, Node]
    signals: dict[str, Signal]
    lines: dict[str, Line]
    fouling: list[Fouling]
    posts: dict[str, Post]
    crossings: dict[str, Crossing]
    corrections: list[Correction]
    block_lines: list[BlockLine] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.keys.name

    @cached_property
    def line_at(self) -> dict[str, Line]:
        """By each line section."""
        return {section: line for line in self.lines.values() for section in line.sections}

    @cached_property
    def line_sections(self) -> set[str]:
        """Those of a block line within the file too."""
        return {*self.line_at, *(name for line in self.block_lines for name in line.usual.sections)}

    @cached_property
    def entry_signals(self) -> set[str]:
        return {line.entry_signal for line in self.lines.values() if line.entry_signal}

    def line_led_onto(self, section: str) -> str | None:
        """The line whose open track this is."""
        line = self.line_at.get(section)
        return line.name if line and section in line.open_sections else None

    def problem(self, path: KeyPath, cause: str, fix: str = "") -> Problem:
        return Problem(self.file, self.line_of(path), cause, fix)

    def doubt(self, path: KeyPath, cause: str, fix: str = "") -> Doubt:
        return Doubt(self.file, self.line_of(path), cause, fix)

    def corrected(self, kind: str, start: str, target: str, legs: Collection[Leg]) -> Corrected:
        ends, found = fold(f"{kind} {start} {target}"), Corrected()
        for entry in self.corrections:
            if entry.ends.fullmatch(ends) and all(leg in legs for leg in entry.via):
                values = entry.keys.model_dump(exclude_none=True, exclude={"needs"})
                found = replace(found, by=(*found.by, entry), needs=(*found.needs, *entry.needs), **values)
        return found

    def legs_with(self, leg: Leg) -> tuple[Leg, ...]:
        """`leg`, and the positions that coupled points then take."""
        return self.points[leg.point].legs_in(leg.position)

    def is_wrong_way(self, entered: End) -> bool:
        """Whether a movement that comes in by `entered` would run against one-way track."""
        node, side = entered
        return node.kind is Kind.TRACK and self.sections[node.name].one_way == side

    def only_leads_on(self, entered: End) -> bool:
        """Whether this is one-way track from which nothing can come back out by `entered`."""
        return self.is_wrong_way(End(entered.node, "left" if entered.side == "right" else "right"))

    def is_approached(self, signal: Signal) -> bool:
        """Whether a movement can come up to it. It cannot against one-way track."""
        before = (end for end in self.plain_track(signal.behind) if end.node.kind is not Kind.SIGNAL)
        return not self.only_leads_on(next(before, signal.behind))

    def moves(self, entered: End) -> list[Move]:
        """The ways on for a movement that comes in by `entered`. None at a line or a buffer stop."""
        node, side = entered
        if node.kind in (Kind.LINE, Kind.BUFFER):
            return []
        if side == "tip":
            return [Move(End(node, "+"), Leg(node.name, "+")), Move(End(node, "-"), Leg(node.name, "-"))]
        if side == "+" or side == "-":
            return [Move(End(node, "tip"), Leg(node.name, side))]
        out = End(node, "right" if side == "left" else "left")
        return [Move(out, Leg(node.name, "-") if node.kind is Kind.DERAILER else None)]

    def signal_facing(self, entered: End) -> Signal | None:
        """The signal that a movement coming in by `entered` must obey, if this node is one."""
        signal = self.signals[entered.node.name] if entered.node.kind is Kind.SIGNAL else None
        return signal if signal and entered == signal.behind else None

    def signal_opposing(self, entered: End) -> Signal | None:
        """The signal that such a movement sees from the back."""
        signal = self.signals[entered.node.name] if entered.node.kind is Kind.SIGNAL else None
        return signal if signal and entered == signal.ahead else None

    def plain_track(self, leaving: End) -> Iterator[End]:
        """The ends entered after `leaving`, up to and including the first point, line or buffer stop."""
        entered = first = self.joints[leaving]
        while True:
            yield entered
            if entered.node.ends_plain_track:
                return
            entered = self.joints[self.moves(entered)[0].out]
            if entered == first:
                return

    def section_beyond(self, leaving: End) -> str | None:
        """The first section after `leaving`; None at a line or a buffer stop."""
        return next((end.node.section for end in self.plain_track(leaving) if end.node.section), None)
