"""AB: a train route is set again behind each train, and its sections are reserved for it meanwhile.

AB asks for its route just as VC does, and meets the same conditions. A scan takes one such request, so AB
asks only in a scan without a command, and the signals that wait take turns.
"""

from stavedlo.interlocking.logic.bits import FALSE, Bit, all_of, any_of, none_of, only_if
from stavedlo.interlocking.rules.elements import Route, Signal, Station


def apply(station: Station) -> None:
    """Comes after every rule that declares a command."""
    signals = [signal for signal in station.signals.values() if _routes(signal)]
    waiting = {signal: _signal(signal, station) for signal in signals}
    is_quiet = none_of(command.given for command in station.circuit.commands)
    tried = {signal: signal.latch("ab_tried") for signal in signals}
    due = {signal: waiting[signal] & ~tried[signal].was for signal in signals}
    is_free, is_any_due = is_quiet, any_of(due.values())
    for signal in signals:
        turn, is_free = is_free & due[signal], is_free & ~due[signal]
        tried[signal].latch(on=turn, off=~is_any_due)
        for route in _routes(signal):
            route.repeated.when(turn & route.automatic.was)
    station.ab_asks.when(is_quiet if signals else FALSE)


def _routes(signal: Signal) -> list[Route]:
    return [route for route in signal.routes if route.entry.takes_ab]


def _signal(signal: Signal, station: Station) -> Bit:
    """Returns whether it waits for its route."""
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
    return was_on & ~signal.routed.was
