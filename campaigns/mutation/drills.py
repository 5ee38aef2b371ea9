"""Scenarios generated for a station: the everyday operations, for every route, point and post.

The proof shows that the logic allows nothing wrong. These show that it also does what it is asked to.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from stavedlo.proof.ways import Way, choices, curve_speeds, moved_with
from stavedlo.station.layout import Layout, Leg, Point, Post
from stavedlo.table.model import Table

Lines = Iterator[str]
_OK, _REFUSED = "expect reply OK", "expect reply REFUSED"
_CONFIRMED = ("expect reply CONFIRM", "ASDF", _OK)
_EMERGENCY = {"VC": "PN", "PC": "PP"}
_LONGEST_TIME = "wait 204"
_LOWER_LAMPS = {
    40: "yellow2",
    60: "yellow2 yellow_bar",
    80: "yellow2 green_bar",
    100: "yellow2 green_bar green_bar2",
}


def drills(layout: Layout, table: Table) -> list[list[str]]:
    """Each begins on a fresh board."""
    by_words: dict[str, list[Way]] = defaultdict(list)
    for way in (way for choice in choices(layout) for way in choice):
        by_words[f"{way.verb} {way.start.name} {way.target}"].append(way)
    flanks = {f"{route.kind} {route.words}": route.flank for route in table.routes}
    routes = [_Route(ways[0], flanks[words], layout) for words, ways in by_words.items() if len(ways) == 1]
    kinds: tuple[Callable[[_Route], Lines], ...] = (
        _Route.cancel,
        _Route.approach,
        _Route.passage,
        _Route.fault,
        _Route.refusal,
    )
    kinds += (_Route.emergency, _Route.late_approach, _Route.held_train)
    motors = [point for point in layout.points.values() if not point.key_lock]
    found = [
        *(kind(route) for kind in kinds for route in routes),
        *(lines for route in routes for lines in route.spoilt_passages()),
        *(lines for route in routes for lines in route.forced_emergencies()),
        *(route.against_call_on(other) for route in routes for other in routes),
        *(_counter(name) for name, section in layout.sections.items() if section.detection == "PCN"),
        *(_post(post) for post in layout.posts.values()),
        *(_point(point, layout) for point in motors),
    ]
    return [lines for lines in map(list, found) if lines]


class _Route:
    def __init__(self, way: Way, flank: list[Leg], layout: Layout) -> None:
        self._flank = flank
        self._way, self._layout, self._signal = way, layout, way.start.name
        self._sections, self._before = " ".join(way.sections), layout.section_beyond(way.start.behind)
        self._motors = [leg for leg in way.legs if not layout.points[leg.point].key_lock]
        self._shows = f"expect signal {self._signal} {'proceed' if way.is_train else 'shunt'}"
        self._stop = f"expect signal {self._signal} stop"

    def _is_detected(self, section: str | None) -> bool:
        return section is not None and self._layout.sections[section].detected

    def _set(self) -> Lines:
        way = self._way
        if way.line and self._layout.lines[way.line].consent:
            yield from (f"neighbour {way.line} grants", f"ZTS {way.line}", "wait 3")
        yield from (f"{way.verb} {self._signal} {way.target}", _OK, "wait 12", self._shows)

    def _again(self) -> Lines:
        """Nothing is left behind."""
        yield from (
            f"expect released {self._sections}",
            f"{self._way.verb} {self._signal} {self._way.target}",
            _OK,
        )
        yield from ("wait 12", self._shows)

    def _lamps(self) -> Lines:
        way, line_speed = self._way, self._layout.keys.speed
        if way.is_train and not way.start.keys.lamps:
            is_open = way.line and not self._layout.lines[way.line].next_signal
            limit = min([line_speed, *curve_speeds(way, self._layout)])
            lower = "" if limit == line_speed else _LOWER_LAMPS[min(100, limit // 20 * 20)]
            yield f"expect lamps {self._signal} {'green' if is_open else 'yellow'} {lower}"
        elif not way.is_train:
            yield f"expect lamps {self._signal} white"

    def cancel(self) -> Lines:
        name = self._signal
        yield from (*self._set(), *self._lamps(), f"DN {name}", _REFUSED)
        for section in self._way.sections:
            yield f"expect colour {section} {'green' if self._way.is_train else 'white'}"
        for leg in self._motors:
            yield from (f"S{leg.opposite.position} {leg.point}", _REFUSED)
        yield from (f"STUJ {name}", self._stop, f"DN {name}", _OK, self._shows)
        for section in filter(self._is_detected, self._way.to_be_passed[1:]):
            yield from (
                f"occupy {section}",
                self._stop,
                f"RC {name}",
                _REFUSED,
                f"vacate {section}",
                "wait 2",
            )
            yield from (self._stop, f"DN {name}", self._shows)
        yield from (
            f"RC {name}",
            _OK,
            self._stop,
            "wait 23" if self._is_all_seen() else _LONGEST_TIME,
            *self._again(),
        )

    def approach(self) -> Lines:
        if self._is_detected(self._before):
            name, timing = self._signal, self._layout.keys.timing
            delay = timing.etcs_delay if self._layout.keys.etcs else 0
            seconds = timing.train_cancel + delay if self._way.is_train else timing.shunt_cancel
            yield from (f"occupy {self._before}", *self._set(), f"RC {name}", _OK, f"DN {name}", _REFUSED)
            yield from (f"wait {seconds - 2}", f"expect locked {self._sections}", "wait 3", *self._again())
            # Figure 14: an occupation during the count ends it for good.
            for section in filter(self._is_detected, self._way.to_be_passed[-1:]):
                yield from (f"RC {name}", _OK, f"occupy {section}", f"vacate {section}", "wait 2")
                yield from (f"RC {name}", _REFUSED, f"DN {name}", _REFUSED)

    def _track(self) -> list[str]:
        """What a movement occupies in turn, from in front of the signal. Nothing if it cannot all be seen."""
        way = self._way
        on_line = self._layout.lines[way.line].open_sections[:1] if way.line else ()
        track = list(dict.fromkeys([self._before or "", *way.sections, *on_line]))
        is_seen = self._before and all(map(self._is_detected, track))
        return track if is_seen and track[-1] not in way.to_be_passed else []

    def spoilt_passages(self) -> Iterator[Lines]:
        """A faulty route is not released by a movement, wherever its fault lies."""
        track, name = self._track(), self._signal
        held = [leg for leg in (*self._motors, *self._flank) if not self._layout.points[leg.point].key_lock]
        faults = [[f"fail {leg.point}", f"mend {leg.point}"] for leg in held]
        faults += [[f"NUZ {section}", *_CONFIRMED] for section in self._way.sections]
        faults += [[f"RC {name}", _OK]] if self._way.to_be_passed else []
        run = [line for a, b in pairwise(track) for line in (f"occupy {b}", f"vacate {a}", "wait 1.5")]
        for fault in faults if track else []:
            ending = (f"expect locked {self._sections}", self._stop, f"RC {name}", _REFUSED)
            yield iter([f"occupy {track[0]}", *self._set(), *fault, *run, *ending])

    def passage(self) -> Lines:
        way, track = self._way, self._track()
        if not track:
            return
        yield from (f"occupy {track[0]}", *self._set(), f"occupy {track[1]}")
        yield self._stop if way.is_train else self._shows
        for index, section in enumerate(track[:-1]):
            yield from (f"occupy {track[index + 1]}", f"vacate {section}", "wait 1.5", self._stop)
            yield from [f"expect released {section}"] if index else []
            yield from [f"expect locked {track[index + 1]}"] if index + 2 < len(track) else []
        yield f"expect released {self._sections}"
        if all(self._layout.sections[name].detection == "PCN" for name in track):
            # The next route starts afresh: an occupation that is no entry leaves no trace.
            yield from (
                f"vacate {track[-1]}",
                "wait 3",
                *self._set(),
                f"occupy {track[1]}",
                f"vacate {track[1]}",
            )
            yield from ("wait 2", f"expect colour {track[1]} {'green' if way.is_train else 'white'}")

    def _is_all_seen(self) -> bool:
        return all(map(self._is_detected, [self._before, *self._layout.sections]))

    def late_approach(self) -> Lines:
        """A train that comes long after the signal went to Stop locks nothing."""
        if self._is_all_seen():
            yield from (*self._set(), f"STUJ {self._signal}", "wait 23", f"occupy {self._before}")
            yield from (f"RC {self._signal}", _OK, f"expect released {self._sections}")

    def held_train(self) -> Lines:
        if self._layout.keys.etcs and self._way.is_train and self._is_detected(self._before):
            for report in ("STOPPED", "STOPPING"):
                yield from (f"occupy {self._before}", *self._set(), f"RBC {self._signal} {report}", _REFUSED)
                yield from (f"RC {self._signal}", f"expect locked {self._sections}")
                yield from (f"RBC {self._signal} {report}", _OK, f"expect released {self._sections}")

    def against_call_on(self, other: "_Route") -> Lines:
        held, way = {*self._way.legs, *self._flank}, other._way
        is_possible = way.is_train and not any(leg.opposite in held for leg in way.legs)
        if is_possible and way.start != self._way.start and {*way.sections} & {*self._way.sections}:
            yield from (*self._set(), f"PN {way.start.name} {way.target}", *_CONFIRMED, self._stop)

    def fault(self) -> Lines:
        name = self._signal
        yield from self._set()
        for leg in self._motors[-1:]:
            yield from (f"fail {leg.point}", self._stop, f"mend {leg.point}", f"DN {name}", _REFUSED)
            yield from (f"RC {name}", _REFUSED)
        yield from (f"NUZ {self._sections}", *_CONFIRMED, self._stop, _LONGEST_TIME, *self._again())

    def refusal(self) -> Lines:
        way = self._way
        route, emergency = (
            f"{verb} {self._signal} {way.target}" for verb in (way.verb, _EMERGENCY[way.verb])
        )
        for section in filter(self._is_detected, way.to_be_passed):
            yield from (f"occupy {section}", route, _REFUSED, f"expect released {self._sections}")
            yield from (f"vacate {section}", "wait 2")
        for leg in self._motors:
            yield from (f"S{leg.opposite.position} {leg.point}", "wait 3", f"ZAV> {leg.point}", _OK)
            yield from (route, _REFUSED, f"expect released {self._sections}", emergency, _REFUSED)
            yield from (f"ZAV< {leg.point}", *_CONFIRMED)

    def forced_emergencies(self) -> Iterator[Lines]:
        """The console refuses a risky command before it asks for ASDF. The logic must refuse it too."""
        name = self._signal
        for leg in self._motors:
            locked_away = (f"S{leg.opposite.position} {leg.point}", "wait 3", f"ZAV> {leg.point}", _OK)
            order = f"scan {_EMERGENCY[self._way.verb]} {name} {self._way.target}"
            yield iter([*locked_away, order, f"RNZ {name}", _REFUSED, self._stop])

    def emergency(self) -> Lines:
        way, name = self._way, self._signal
        order = (f"{_EMERGENCY[way.verb]} {name} {way.target}", *_CONFIRMED, "wait 12")
        shows = f"expect signal {name} {'call-on' if way.is_train else 'stop'}"
        yield from (*order, shows, *(f"expect point {leg.point} {leg.position}" for leg in way.legs))
        yield from (f"STUJ {name}", self._stop, *order, shows, "wait 60")
        yield from (*order, shows, "wait 160", shows, "wait 20", self._stop)
        for leg in self._motors:
            yield from (f"S{leg.opposite.position} {leg.point}", _REFUSED)
        yield from (*order, f"RNZ {name}", *_CONFIRMED, self._stop, f"RNZ {name}", _REFUSED)
        for leg in self._motors:
            yield from (f"S{leg.opposite.position} {leg.point}", _OK, "wait 3")
            yield f"expect point {leg.point} {leg.opposite.position}"
        yield from self._set()


def _counter(section: str) -> Lines:
    pulse = f"expect output {section}.reset"
    yield from (
        f"ZSKU {section}",
        _REFUSED,
        f"occupy {section}",
        f"ZSKU {section}",
        *_CONFIRMED,
        f"{pulse} on",
    )
    yield from ("wait 0.2", f"{pulse} on", "wait 2", f"{pulse} off", f"expect colour {section} grey")


def _post(post: Post) -> Lines:
    active, first = f"expect output {post.name}.active", post.sections[0]
    given = (f"PST> {post.name}", _OK, "wait 5", f"{active} on", f"expect colour {first} blue")
    yield from (f"{active} off", *given)
    for leg in post.holds:
        yield from (
            f"expect point {leg.point} {leg.position}",
            f"S{leg.opposite.position} {leg.point}",
            _REFUSED,
        )
        yield from (f"fail {leg.point}", f"{active} off", f"mend {leg.point}", f"{active} on")
    for point in post.frees:
        for position, switch in (("-", f"{point}.local_minus"), ("+", f"{point}.local_plus")):
            yield from (f"S{position} {point}", _REFUSED, f"input {switch} on", "wait 3")
            yield from (f"expect point {point} {position}", f"input {switch} off")
    yield from (f"PST< {post.name}", _OK, f"{active} off", *given, f"occupy {first}")
    yield from (
        f"PST< {post.name}",
        _REFUSED,
        f"{active} on",
        f"NPST {post.name}",
        *_CONFIRMED,
        f"{active} off",
    )


def _point(point: Point, layout: Layout) -> Lines:
    name, section = point.name, point.section
    for position, drive in (("-", "minus"), ("+", "plus")):
        arrived = [f"expect point {moved} {position}" for moved in moved_with(name, layout)]
        arrived.append(f"expect output {name}.drive_{drive} off")
        yield from (f"ZAV> {name}", _OK, f"S{position} {name}", _REFUSED, f"NS{position} {name}", _REFUSED)
        yield from (f"ZAV< {name}", *_CONFIRMED, f"S{position} {name}", _OK)
        yield from (f"expect output {name}.drive_{drive} on", "wait 3", *arrived)
    if layout.sections[section].detected:
        yield from (f"occupy {section}", f"S- {name}", _REFUSED, f"NS- {name}", *_CONFIRMED, "wait 1")
        yield from (f"expect output {name}.drive_minus on", "wait 2")
        yield from (f"S+ {name}", _REFUSED)
        yield from (f"expect point {name} -", f"NS+ {name}", *_CONFIRMED, "wait 1")
        yield from (f"expect output {name}.drive_plus on", "wait 2", f"expect point {name} +")
        yield from (f"vacate {section}", "wait 2")
    yield from (f"fail {name}", f"S- {name}", f"wait {layout.keys.timing.point_timeout - 1}")
    yield from (f"expect output {name}.drive_minus on", "wait 2", f"expect output {name}.drive_minus off")
