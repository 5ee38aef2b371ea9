"""RC: its two timers in a row, and what the top bar shows of them. `approach` says when each applies."""

from stavedlo.interlocking.logic.bits import Bit, Timer, all_of, only_if
from stavedlo.interlocking.logic.circuit import BarTime
from stavedlo.interlocking.rules.elements import Signal, Station


def apply(station: Station) -> None:
    for signal in station.signals.values():
        if signal.routes:
            _cancelling(signal, station)


def _cancelling(signal: Signal, station: Station) -> None:
    """Annex D: RC is offered unless the route is entered, faulty, being cancelled or occupied."""
    undisturbed = all_of([signal.routed.was, ~signal.may_be_entered, signal.sound, signal.path_clear])
    ordered = station.command(f"RC {signal.name}", undisturbed, ~signal.cancelling.was)
    signal.stop_ordered.when(ordered)
    # A.10: an occupation ends the count for good, but a loss of point detection does not.
    overrun = signal.cancelling.was & (~signal.path_clear | signal.may_be_entered)
    signal.spoiled.when(overrun)
    signal.cancelling.latch(on=ordered, off=overrun | ~signal.routed.was)

    delayed, delay = _authority_delay(signal, station)
    parts = [(delayed, delay)]
    for is_kind, fact, seconds in (
        (signal.train_route, "train_cancel_time", _train_seconds(station)),
        (
            only_if(signal.routes_of("PC"), ~signal.train_route),
            "shunt_cancel_time",
            station.timing.shunt_cancel,
        ),
    ):
        timer = signal.timer(fact, seconds)
        parts.append((signal.approach_locked & is_kind, timer))
        timer.runs.when((signal.cancelling | signal.in_doubt) & parts[-1][0] & ~signal.counting)
    signal.has_waited.when(~delayed & all_of(applies.implies(timer.done) for applies, timer in parts[1:]))
    cancelled = signal.cancelling & signal.has_waited
    for route in signal.routes:
        is_released = all_of([route.set.was, cancelled, *(section.live for section in route.sections)])
        for section in route.sections:
            section.released.when(is_released)
    # D.1.3: the time is yellow until RC is given, and white after.
    shown = signal.routed & (signal.cancelling | undisturbed)
    station.circuit.bars[signal.name].append(BarTime("RC", shown, signal.cancelling, parts))


def _train_seconds(station: Station) -> float:
    """3.1 a: a relay or hybrid station has no 22 s of their own, but one time of 202 s."""
    is_flat = station.table.etcs and not station.table.electronic
    return station.timing.train_cancel + (station.timing.etcs_delay if is_flat else 0)


def _authority_delay(signal: Signal, station: Station) -> tuple[Bit, Timer]:
    """A.2, A.8: the 22 s start when the signal goes to Stop for any reason, and afresh after DN."""
    has_delay = station.table.etcs and station.table.electronic
    timer = signal.timer("etcs_delay", station.timing.etcs_delay)
    signal.counting.latch(
        on=only_if(has_delay, signal.permits.was & signal.train_route),
        off=signal.permits | timer.done | signal.train_held | ~signal.routed.was,
    )
    timer.runs.when(signal.counting)
    return only_if(has_delay, signal.delay_applies & (signal.permits_train | signal.counting)), timer
