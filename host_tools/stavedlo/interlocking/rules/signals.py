"""Signal control: when a signal may clear, what drops it, STUJ and DN. `aspects` decides what it shows."""

from collections import defaultdict

from stavedlo.interlocking.logic.bits import Bit, all_of, any_of
from stavedlo.interlocking.rules.elements import Route, Section, Signal, Station, Step
from stavedlo.interlocking.rules.routes import machines_of


def apply(station: Station) -> None:
    secure = {step: _secure(step, station) for step in station.steps.values()}
    for signal in station.signals.values():
        if signal.entry.announces is None and signal.entry.kind not in ("group", "block"):
            _signal(signal, secure, station)


def _secure(step: Step, station: Station) -> Bit:
    points = [point for machine in machines_of(step, station) for point in machine.points]
    return step.wire(
        "secure", all_of([*(point.detected for point in points), ~step.section.claimed, step.flank_clear])
    )


def _route_conditions(route: Route, secure: dict[Step, Bit], station: Station) -> Bit:
    entry = route.entry
    return all_of(
        [
            *(secure[step] for step in route.steps),
            *([route.sections[-1].clear] if route.is_train else []),
            *([station.lines[entry.line].takes_departure] if entry.line else []),
            *(station.crossings[name].closed for name in entry.crossings),
        ]
    )


def _being_passed(signal: Signal, station: Station) -> Bit:
    """A shunt signal stays clear until the movement has cleared the section before it, or else the first.

    So does a train's signal with `drops_at`, short of that section. It never outstays the train's end, as
    the next train would take the aspect for its own.
    """
    by_ends: dict[tuple[Section, tuple[Section, ...]], list[Route]] = defaultdict(list)
    for route in signal.routes:
        drops_at = route.entry.drops_at
        if route.first_detected and (drops_at or not route.is_train):
            unreached = route.way[route.entry.sections.index(drops_at) :] if drops_at else []
            by_ends[route.first_detected, tuple(unreached)].append(route)
    on_first = any_of(
        all_of([signal.has_one_of(routes), first.occupied, *(section.clear for section in unreached)])
        for (first, unreached), routes in by_ends.items()
    )
    return signal.permits.was & on_first & station.occupied(signal.entry.before, unseen=True)


def _signal(signal: Signal, secure: dict[Step, Bit], station: Station) -> None:
    met = all_of(route.set.was.implies(_route_conditions(route, secure, station)) for route in signal.routes)
    track = (~signal.entered & signal.path_clear) | (signal.entered & _being_passed(signal, station))
    signal.conditions_met.when(all_of([signal.routed.was, signal.sound, met, track]))

    # Stop is never refused, not even during start-up.
    signal.stop_typed.when(station.circuit.command(f"STUJ {signal.name}"))
    signal.stop_ordered.when(signal.stop_typed | signal.call_on)
    if signal.routes and not signal.routes[0].sections[0].entry.detected and signal.entry.before:
        # Nothing sees a movement just past this signal, but it is missed in front of it.
        signal.stop_ordered.when(station.sections[signal.entry.before].occupied.falls & signal.permits.was)
    again = station.command(
        f"DN {signal.name}",
        signal.conditions_met,
        ~signal.may_be_entered,
        ~signal.cancelling.was,
        ~signal.called.was,
    )
    signal.wanted.when((signal.called.was | again) & ~signal.stop_ordered & signal.conditions_met)
    # Once dropped, a signal never clears again by itself.
    signal.called.latch(
        on=again | signal.routed.rises,
        off=any_of(
            [
                signal.stop_ordered,
                signal.permits.falls,
                ~signal.routed,
                signal.may_be_entered & ~signal.permits,
            ]
        ),
    )
