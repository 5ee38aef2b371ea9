"""The approach lock: what sets its flag, what clears it, and when the 22 s apply (A.1 to A.5, A.11, A.12)."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from stavedlo.interlocking.logic.bits import FALSE, Bit, all_of, any_of, only_if
from stavedlo.interlocking.rules.elements import Route, Signal, Station
from stavedlo.station.table.model import Area, AreaPart, Previous


def apply(station: Station) -> None:
    areas = [
        area for entry in station.table.signals.values() for area in (entry.train_area, entry.shunt_area)
    ]
    passed = {name for area in areas for part in area.parts for name in part.behind}
    for signal in station.signals.values():
        signal.lets_past.when(signal.permits_train | signal.call_on)
        _lingering(signal, station, is_in_an_area=signal.name in passed)
        if signal.routes:
            _flag(signal, station)


def _lingering(signal: Signal, station: Station, *, is_in_an_area: bool) -> None:
    """How long a train may still pass a signal that has gone to Stop, and so keeps the next one's flag."""
    if not station.table.etcs or signal.entry.kind == "block":
        # A.3.1 c: until its route has gone. A block signal's never does, and it counts no 22 s.
        signal.lingers.when(signal.lets_past | signal.train_route | signal.has_emergency_train_route)
        return
    # A.3.2: for 22 s, whichever aspect it showed.
    after_call_on, time = (
        signal.latch("after_call_on"),
        signal.timer("call_on_delay", station.timing.etcs_delay),
    )
    after_call_on.latch(on=only_if(is_in_an_area, signal.call_on.was), off=signal.call_on | time.done)
    time.runs.when(after_call_on)
    signal.lingers.when(signal.lets_past | signal.counting | after_call_on)
    signal.authority_lapses.when(signal.counting.falls | after_call_on.falls)


def _along(parts: list[tuple[list[Bit], Bit]]) -> Bit:
    """Any part whose way is open. Ways that begin alike are tested once, as the track forks only once."""
    here = [found for way, found in parts if not way]
    forks: dict[Bit, list[tuple[list[Bit], Bit]]] = defaultdict(list)
    for way, found in parts:
        if way and found is not FALSE:
            forks[way[0]].append((way[1:], found))
    return any_of([*here, *(condition & _along(beyond) for condition, beyond in forks.items())])


class _Watch:
    """What a signal sees in the area of the kind of route that it has set."""

    def __init__(self, signal: Signal, station: Station) -> None:
        self.signal, self.station = signal, station

    def anywhere(self, test: Callable[[AreaPart], Bit], *, lingering: bool = False) -> Bit:
        """A.2: an area ends at a main signal at Stop. For clearing the flag, that signal is `lingering`."""

        def for_trains(behind: Signal) -> Bit:
            return behind.lingers if lingering else behind.lets_past

        def for_shunting(behind: Signal) -> Bit:
            """A.1 a: a shunt aspect does not forbid this movement."""
            return for_trains(behind) | (behind.routed.was if lingering else behind.permits)

        def within(area: Area, is_open: Callable[[Signal], Bit]) -> Bit:
            return _along([(self._way_to(part, is_open), test(part)) for part in area.parts])

        entry, is_train = self.signal.entry, self.signal.train_route
        of_trains, of_shunting = within(entry.train_area, for_trains), within(entry.shunt_area, for_shunting)
        return (is_train & of_trains) | (~is_train & of_shunting)

    def _way_to(self, part: AreaPart, is_open: Callable[[Signal], Bit]) -> list[Bit]:
        return [
            *(self.station.leads_by[leg] for leg in part.legs),
            *(is_open(self.station.signals[name]) for name in part.behind),
            *([] if part.in_sight else [~self.signal.no_etcs_train]),  # A.12
        ]

    def track_circuit(self, part: AreaPart) -> Bit:
        """A.1 a, c, d: an occupied track circuit, a loss of shunt, or a possession plug."""
        if part.section is None:
            return FALSE
        section = self.station.sections[part.section]
        return only_if(section.entry.detection == "KO", section.occupied) | section.unplugged

    def anything(self, part: AreaPart) -> Bit:
        """A.1 a, b: any occupation, or track without detection."""
        return self.station.occupied(part.section, unseen=True)

    def reset(self, part: AreaPart) -> Bit:
        return FALSE if part.section is None else self.station.sections[part.section].being_reset


