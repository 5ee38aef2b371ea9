"""Fouling sections and flank areas, and what eliminates their occupation. Clauses are of TS 3/2008-Z."""

from collections import defaultdict

from stavedlo.interlocking.logic.bits import FALSE, Bit, Name, Wire, all_of, any_of, none_of
from stavedlo.interlocking.logic.circuit import Element
from stavedlo.interlocking.rules.elements import Post, Station, Step
from stavedlo.station.plan.layout import Leg
from stavedlo.station.table.model import Hazard


def apply(station: Station) -> None:
    needed_by: dict[Hazard, list[Step]] = defaultdict(list)
    for step in station.steps.values():
        for hazard in step.entry.hazards:
            needed_by[hazard].append(step)
    legs = dict.fromkeys(hazard.deciding for hazard in needed_by)
    locks = {leg: _Dependencies(leg, station) for leg in legs if leg}
    harmless: dict[Hazard, Bit] = {}
    for number, (hazard, steps) in enumerate(needed_by.items(), 1):
        section = station.sections[hazard.section]
        needed = any_of(step.locked.was for step in steps)
        eliminated = FALSE
        if hazard.deciding:
            space = Element(station.circuit, "space", f"{hazard.deciding}#{number}", section.name)
            turned_away = _space_clear(space, hazard, hazard.deciding, station) & station.detected_in(
                hazard.deciding
            )
            eliminated = space.wire("eliminated", turned_away & locks[hazard.deciding].hold)
            # 4.1.2
            for words, is_last in locks[hazard.deciding].ended_by().items():
                warning = Wire(Name("section", section.name, "endangers"))
                warning.when(needed & section.occupied & eliminated & is_last)
                station.endangers[words].when(warning)
        shunting = [
            post.handed_over.was for post in station.posts.values() if shunts_onto(post, hazard, station)
        ]
        harmless[hazard] = (section.clear | eliminated) & none_of(shunting)
        section.guarded.when(needed & ~eliminated)  # 4.1.1
    for step in station.steps.values():
        step.flank_clear.when(all_of(harmless[hazard] for hazard in step.entry.hazards))


def shunts_onto(post: Post, hazard: Hazard, station: Station) -> bool:
    """A post that does not hold the deciding point away may shunt onto the dangerous branch at any time."""
    return hazard.section in post.entry.sections and not _holds(post.entry.holds, hazard.deciding, station)


def _holds(held: tuple[Leg, ...], leg: Leg | None, station: Station) -> bool:
    return leg is not None and station.machines_of([leg]).items() <= station.machines_of(held).items()


def _space_clear(space: Element, hazard: Hazard, deciding: Leg, station: Station) -> Bit:
    """3.5: once it was all clear, the space stays so while each occupied end is turned away from it."""
    ends = [leg for leg in (deciding, hazard.first) if leg]
    clear = {leg: station.sections[station.points[leg.point].entry.section].clear for leg in ends}
    between = all_of(station.sections[name].clear for name in hazard.between)
    known = space.latch("clear")
    known.latch(
        on=all_of(clear.values()),  # 3.5.1
        off=~(between & all_of(clear[leg] | station.detected_in(leg) for leg in ends)),  # 3.5.2
    )
    return known


class _Dependencies:
    """3.3: the three things that count as a lock on the deciding point. A lock put on by hand is not one."""

    def __init__(self, leg: Leg, station: Station) -> None:
        point = station.points[leg.point]
        self._machine, self._section = point.machine, station.sections[point.entry.section]
        steps = [step for step in self._section.steps if leg in step.entry.legs]
        self._by_route = any_of(step.locked.was for step in steps) & ~self._section.nuz
        self._routes = [route for route in station.routes if leg in route.entry.legs]
        self._by_emergency = point.latch(f"emergency_over_{'plus' if leg.position == '+' else 'minus'}")
        self._by_emergency.latch(
            on=any_of(step.asked for step in steps) & station.emergency_accepted,
            off=point.machine.lock_lifted | none_of(route.emergency for route in self._routes),
        )
        self._posts = [
            post
            for post in station.posts.values()
            if self._section.name in post.entry.sections and _holds(post.entry.holds, leg, station)
        ]
        self._by_post = any_of(post.handed_over for post in self._posts)
        self.hold = any_of([self._by_route, self._by_emergency, self._by_post])

    def ended_by(self) -> dict[str, Bit]:
        """For each command that ends a dependency: whether that one is the last."""
        only_emergency = self._by_emergency & ~self._by_route & ~self._by_post
        result = {
            f"NUZ {self._section.name}": self._by_route & ~self._by_emergency & ~self._by_post,
            f"ZAV< {self._machine.name}": only_emergency,
        }
        for name in dict.fromkeys(route.signal.name for route in self._routes):
            others = none_of(route.emergency for route in self._routes if route.signal.name != name)
            result[f"RNZ {name}"] = only_emergency & others
        for post in self._posts:
            result[f"NPST {post.name}"] = post.handed_over & ~self._by_route & ~self._by_emergency
        return result
