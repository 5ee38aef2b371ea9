"""Route setting and locking: VC and PC."""

from collections import defaultdict

from stavedlo.interlocking.logic.bits import TRUE, Bit, all_of, any_of
from stavedlo.interlocking.rules import standstill
from stavedlo.interlocking.rules.elements import Machine, Route, Station, Step
from stavedlo.interlocking.rules.points import POSITIONS
from stavedlo.station.plan.layout import Leg, Position


def apply(station: Station) -> None:
    over: dict[Leg, list[Step]] = defaultdict(list)
    for step in station.steps.values():
        for leg in step.entry.legs:
            over[leg].append(step)
    for step in station.steps.values():
        step.free.when(_free(step, over, station))
    needs = {
        route: [station.ready.was, *conditions(route, station), *(~s.reserved for s in route.sections)]
        for route in station.routes
    }
    given = {route: station.circuit.offer(route.name, needs=needs[route]) for route in station.routes}
    allowed = met_by_the_route_asked_for(needs)
    station.route_accepted.when(any_of(given.values()) & allowed)
    for route in station.routes:
        _route(route, given[route], allowed, station)
    for step in station.steps.values():
        _step(step, station)
    for_train = any_of(bit | route.repeated for route, bit in given.items() if route.is_train)
    for section in station.sections.values():
        section.for_train.latch(on=~section.locked.was & for_train, off=~section.locked)


def met_by_the_route_asked_for(needs: dict[Route, list[Bit]]) -> Bit:
    """A scan takes one command, so a condition is tested once, however many routes have it."""
    routes_by_need: dict[Bit, list[Route]] = defaultdict(list)
    for route, bits in needs.items():
        for bit in bits:
            routes_by_need[bit].append(route)
    return all_of(any_of(r.asked for r in routes).implies(bit) for bit, routes in routes_by_need.items())


def machines_of(step: Step, station: Station) -> dict[Machine, Position | None]:
    """None for one that is locked as it lies."""
    held = {station.points[name].machine: None for name in step.entry.held}
    return {**held, **station.machines_of([*step.entry.legs, *step.entry.flank])}


def can_have(machine: Machine, position: Position | None) -> Bit:
    """It lies so and will stay so, or can be thrown."""
    return ((machine.lies(position) if position else TRUE) & ~machine.freed.was) | machine.movable


def conditions(route: Route, station: Station) -> list[Bit]:
    """A shunt route may end on an occupied track."""
    entry = route.entry
    return [
        *(step.free for step in route.steps),
        *([route.sections[-1].clear] if route.is_train else []),
        *([station.lines[entry.line].takes_departure] if entry.line else []),
        ~route.barred,
        *(~station.crossings[name].forced_open.was for name in entry.crossings),
    ]


def _free(step: Step, over: dict[Leg, list[Step]], station: Station) -> Bit:
    """The signals that guard the flank need no condition: any route from them would run into this one."""
    section, machines = step.section, machines_of(step, station)
    fouled = [b for pair in station.table.exclusions for a, b in (pair, pair[::-1]) if a in step.entry.legs]
    return all_of(
        [
            ~section.locked.was,
            section.live,
            ~section.claimed.was,
            ~section.local.was,
            ~standstill.runs_against(step),
            *([] if step.entry.is_destination else [section.clear]),
            *(machine.usable for machine in machines),
            *(~machine.lock_released for machine in machines if machine.points[0].entry.has_motor),
            *(can_have(machine, position) for machine, position in machines.items()),
            *(~rival.locked.was for leg in fouled for rival in over[leg] if rival.section is not section),
            step.flank_clear,
        ]
    )


def _route(route: Route, given: Bit, allowed: Bit, station: Station) -> None:
    """A route belongs to its signal until any of it is released. What is left then is only locked steps."""
    route.asked.when(given)
    route.set.latch(on=(given & allowed) | route.repeated, off=~all_of(step.locked for step in route.steps))
    for step in route.steps:
        step.asked.when(route.asked)
        step.repeated.when(route.repeated)
    route.signal.routed.when(route.set)
    if route.is_train:
        route.signal.train_route.when(route.set.was)
    if route.entry.end_signal:
        station.circuit.onward[route.name] = route.entry.end_signal


def _step(step: Step, station: Station) -> None:
    step.locked.latch(
        on=(step.asked & station.route_accepted) | step.repeated, off=step.section.released & step.locked.was
    )
    step.section.locked.when(step.locked)
    for machine, position in machines_of(step, station).items():
        machine.route_locked.when(step.locked)
        if position:
            machine.called_by_ab[position].when(step.repeated)
        for either in [position] if position else POSITIONS:
            machine.asked[either].when(step.asked if position else step.asked & machine.lies(either))
