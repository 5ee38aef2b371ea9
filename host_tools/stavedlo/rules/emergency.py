"""Emergency routes and locks: PN, PP, RNZ, ZAV> and ZAV< (TS 3/2008-Z 2.1, 2.2)."""

from collections import defaultdict

from stavedlo.logic.bits import TRUE, Bit, all_of, any_of
from stavedlo.logic.circuit import BarTime
from stavedlo.rules.elements import Machine, Route, Signal, Station
from stavedlo.rules.routes import can_have


def apply(station: Station) -> None:
    users: dict[Machine, list[Route]] = defaultdict(list)
    for route in station.routes:
        for machine in _machines(route, station):
            users[machine].append(route)
    for signal in station.signals.values():
        if signal.routes:
            _signal(signal, station)
    any_accepted = any_of(route.emergency_accepted for route in station.routes)
    for machine in station.machines:
        _locks(machine, any_accepted, any_of(route.emergency for route in users[machine]), station)


def _machines(route: Route, station: Station) -> list[Machine]:
    return list(station.machines_of([*route.entry.legs, *route.entry.flank]))


def _request(route: Route, in_use: Bit, station: Station) -> Bit:
    """Only the points that the movement runs over must be had. The operator answers for all the rest."""
    entry = route.entry
    accepted = station.command(
        f"{'PN' if route.is_train else 'PP'} {entry.words}",
        in_use.implies(route.emergency.was),
        *(can_have(machine, position) for machine, position in station.machines_of(entry.legs).items()),
        warns_unless=all_of(
            [
                *(step.free for step in route.steps),
                route.sections[-1].clear,
                *([station.lines[entry.line].takes_departure] if entry.line else []),
                *(~station.crossings[name].forced_open.was for name in entry.crossings),
            ]
        ),
    )
    for machine, position in station.machines_of([*entry.legs, *entry.flank]).items():
        machine.called[position].when(accepted)
    route.emergency_accepted.when(accepted)
    return accepted


def _signal(signal: Signal, station: Station) -> None:
    in_use = signal.state("emergency_route")
    words = f"RNZ {signal.name}"
    way_clear = all_of(r.emergency.was.implies(all_of(s.clear for s in r.way)) for r in signal.routes)
    unremarkable = all_of([~signal.call_on.was, way_clear, ~station.endangers[words]])
    removed = station.command(words, in_use.was, warns_unless=unremarkable)
    for route in signal.routes:
        route.emergency.latch(on=_request(route, in_use.was, station), off=removed)
        in_use.when(route.emergency)
    if signal.routes_of("VC"):
        _call_on(signal, removed, station)


def _call_on(signal: Signal, removed: Bit, station: Station) -> None:
    """It lights when the points have stopped and the crossings have warned, and lasts 180 s."""
    routes = signal.routes_of("VC")
    accepted = any_of(route.emergency_accepted for route in routes)
    wanted, time = signal.latch("call_on_wanted"), signal.timer("call_on_time", station.timing.call_on)
    # The operator confirmed what was listed then, and nothing that goes wrong later.
    upset = any_of(r.emergency.was & any_of(m.upset for m in _machines(r, station)) for r in routes)
    wanted.latch(on=accepted, off=any_of([signal.stop_typed, removed, (time.done | upset) & ~accepted]))
    waiting = any_of(route.emergency & _not_yet(route, station) for route in routes)
    signal.call_on.when(wanted & ~waiting & signal.has_white)
    time.runs.when(wanted & ~waiting & ~accepted)
    for route in routes:
        for section in route.sections:
            section.claimed.when(route.emergency & wanted)
    # D.2.1 f
    station.circuit.bars[signal.name].append(BarTime("PN", signal.call_on, TRUE, [(TRUE, time)]))


def _not_yet(route: Route, station: Station) -> Bit:
    crossings = [station.crossings[name] for name in route.entry.crossings]
    moving = any_of(machine.moving for machine in _machines(route, station))
    return moving | any_of(~crossing.warned & ~crossing.forced_open for crossing in crossings)


def _locks(machine: Machine, any_accepted: Bit, in_emergency_route: Bit, station: Station) -> None:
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
    is_called = machine.called["+"] | machine.called["-"]
    by_route.latch(on=any_accepted & is_called, off=machine.lock_lifted | ~in_emergency_route)
    machine.emergency_locked.when(by_hand | by_route)
