"""Emergency routes and locks: PN, PP, RNZ, ZAV> and ZAV< (TS 3/2008-Z 2.1, 2.2)."""

from collections import defaultdict

from stavedlo.interlocking.logic.bits import Bit, all_of, any_of
from stavedlo.interlocking.rules import call_on
from stavedlo.interlocking.rules.elements import Machine, Route, Signal, Station
from stavedlo.interlocking.rules.routes import can_have, conditions, met_by_the_route_asked_for


def apply(station: Station) -> None:
    # Only the points that the movement runs over must be had. The operator answers for all the rest.
    passable = {
        step: all_of(can_have(*wanted) for wanted in station.machines_of(step.entry.legs).items())
        for step in station.steps.values()
    }
    needs = {
        route: [
            station.ready.was,
            *(passable[step] for step in route.steps),
            *(~s.reserved for s in route.sections),
        ]
        for route in station.routes
    }
    given = {route: _offer(route, needs[route], station) for route in station.routes}
    allowed = met_by_the_route_asked_for(needs)
    station.emergency_accepted.when(any_of(given.values()) & allowed)
    for signal in station.signals.values():
        if signal.routes:
            _signal(signal, given, allowed, station)
    users: dict[Machine, list[Route]] = defaultdict(list)
    for route in station.routes:
        for machine in _machines(route, station):
            users[machine].append(route)
    for machine in station.machines:
        _locks(machine, any_of(route.emergency for route in users[machine]), station)


def _machines(route: Route, station: Station) -> list[Machine]:
    held = (station.points[name].machine for name in route.entry.held)
    return [*station.machines_of([*route.entry.legs, *route.entry.flank]), *held]


def _offer(route: Route, needs: list[Bit], station: Station) -> Bit:
    words = f"{'PN' if route.is_train else 'PP'} {route.entry.words}"
    unremarkable = all_of([*conditions(route, station), route.sections[-1].clear])
    given = station.circuit.offer(words, needs=needs, warns_unless=unremarkable)
    route.asked.when(given)
    return given


def _signal(signal: Signal, given: dict[Route, Bit], allowed: Bit, station: Station) -> None:
    in_use = signal.state("emergency_route")
    words = f"RNZ {signal.name}"
    way_clear = all_of(r.emergency.was.implies(all_of(s.clear for s in r.way)) for r in signal.routes)
    unremarkable = all_of([~signal.call_on.was, way_clear, ~station.endangers[words]])
    removed = station.command(words, in_use.was, warns_unless=unremarkable)
    for route in signal.routes:
        route.emergency.latch(on=given[route] & allowed, off=removed)
        in_use.when(route.emergency)
    if signal.routes_of("VC"):
        _call_on(signal, any_of(given[route] for route in signal.routes_of("VC")) & allowed, removed, station)


def _call_on(signal: Signal, accepted: Bit, removed: Bit, station: Station) -> None:
    """It lights when the points have stopped and the crossings have warned."""
    routes = signal.routes_of("VC")
    # The operator confirmed what was listed then, and nothing that goes wrong later.
    upset = any_of(r.emergency.was & any_of(m.upset for m in _machines(r, station)) for r in routes)
    waiting = any_of(route.emergency & _not_yet(route, station) for route in routes)
    wanted = call_on.show(signal, station, accepted=accepted, ended=removed, upset=upset, waiting=waiting)
    for route in routes:
        for section in route.sections:
            section.claimed.when(route.emergency & wanted)


def _not_yet(route: Route, station: Station) -> Bit:
    crossings = [station.crossings[name] for name in route.entry.crossings]
    moving = any_of(machine.moving for machine in _machines(route, station))
    return moving | any_of(~crossing.warned & ~crossing.forced_open for crossing in crossings)


def _locks(machine: Machine, in_emergency_route: Bit, station: Station) -> None:
    by_hand, by_route = machine.latch("hand_lock"), machine.held_for_emergency_route
    for point in machine.points:
        by_hand.latch(on=station.command(f"ZAV> {point.name}", ~machine.moving.was, ~by_hand.was))
        unremarkable = ~by_route.was & ~station.endangers[f"ZAV< {machine.name}"]
        lifted = station.command(
            f"ZAV< {point.name}", machine.emergency_locked.was, warns_unless=unremarkable
        )
        machine.lock_lifted.when(lifted)
        machine.upset.when(point.lost | lifted | machine.failed.rises)
    by_hand.latch(off=machine.lock_lifted)
    is_asked = machine.asked["+"] | machine.asked["-"]
    by_route.latch(on=station.emergency_accepted & is_asked, off=machine.lock_lifted | ~in_emergency_route)
    machine.emergency_locked.when(by_hand | by_route)
