"""Emergency routes: PN, PP and RNZ (TS 3/2008-Z 2.2). `emergency_locks` says what they hold."""

from stavedlo.interlocking.logic.bits import Bit, all_of, any_of
from stavedlo.interlocking.rules import call_on
from stavedlo.interlocking.rules.elements import Route, Signal, Station
from stavedlo.interlocking.rules.emergency_locks import machines_held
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
    signal.has_emergency_train_route.when(
        any_of(r.emergency | r.emergency.was for r in signal.routes_of("VC"))
    )
    if signal.routes_of("VC"):
        _call_on(signal, any_of(given[route] for route in signal.routes_of("VC")) & allowed, removed, station)


def _call_on(signal: Signal, accepted: Bit, removed: Bit, station: Station) -> None:
    """It lights when the points have stopped and the crossings have warned."""
    routes = signal.routes_of("VC")
    # The operator confirmed what was listed then, and nothing that goes wrong later.
    upset = any_of(r.emergency.was & any_of(m.upset for m in machines_held(r, station)) for r in routes)
    waiting = any_of(route.emergency & _not_yet(route, station) for route in routes)
    wanted = call_on.show(signal, station, accepted=accepted, ended=removed, upset=upset, waiting=waiting)
    for route in routes:
        for section in route.sections:
            section.claimed.when(route.emergency & wanted)


def _not_yet(route: Route, station: Station) -> Bit:
    crossings = [station.crossings[name] for name in route.entry.crossings]
    moving = any_of(machine.moving for machine in machines_held(route, station))
    return moving | any_of(~crossing.warned & ~crossing.forced_open for crossing in crossings)
