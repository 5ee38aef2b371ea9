"""The approach lock: what sets its flag, what clears it, and when the 22 s apply (A.1 to A.5, A.11, A.12)."""

from collections import defaultdict
from collections.abc import Callable

from stavedlo.interlocking.logic.bits import FALSE, Bit, any_of, only_if
from stavedlo.interlocking.rules.elements import Signal, Station
from stavedlo.station.table.model import Area, AreaPart, Previous


def apply(station: Station) -> None:
    for signal in station.signals.values():
        signal.lets_past.when(signal.permits_train | signal.call_on)
        signal.lingers.when(signal.lets_past | signal.counting)
        if signal.routes:
            _flag(signal, station)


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
        def within(area: Area) -> Bit:
            return _along([(self._way_to(part, lingering), test(part)) for part in area.parts])

        entry, is_train = self.signal.entry, self.signal.train_route
        return (is_train & within(entry.train_area)) | (~is_train & within(entry.shunt_area))

    def _way_to(self, part: AreaPart, lingering: bool) -> list[Bit]:
        """A.2: the area ends at a main signal at Stop. A.3.2: for clearing the flag, only 22 s later."""
        between = [self.station.signals[name] for name in part.behind]
        return [
            *(self.station.leads_by[leg] for leg in part.legs),
            *(s.lingers if lingering else s.lets_past for s in between),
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
        return FALSE if part.section is None else self.station.sections[part.section].is_reset


def _flag(signal: Signal, station: Station) -> None:
    """Two latches: `by_evidence` goes with its cause, and `for_good` only with the route or by the RBC."""
    watch, area = _Watch(signal, station), signal.entry.train_area
    by_evidence, for_good = signal.latch("approach_occupied"), signal.latch("approach_held")
    armed = signal.permits | signal.permits.was | signal.counting
    seen = watch.anywhere(watch.anything)
    # A.3.1 d, f: the train is held at the previous signal, and the track between them is clear.
    held_behind = (
        signal.train_route
        & ~seen
        & any_of(
            station.leads(previous.legs) & station.signals[previous.signal].train_held
            for previous in area.previous
        )
    )
    # A.3.1 a, b: or it is held at this one.
    reported = only_if(station.table.electronic, (signal.train_held & signal.train_route) | held_behind)
    ended = ~signal.routed.was | reported

    # A.3.1 c, e, g, A.11: axle counters and points can show that nothing is coming.
    by_evidence.latch(on=armed & seen, off=ended | ~watch.anywhere(watch.anything, lingering=True))
    # A.3.1 f: once a track circuit has seen a train coming, clearing it proves nothing.
    for_good.latch(on=armed & watch.anywhere(watch.track_circuit), off=ended)
    # A.5: nor does ZSKU.
    for_good.latch(on=by_evidence & watch.anywhere(watch.reset, lingering=True))
    if not station.table.electronic:
        # Section 3: the flag is never cleared early. 3.1 c: without the longer area it is always set.
        for_good.latch(on=armed & (seen | only_if(area.too_short, signal.train_route)))
    signal.approach_locked.when(by_evidence | for_good)
    _delay(signal, by_evidence.falls, ended, station)


def _delay(signal: Signal, flag_cleared: Bit, ended: Bit, station: Station) -> None:
    """A.2 and A.3.2: the 22 s apply wherever a train may hold an authority that the station cannot see."""
    area = signal.entry.train_area
    lapsed = signal.latch("approach_lapsed")
    signal.delay_applies.when(signal.approach_locked | lapsed | any_of(map(station.leads, area.from_line)))
    still_locked = []
    for previous in area.previous:
        behind = station.signals[previous.signal]
        is_locked = _previous_route(previous, signal, station)
        still_locked.append(is_locked)
        signal.delay_applies.when(only_if(previous.area_reaches_line, is_locked & ~behind.train_stands))
        signal.delay_applies.when(is_locked & behind.approach_locked & (behind.permits | behind.counting))
        lapsed.latch(on=flag_cleared & is_locked & behind.counting.falls)
    lapsed.latch(off=ended | ~any_of(still_locked))


def _previous_route(previous: Previous, signal: Signal, station: Station) -> Bit:
    routes = station.signals[previous.signal].routes_of("VC")
    return any_of(
        route.set.was
        for route in routes
        if route.entry.end_signal == signal.name and set(previous.legs) <= set(route.entry.legs)
    )
