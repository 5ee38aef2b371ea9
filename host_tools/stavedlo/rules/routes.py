"""Route setting and locking: VC and PC."""

from collections import defaultdict

from stavedlo.logic.bits import Bit, all_of, any_of
from stavedlo.rules.elements import Machine, Route, Station, Step
from stavedlo.station.layout import Leg, Position


def apply(station: Station) -> None:
    over: dict[Leg, list[Step]] = defaultdict(list)
    for step in station.steps.values():
        for leg in step.entry.legs:
            over[leg].append(step)
    for step in station.steps.values():
        _step(step, over, station)
    accepted = {route: _request(route, station) for route in station.routes}
    setting_train_route = any_of(bit for route, bit in accepted.items() if route.is_train)
    for route, bit in accepted.items():
        _set(route, bit)
    for step in station.steps.values():
        for machine, position in machines_of(step, station).items():
            machine.route_locked.when(step.locked)
            machine.called[position].when(step.taken)
    for section in station.sections.values():
        section.for_train.latch(on=section.locked.rises & setting_train_route, off=~section.locked)


def machines_of(step: Step, station: Station) -> dict[Machine, Position]:
    return station.machines_of([*step.entry.legs, *step.entry.flank])


def can_have(machine: Machine, position: Position) -> Bit:
    """It lies so and will stay so, or can be thrown."""
    return (machine.lies(position) & ~machine.freed.was) | machine.movable


def _step(step: Step, over: dict[Leg, list[Step]], station: Station) -> None:
    section, machines = step.section, machines_of(step, station)
    fouled = [b for pair in station.table.exclusions for a, b in (pair, pair[::-1]) if a in step.entry.legs]
    rivals = [rival for leg in fouled for rival in over[leg] if rival.section is not section]
    step.free.when(
        all_of(
            [
                ~section.locked.was,
                ~section.claimed.was,
                ~section.local.was,
                *([] if step.entry.is_destination else [section.clear]),
                *(machine.usable for machine in machines),
                *(can_have(machine, position) for machine, position in machines.items()),
                *(~rival.locked.was for rival in rivals),
                step.flank_clear,
            ]
        )
    )
    step.locked.latch(on=step.taken, off=section.released & step.locked.was)
    section.locked.when(step.locked)


def _request(route: Route, station: Station) -> Bit:
    """A shunt route may end on an occupied track. The signals that guard the flank need no condition:
    any route from them would run into this one."""
    entry = route.entry
    if entry.end_signal:
        station.circuit.onward[route.name] = entry.end_signal
    return station.command(
        route.name,
        ~route.signal.routed.was,
        *(step.free for step in route.steps),
        *([route.sections[-1].clear] if route.is_train else []),
        *([station.lines[entry.line].takes_departure] if entry.line else []),
        *(~station.crossings[name].forced_open.was for name in entry.crossings),
    )


def _set(route: Route, accepted: Bit) -> None:
    """A route belongs to its signal until any of it is released. What is left then is only locked steps."""
    for step in route.steps:
        step.taken.when(accepted)
    route.set.latch(on=accepted, off=~all_of(step.locked for step in route.steps))
    route.signal.routed.when(route.set)
    route.signal.called.latch(on=accepted)
    if route.is_train:
        route.signal.train_route.when(route.set.was)
