"""AB: a train route is set again behind each train, and its sections are reserved for it meanwhile.

AB meets the same conditions as VC. They read the last scan's locks, so a scan sets one route at most, and
only a scan without a command is AB's.
"""

from stavedlo.interlocking.logic.bits import all_of, any_of, none_of, only_if
from stavedlo.interlocking.rules.elements import Route, Signal, Station
from stavedlo.interlocking.rules.routes import conditions


def apply(station: Station) -> None:
    """Comes after every rule that declares a command."""
    signals = [signal for signal in station.signals.values() if _routes(signal)]
    for signal in signals:
        _signal(signal, station)
    is_free = none_of(command.given for command in station.circuit.commands)
    for signal in signals:
        due = {route: all_of([route.automatic.was, *conditions(route, station)]) for route in _routes(signal)}
        for route, is_due in due.items():
            route.repeated.when(is_free & is_due)
        waits = (route.automatic.was & ~route.set.was & ~is_due for route, is_due in due.items())
        signal.wire("ab_waits", any_of(waits))
        is_free &= none_of(due.values())


def _routes(signal: Signal) -> list[Route]:
    return [route for route in signal.routes if route.entry.takes_ab]


def _signal(signal: Signal, station: Station) -> None:
    routes, name = _routes(signal), signal.name
    was_on = any_of(route.automatic.was for route in routes)
    is_on = signal.wire("automatic", was_on)
    blind = [route for route in signal.routes_of("VC") if route not in routes]
    suits = signal.wire("suits_ab", none_of(route.set.was for route in blind))
    begun = station.command(f"AB> {name}", signal.train_route, suits, ~is_on, ~signal.cancelling.was)
    stopped = station.command(f"AB< {name}", is_on)

    # STUJ leaves AB on, as does the train for which the signal had cleared.
    dropped = all_of([signal.permits.falls, ~signal.entered, ~signal.stop_ordered])
    sound = all_of(r.automatic.was.implies(all_of(~s.faulty for s in r.sections)) for r in routes)
    fails = was_on & (dropped | ~sound)
    failed = signal.latch("ab_failed")
    failed.latch(on=fails, off=begun | signal.routed.rises)
    station.circuit.notices.append(failed)

    ends = any_of([stopped, fails, signal.cancelling])
    for route in routes:
        from_the_start = only_if(route.entry.starts_in_ab, station.ready.rises)
        route.automatic.latch(on=(begun & route.set.was) | from_the_start, off=ends)
        for section in route.sections:
            section.reserved.when(route.automatic.was)
