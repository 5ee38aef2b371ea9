"""The ways that a movement can take from each signal, read off the track plan."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from stavedlo.station.plan.layout import Corrected, End, Kind, Layout, Leg, Move, Signal


@dataclass(frozen=True, eq=False)
class Way:
    start: Signal
    is_train: bool
    moves: tuple[Move, ...] = ()
    sections: tuple[str, ...] = ()
    legs: tuple[Leg, ...] = ()
    end_signal: str | None = None
    line: str | None = None
    """The line onto which it leads a train."""

    @property
    def verb(self) -> str:
        return "VC" if self.is_train else "PC"

    @property
    def target(self) -> str:
        return self.line or self.sections[-1]

    @property
    def to_be_passed(self) -> tuple[str, ...]:
        """Its sections, less the one in which the movement stops."""
        return self.sections if self.line else self.sections[:-1]

    @property
    def to_be_clear(self) -> tuple[str, ...]:
        """Wagons may stand on a shunt route's destination."""
        return self.sections if self.is_train else self.to_be_passed

    def __str__(self) -> str:
        over = f" over {' '.join(map(str, self.legs))}" if self.legs else ""
        return f"{self.verb} {self.start.name} {self.target}{over}"


def moved_with(point: str, layout: Layout) -> list[str]:
    return [leg.point for leg in layout.points[point].legs_in("+")]


def can_lie(leg: Leg, beside: tuple[Leg, ...] | set[Leg], layout: Layout) -> bool:
    """Whether the interlocking can have `leg` while it has those `beside` it. A key proves only plus."""
    if layout.points[leg.point].key_lock:
        return leg.position == "+"
    return not any(moved.opposite in beside for moved in layout.legs_with(leg))


def curve_speeds(way: Way, layout: Layout) -> list[int]:
    """A point curves in minus, and a slip where its halves lie differently."""
    points = [(layout.points[leg.point], leg.position) for leg in way.legs]
    speeds = [point.speed for point, lies in points if lies == "-" and not (point.slip or point.is_derailer)]
    for (one, lies), (another, then_lies) in pairwise(points):
        if one.slip and one.slip == another.slip and lies != then_lies:
            speeds.append(one.speed)
    return speeds


def track_speed(way: Way, layout: Layout) -> int:
    """What the track bears, whatever `[routes]` says."""
    limits = [layout.points[point].plus_speed for point, lies in way.legs if lies == "+"]
    limits += [layout.sections[name].speed for name in way.sections]
    return min([layout.keys.speed, *curve_speeds(way, layout), *filter(None, limits)])


def allowed_speed(way: Way, layout: Layout) -> int:
    """A correction may lower it. One that raises it is for the proof to refute."""
    return min(track_speed(way, layout), corrected(way, layout).speed or layout.keys.speed)


def corrected(way: Way, layout: Layout) -> Corrected:
    return layout.corrected(way.verb, way.start.name, way.target, way.legs)


def choices(layout: Layout) -> list[list[Way]]:
    """One list for each route that the station must offer: the ways that it may equally well take."""
    by_ends: dict[object, list[Way]] = defaultdict(list)
    for signal in layout.signals.values():
        starts = [Way(signal, is_train=True)] if signal.is_main else []
        if signal.stops_shunting and not signal.is_block and signal.name not in layout.entry_signals:
            starts.append(Way(signal, is_train=False))
        for way in (way for start in starts for way in onwards(start, layout) if way.sections):
            if layout.is_approached(signal) and not corrected(way, layout).remove:
                by_ends[signal.name, way.is_train, way.target, way.end_signal].append(way)
    if layout.keys.path_choice:
        return [[way] for ways in by_ends.values() for way in ways]
    return [_straightest(ways, layout) for ways in by_ends.values()]


def _straightest(ways: list[Way], layout: Layout) -> list[Way]:
    """And those that part from one of them only in the section where shunting ends."""

    def up_to_the_end(way: Way) -> object:
        if way.is_train or way.end_signal:
            return way
        return way.sections, tuple(leg for leg in way.legs if layout.points[leg.point].section != way.target)

    fewest = min(len(curve_speeds(way, layout)) for way in ways)
    best = {up_to_the_end(way) for way in ways if len(curve_speeds(way, layout)) == fewest}
    return [way for way in ways if up_to_the_end(way) in best]


def onwards(start: Way, layout: Layout) -> Iterator[Way]:
    """Every way that the rails allow, whether or not the station offers it as a route."""
    waiting = [(start, layout.joints[start.start.ahead])]
    while waiting:
        way, entered = waiting.pop()
        node, signal = entered.node, layout.signal_facing(entered)
        if layout.is_wrong_way(entered):
            continue
        if line := _line_reached(way, entered, layout):
            yield replace(way, line=line if way.is_train else None)
        elif signal and (signal.stops_trains if way.is_train else signal.stops_shunting):
            onto = layout.line_led_onto(way.sections[-1]) if signal.is_block and way.sections else None
            yield replace(way, line=onto) if onto else replace(way, end_signal=signal.name)
        elif node.kind is Kind.BUFFER:
            if not way.is_train or all(layout.sections[name].detected for name in way.sections[-1:]):
                yield way
        elif node.section not in way.sections[:-1]:
            sections = tuple(dict.fromkeys([*way.sections, node.section] if node.section else way.sections))
            for move in layout.moves(entered):
                if move not in way.moves and (move.leg is None or _can_take(move.leg, way, layout)):
                    legs = (*way.legs, move.leg) if move.leg else way.legs
                    longer = replace(way, moves=(*way.moves, move), sections=sections, legs=legs)
                    waiting.append((longer, layout.joints[move.out]))


def _line_reached(way: Way, entered: End, layout: Layout) -> str | None:
    """A departure needs a section to lock: failing any other, it takes the line's first."""
    node = entered.node
    if node.kind is Kind.LINE:
        return node.name
    if node.section in way.sections[-1:] or (way.is_train and not way.sections):
        return None
    for line in layout.lines.values():
        if node.section in (line.open_sections if way.is_train else line.sections):
            return line.name
    return None


def _can_take(leg: Leg, way: Way, layout: Layout) -> bool:
    slip = layout.points[leg.point].slip
    if slip and layout.keys.slips[slip].kind == "single":
        missing_curve = {Leg(f"{slip}a", "-"), Leg(f"{slip}b", "+")}
        if {*way.legs[-1:], leg} == missing_curve:
            return False
    return can_lie(leg, way.legs, layout)
