"""When a section may be released without RC: by a movement's passage, by a reversal, or by NUZ."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.terms import NEVER, Past, Term, constant, since, some
from stavedlo.proof.ways import Way
from stavedlo.station.layout import Kind, Layout, Signal


class _Place(NamedTuple):
    """How a section stands in the route that locked it."""

    behind: str | None
    is_first: bool
    is_destination: bool
    ahead: tuple[str, ...]
    """The sections with detection that can show a movement to have gone on."""


def excuses(observer: Observer) -> dict[str, Term]:
    """For each section: it may be released in this cycle."""
    passage, reversal = _Passage(observer), _reversals(observer)
    return {
        name: passage.of(name) | reversal.get(name, NEVER) | _nuz_is_over(name, observer)
        for name in observer.layout.sections
    }


def _nuz_is_over(section: str, observer: Observer) -> Term:
    timing, locked = observer.timing, observer.locked(section)
    usual = timing.train_cancel + (timing.etcs_delay if observer.layout.keys.etcs else 0)
    ordered = since(observer.given("NUZ", section) & locked.was, during=locked.was)
    return observer.model.has_lasted(
        ordered, usual if timing.nuz is None else timing.nuz, section, "nuz_time"
    )


class _Passage:
    """A section goes when the one behind it has, it has been occupied and is clear, and the next is occupied.

    The destination goes with the section behind it.
    """

    def __init__(self, observer: Observer) -> None:
        self._observer = observer
        taken: dict[str, dict[_Place, list[Term]]] = defaultdict(lambda: defaultdict(list))
        for way in observer.ways:
            for name, place in _places(way, observer):
                taken[name][place].append(observer.taken[way])
        self._places = {
            name: {
                place: since(some(ways), during=observer.locked(name)).was for place, ways in places.items()
            }
            for name, places in taken.items()
        }
        self._holds_rear = {name: Past() for name in taken}
        self._left = {name: self._has_left(name) for name in taken}
        self._arrives = {name: self._rear_arrives(name) for name in taken}
        for name, holds_rear in self._holds_rear.items():
            holds_rear.follow((holds_rear | self._arrives[name]) & observer.locked(name))

    def of(self, section: str) -> Term:
        observer, causes = self._observer, [self._left.get(section, NEVER)]
        for place, is_so in self._places.get(section, {}).items():
            if place.is_destination and place.is_first:
                causes.append(is_so & self._visited(section) & observer.all_clear([place.behind]))
            elif place.is_destination:
                causes.append(is_so & self._arrives[section])
        return some(causes)

    def _visited(self, section: str) -> Term:
        locked = self._observer.locked(section).was
        return since(self._observer.occupied(section) & locked, during=locked)

    def _has_left(self, section: str) -> Term:
        observer, causes = self._observer, []
        for place, is_so in self._places[section].items():
            if not place.is_destination:
                in_order = constant(place.is_first) | self._holds_rear[section]
                went_on = constant(not place.ahead) | ~observer.all_clear(place.ahead)
                causes.append(is_so & in_order & went_on)
        was_there = self._visited(section) | constant(not observer.is_watched(section))
        return some(causes) & was_there & observer.all_clear([section])

    def _rear_arrives(self, section: str) -> Term:
        return some(
            is_so & self._left[place.behind] & self._observer.locked(place.behind).falls
            for place, is_so in self._places[section].items()
            if place.behind and not place.is_first
        )


def _places(way: Way, observer: Observer) -> Iterator[tuple[str, _Place]]:
    layout = observer.layout
    on_line = (
        [name for name in layout.lines[way.line].open_sections if name not in way.sections]
        if way.line
        else []
    )
    track = [*way.sections, *on_line[:1]]
    for index, name in enumerate(way.sections):
        behind = track[index - 1] if index else layout.section_beyond(way.start.behind)
        ahead = tuple(filter(observer.is_watched, track[index + 1 :]))[
            : 1 if observer.is_watched(name) else 2
        ]
        yield name, _Place(behind, not index, name not in way.to_be_passed, ahead)


def _reversals(observer: Observer) -> dict[str, Term]:
    """What lies behind a signal may go once a movement that it let out has cleared it (57261/2012-OAE)."""
    layout = observer.layout
    behind: dict[str, dict[str, None]] = defaultdict(dict)
    for way in observer.ways:
        for signal, passed in _opposing_signals(way, layout):
            for name in way.sections[passed:]:
                behind[name][signal.name] = None
    has_gone = {name: _has_turned_back(signal, observer) for name, signal in layout.signals.items()}
    result = {}
    for name, signals in behind.items():
        # Wagons may be left where a shunt route ends.
        ends_here = [observer.taken[way] for way in observer.ways if not way.is_train and way.target == name]
        is_empty = observer.all_clear([name]) | since(some(ends_here), during=observer.locked(name)).was
        result[name] = some(has_gone[signal] for signal in signals) & is_empty
    return result


def _opposing_signals(way: Way, layout: Layout) -> Iterator[tuple[Signal, int]]:
    """Those that the way passes or starts behind, each with how many of its sections lie beyond."""
    for entered in layout.plain_track(way.start.behind):
        if entered.node.kind is Kind.SIGNAL and (signal := layout.signal_facing(entered)):
            yield signal, 0
    passed: set[str] = set()
    for move in way.moves:
        if move.out.node.section:
            passed.add(move.out.node.section)
        elif signal := layout.signal_facing(move.out):
            yield signal, len(passed)


def _has_turned_back(signal: Signal, observer: Observer) -> Term:
    layout, is_off = observer.layout, observer.is_off[signal.name]
    before, beyond = layout.section_beyond(signal.behind), layout.section_beyond(signal.ahead)
    has_route = some(observer.is_set[way].was for way in observer.ways_from[signal.name])
    let_out = since(is_off & observer.occupied(before), during=has_route)
    return let_out.was & ~is_off & observer.occupied(beyond) & observer.all_clear([before])
