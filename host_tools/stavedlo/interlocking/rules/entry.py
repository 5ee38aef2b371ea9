"""When a route counts as entered, and when that is sure enough for its release to begin."""

from collections import defaultdict

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, all_of, any_of, only_if
from stavedlo.interlocking.rules.elements import Route, Section, Signal, Station


def apply(station: Station) -> None:
    for signal in station.signals.values():
        if signal.routes:
            _entered(signal, station)
            _sure(signal, station)
            # Only a way with a detector in each section is known to be empty when it reads clear.
            unwatched = [route for route in signal.routes if route.has_a_blind_spot or not route.way]
            signal.may_be_entered.when(signal.entered | (signal.swamped & signal.has_one_of(unwatched)))


def _entered(signal: Signal, station: Station) -> None:
    """The first detector past the signal is occupied while the one before it is. Nothing else is an entry."""
    waiting = station.occupied(signal.entry.before, unseen=True)
    from_before = waiting | _went_out_of_sight(signal, station)
    groups: dict[tuple[Section, bool], list[Route]] = defaultdict(list)
    for route in signal.routes:
        if name := (signal.first.name if signal.first.entry.detected else route.steps[0].entry.witness):
            witness = station.sections[name]
            groups[witness, witness in route.sections and witness not in route.way].append(route)
    swamped = _swamped(signal, station)
    for (witness, is_destination), routes in groups.items():
        enters = witness.occupied & from_before
        if is_destination:
            # Wagons may stand there already, so only a change shows the movement.
            enters = (enters & ~witness.occupied.was) | (witness.occupied & _before_clears(signal, station))
        signal.entered.latch(on=signal.has_one_of(routes) & enters & ~swamped, off=~signal.routed.was)
        if not routes[0].first_detected:
            # Only the line has seen anything, and the rest of it may be wagons left behind: RC must do.
            signal.entered.latch(
                off=signal.has_one_of(routes) & witness.clear & waiting & ~signal.first.left.was
            )


def _before_clears(signal: Signal, station: Station) -> Bit:
    return station.sections[signal.entry.before].occupied.falls if signal.entry.before else FALSE


def _went_out_of_sight(signal: Signal, station: Station) -> Bit:
    """An engine may fit between two detectors, and so leave the one before it reaches the other."""
    gone, is_blind = signal.out_of_sight, not signal.first.entry.detected
    gone.latch(on=only_if(is_blind, _before_clears(signal, station)), off=~signal.routed.was)
    return gone


def _swamped(signal: Signal, station: Station) -> Bit:
    """No movement takes a whole route and the track beside it in one cycle. A dead feedback bus does."""
    swamped = signal.swamped
    still_there = []
    for route in signal.routes:
        if first := route.first_detected:
            whole = all_of(section.occupied for section in route.sections if section.entry.detected)
            beside = any_of(section.occupied.rises for section in _beside(route, station))
            swamped.latch(on=all_of([route.set.was, ~first.occupied.was, whole, beside]))
            # If it was a movement after all, it may since have gone where nothing sees it.
            is_hidden = route.has_a_blind_spot and first in route.way
            still_there.append(route.set.was & (TRUE if is_hidden else first.occupied))
    swamped.latch(off=~any_of(still_there))
    return swamped


def _beside(route: Route, station: Station) -> list[Section]:
    on_the_way = {*route.entry.sections, route.signal.entry.before, route.steps[-1].entry.after}
    names = dict.fromkeys(name for own in route.entry.sections for name in station.table.neighbours[own])
    return [station.sections[name] for name in names if name not in on_the_way]


def _sure(signal: Signal, station: Station) -> None:
    """One detector can be wrong, and then the driver who saw the signal clear is still on his way.

    Where a route may have no second witness, its release waits until the track before the signal is clear,
    the destination becomes occupied, or RC could have released it. The same holds an engine that noses in
    and draws back.
    """
    doubtful = [route for route in signal.routes if _has_one_witness(route, station)]
    ends = ((route, _beyond_the_way(route, station)) for route in doubtful)
    arrives = any_of(route.set.was & end.occupied.rises for route, end in ends if end is not signal.first)
    has_left = ~station.occupied(signal.entry.before, unseen=True)
    doubt = signal.has_one_of(doubtful) & signal.entered
    signal.in_doubt.when(doubt & ~signal.first.holds_rear.was & ~signal.permits)
    evidence = any_of([has_left, arrives, signal.in_doubt & signal.has_waited]) if doubtful else TRUE
    signal.first.holds_rear.latch(on=signal.entered & doubt.implies(evidence))


def _beyond_the_way(route: Route, station: Station) -> Section:
    """Its destination, or the line section that follows."""
    return station.sections[route.steps[-1].entry.after or route.sections[-1].name]


def _has_one_witness(route: Route, station: Station) -> bool:
    """A train's destination and its line were clear, so they are witnesses. A shunt's may never have been."""
    witnesses = {*route.way, *([route.sections[-1]] if route.is_train else [])}
    if route.entry.line:
        witnesses |= {
            station.sections[name] for name in station.lines[route.entry.line].entry.open_sections[:1]
        }
    return (
        bool(route.way) and route.sections[0].entry.detected and sum(s.entry.detected for s in witnesses) == 1
    )
