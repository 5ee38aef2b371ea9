"""The places at which a train's number can be, and how it gets from one to the next.

places     their names: the sections, then the lines
place N    [it is occupied, or null where nothing can tell; whether it is a line; its joints]

The joints are one list of numbers. For each there is the other place, and then three lists of literals,
each ending in 0: the positions of points that must all hold, the locks of which any shows a route from the
other place to this one, and those of a route from this one to the other.
"""

from collections import defaultdict
from collections.abc import Iterator

from stavedlo.interlocking.logic.circuit import Cell
from stavedlo.interlocking.rules.elements import Station
from stavedlo.station.plan.layout import End, Kind, Layout, Leg

Joints = dict[str, list[tuple[str, frozenset[Leg]]]]
"""By place: each next one, and the legs that lead there."""


def records(station: Station, layout: Layout) -> dict[str, object]:
    names, joints, locks = [*station.sections, *station.lines], _joints(layout), _locks(station)
    numbers = {name: number for number, name in enumerate(names)}
    result: dict[str, object] = {"places": names}
    for number, name in enumerate(names):
        listed: list[object] = []
        for way, legs in _ways_on(name, joints, layout):
            # A point that is worked by hand may lie either way, for all that the logic knows.
            driven = station.machines_of(leg for leg in sorted(legs) if layout.points[leg.point].has_motor)
            lies = [machine.lies(position) for machine, position in driven.items()]
            listed += [numbers[way[-1]], *map(Cell, lies), 0, *locks[way[-1], way[-2]], 0]
            listed += [*locks[way[0], way[1]], 0]
        section = station.sections.get(name)
        occupied = section.occupied if section and section.entry.detected else None
        result[f"place {number}"] = [occupied, section is None, listed]
    return result


def _locks(station: Station) -> dict[tuple[str | None, str | None], list[Cell]]:
    """By the place that a route leaves, and the one that it enters."""
    locks: dict[tuple[str | None, str | None], list[Cell]] = defaultdict(list)
    for entry, step in station.steps.items():
        locks[entry.before, entry.section].append(Cell(step.locked.was))
        if entry.line:
            locks[entry.section, entry.after or entry.line].append(Cell(step.locked.was))
    return locks


def _joints(layout: Layout) -> Joints:
    joints: Joints = defaultdict(list)
    for leaving in layout.joints:
        if here := _place(leaving):
            entered = next((end for end in layout.plain_track(leaving) if _place(end)), None)
            if entered and (there := _place(entered)) and there != here:
                joints[here].append(
                    (there, frozenset([*_trailed(leaving, layout), *_trailed(entered, layout)]))
                )
    return joints


def _place(end: End) -> str | None:
    return end.node.name if end.node.kind is Kind.LINE else end.node.section


def _trailed(entered: End, layout: Layout) -> Iterator[Leg]:
    """The legs that a movement must find set in a section, up to the first point that gives it a choice."""
    section, seen = entered.node.section, set()
    while entered.node.section in (section, None) and entered not in seen:
        seen.add(entered)
        if len(moves := layout.moves(entered)) != 1:
            return
        if moves[0].leg:
            yield moves[0].leg
        entered = layout.joints[moves[0].out]


def _ways_on(name: str, joints: Joints, layout: Layout) -> list[tuple[list[str], frozenset[Leg]]]:
    """To each next place, and on through track without detection, where nothing would show the way."""
    ways = [([name, there], legs) for there, legs in joints[name]]
    for way, legs in ways:
        if way[-1] in layout.sections and not layout.sections[way[-1]].detected:
            for there, more in joints[way[-1]]:
                if there not in (name, *(known[-1] for known, _ in ways)) and _agree(legs | more):
                    ways.append(([*way, there], legs | more))
    return ways


def _agree(legs: frozenset[Leg]) -> bool:
    return not any(leg.opposite in legs for leg in legs)
