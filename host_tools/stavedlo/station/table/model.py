"""The entries of the interlocking table. They hold names and numbers only, never the track graph."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from stavedlo.station.plan.blocks import BlockLine
from stavedlo.station.plan.keys import AccessoryKeys, Lamp, SignalKind, TimingKeys
from stavedlo.station.plan.layout import Crossing, Leg, Point, Post, Section

RouteKind = Literal["VC", "PC"]


@dataclass(frozen=True)
class Hazard:
    """A fouling section, or one in a flank area (TS 3/2008-Z): clear, unless its occupation is eliminated."""

    section: str
    deciding: Leg | None = None
    """The position that keeps a vehicle in `section` off the dangerous branch. None: always checked."""
    first: Leg | None = None
    """The position that closes the space between the points at its other end (3.5.2)."""
    between: tuple[str, ...] = ()
    """Sections in that space."""


@dataclass(frozen=True)
class Step:
    """One way through one section: the unit that is locked and released. Routes share their steps."""

    section: str
    before: str | None
    way_in: str
    """Names the rails by which it comes in. One section may lie before it on several."""
    after: str | None
    """The section that the route enters next; None at its destination or at a line without sections."""
    legs: tuple[Leg, ...]
    flank: tuple[Leg, ...]
    hazards: tuple[Hazard, ...]
    is_destination: bool
    witness: str | None
    """The next detected section, which shows that a movement has gone on. None if nothing can."""
    line: str | None = None
    """The line onto which it leads a departure."""
    held: tuple[str, ...] = ()
    """Points that it locks as they lie, since either way ends in this section."""


@dataclass(frozen=True)
class Route:
    kind: RouteKind
    start: str
    target: str
    via: tuple[Leg, ...]
    """What tells it from the default path between the same ends; empty for that one."""
    steps: tuple[Step, ...]
    flank_signals: tuple[str, ...]
    end_signal: str | None
    line: str | None
    speed: int
    crossings: tuple[str, ...]
    drops_at: str | None = None
    """The section that puts its signal to Stop, if that is not the first."""
    unsecured: bool = False
    groups: tuple[str, ...] = ()
    """The group signals that it passes."""
    corrections: tuple[int, ...] = ()
    """The lines of the station file that changed it."""
    takes_ab: bool = False
    starts_in_ab: bool = False

    @property
    def words(self) -> str:
        """What follows the verb in its command."""
        return " ".join([self.start, self.target, *(["VIA"] if self.via else []), *map(str, self.via)])

    @cached_property
    def sections(self) -> list[str]:
        return [step.section for step in self.steps]

    @cached_property
    def legs(self) -> list[Leg]:
        return [leg for step in self.steps for leg in step.legs]

    @cached_property
    def held(self) -> list[str]:
        return [point for step in self.steps for point in step.held]

    @cached_property
    def flank(self) -> list[Leg]:
        legs = self.legs
        return list(dict.fromkeys(leg for step in self.steps for leg in step.flank if leg not in legs))

    @cached_property
    def hazards(self) -> list[Hazard]:
        return list(dict.fromkeys(hazard for step in self.steps for hazard in step.hazards))


@dataclass(frozen=True)
class AreaPart:
    """A section of an approach area, by one way of reaching it."""

    section: str | None
    """None for a stretch of line that the station cannot see."""
    legs: tuple[Leg, ...]
    behind: tuple[str, ...]
    """The main signals between it and the signal whose area this is."""
    in_sight: bool = True


@dataclass(frozen=True)
class Previous:
    """A main signal from which trains reach this one: the nearest, or one before which the area goes on."""

    signal: str
    legs: tuple[Leg, ...]
    between: tuple[str, ...]
    """The main signals that a train passes on its way from there, the last one first."""
    area_reaches_line: bool = False


@dataclass(frozen=True)
class Area:
    parts: tuple[AreaPart, ...] = ()
    previous: tuple[Previous, ...] = ()
    from_line: tuple[tuple[Leg, ...], ...] = ()
    """The ways in which a line leads here past no main signal: an entry signal has one, with no legs."""
    too_short: bool = False
    """Letter 17526/2024, 3.1 c: the signal is always approach-locked."""


@dataclass(frozen=True)
class SignalEntry:
    name: str
    kind: SignalKind
    before: str | None
    """The section in front of it, where a train waits."""
    beyond: str | None
    """The first section past it."""
    lamps: tuple[Lamp, ...]
    lamp_proving: bool
    may_darken: bool
    train_area: Area
    shunt_area: Area
    announces: str | None

    @property
    def is_block_post(self) -> bool:
        return self.kind == "block" and "yellow" not in self.lamps


@dataclass(frozen=True)
class TrainStop:
    """The last stretch of track before a signal, which stops a train unless the interlocking lets it run."""

    signal: str
    before: str
    beyond: str
    stops_both_ways: bool
    """A dead section does. An ABC module brakes only the trains that face the signal."""
    opposing: str | None
    """The signal by which a train that stands there leaves the other way."""


@dataclass(frozen=True)
class Reversal:
    """What is left of a first route when a movement turns back at `signal`."""

    signal: str
    place: Literal["aa", "ab", "ac"]
    kind: RouteKind
    gap: tuple[str, ...]
    """Sections between `signal` and the first route's own signal, for place ac."""
    steps: tuple[Step, ...]
    beyond: str

    @property
    def must_clear(self) -> list[str]:
        steps = self.steps[:-1] if self.kind == "PC" else self.steps
        return [*self.gap, *(step.section for step in steps)]


@dataclass(frozen=True)
class LineEntry:
    name: str
    entry_signal: str | None
    sections: tuple[str, ...]
    open_sections: tuple[str, ...]
    consent: bool
    next_signal: bool
    block: BlockLine | None = None


@dataclass(frozen=True)
class Table:
    name: str
    bar_name: str
    etcs: bool
    electronic: bool
    rbc_inputs: bool
    speed: int
    timing: TimingKeys
    sections: dict[str, Section]
    neighbours: dict[str, dict[str, Leg | None]]
    """Of each section, with the position that a point there must have for a vehicle to come over."""
    points: dict[str, Point]
    signals: dict[str, SignalEntry]
    routes: tuple[Route, ...]
    exclusions: tuple[tuple[Leg, Leg], ...]
    """Pairs of legs that foul each other, so that routes over them conflict."""
    reversals: tuple[Reversal, ...]
    train_stops: tuple[TrainStop, ...]
    lines: dict[str, LineEntry]
    posts: dict[str, Post]
    crossings: dict[str, Crossing]
    accessories: dict[str, AccessoryKeys]
    removed: dict[str, int]
    """The routes that a correction took out, each with its line in the station file."""
    block_lines: tuple[BlockLine, ...] = ()
    alarm: bool = False

    @property
    def districts(self) -> list[str]:
        return list(dict.fromkeys(section.district for section in self.sections.values() if section.district))

    @property
    def nuz_seconds(self) -> float:
        """2.2 and 2.3: 202 s with ETCS, 180 s without."""
        timing = self.timing
        default = timing.train_cancel + (timing.etcs_delay if self.etcs else 0)
        return default if timing.nuz is None else timing.nuz