def _flag(signal: Signal, station: Station) -> None:
    """Two latches: `by_evidence` goes with its cause, and `for_good` only with the route or by the RBC."""
    watch, area = _Watch(signal, station), signal.entry.train_area
    by_evidence, for_good = signal.latch("approach_occupied"), signal.latch("approach_held")
    armed = signal.permits | signal.permits.was | signal.counting
    seen = watch.anywhere(watch.anything)
    # A.3.1 d, f: the train is held at the previous signal, and the track between them is clear.
    # That is another train, if one may have gone past this signal onto track without detection.
    is_held = any_of(_held_at(one, station) for one in area.previous)
    held_behind = all_of([signal.train_route, ~seen, ~signal.out_of_sight, is_held])
    # A.3.1 a, b: or it is held at this one.
    reported = only_if(station.table.electronic, (signal.train_held & signal.train_route) | held_behind)
    ended = ~signal.routed.was | reported

    # A.3.1 c, e, g, A.11: axle counters and points can show that nothing is coming.
    # But not where the movement may have gone past the signal, onto track without detection.
    is_gone = ~watch.anywhere(watch.anything, lingering=True) & ~signal.out_of_sight
    by_evidence.latch(on=armed & seen, off=ended | is_gone)
    # A.3.1 f: once a track circuit has seen a train coming, clearing it proves nothing.
    for_good.latch(on=armed & watch.anywhere(watch.track_circuit), off=ended)
    # A.5: nor does ZSKU.
    for_good.latch(on=by_evidence & watch.anywhere(watch.reset, lingering=True))
    if not station.table.electronic:
        # Section 3: the flag is never cleared early. 3.1 c: without the longer area it is always set.
        for_good.latch(on=armed & (seen | only_if(area.too_short, signal.train_route)))
    signal.approach_locked.when(by_evidence | for_good)
    _delay(signal, by_evidence.falls, ended, station)


def _held_at(previous: Previous, station: Station) -> Bit:
    """The report says nothing of a train at another signal, so the way from this one must be certain."""
    return all_of(
        [
            station.signals[previous.signal].train_held,
            *(station.detected_in(leg) for leg in previous.legs),
            *(station.signals[name].lets_past for name in previous.between),
        ]
    )


def _delay(signal: Signal, flag_cleared: Bit, ended: Bit, station: Station) -> None:
    """A.2 and A.3.2: the 22 s apply wherever a train may hold an authority that the station cannot see."""
    area = signal.entry.train_area
    lapsed = signal.latch("approach_lapsed")
    signal.delay_applies.when(signal.approach_locked | lapsed | any_of(map(station.leads, area.from_line)))
    still_locked = []
    for previous in area.previous:
        behind = station.signals[previous.signal]
        is_locked = _previous_routes(previous, signal, station)
        still_locked.append(is_locked)
        signal.delay_applies.when(only_if(previous.area_reaches_line, is_locked & ~behind.train_stands))
        signal.delay_applies.when(is_locked & behind.approach_locked & (behind.permits | behind.counting))
        lapsed.latch(on=flag_cleared & is_locked & behind.authority_lapses)
    lapsed.latch(off=ended | ~any_of(still_locked))


def _previous_routes(previous: Previous, signal: Signal, station: Station) -> Bit:
    """Train routes or emergency ones are locked all the way from there."""
    names, legs = [previous.signal, *reversed(previous.between), signal.name], set(previous.legs)

    def leads_on(route: Route) -> bool:
        return not any(leg.opposite in legs for leg in route.entry.legs)

    return all_of(
        any_of(
            route.set.was | route.emergency.was
            for route in station.signals[start].routes_of("VC")
            if route.entry.end_signal == end and leads_on(route)
        )
        for start, end in pairwise(names)
    )
