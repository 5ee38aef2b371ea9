"""When a section may be released without RC: by a movement's passage, by a reversal, or by NUZ."""

from collections import defaultdict
from collections.abc import Iterator

from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.terms import NEVER, Past, Term, constant, since, some
from stavedlo.proof.ways import Way
from stavedlo.station.layout import Kind, Layout, Signal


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
        self._through: dict[str, list[Way]] = {
            name: [way for way in observer.ways if name in way.sections] for name in observer.layout.sections
        }
        self._visited = {
            name: since(observer.occupied(name) & observer.locked(name).was, during=observer.locked(name).was)
            for name in self._through
        }
        self._in_turn = {name: Past() for name in self._through}
        self._left = {name: self._has_left(name) for name in self._through}
        self._arrives = {name: self._rear_arrives(name) for name in self._through}
        for name, in_turn in self._in_turn.items():
            is_first = some(observer.taken[way] for way in self._through[name] if way.sections[0] == name)
            in_turn.follow(is_first | ((in_turn | self._arrives[name]) & observer.locked(name).was))

    def of(self, section: str) -> Term:
        observer, layout = self._observer, self._observer.layout
        ending = [way for way in self._through[section] if section not in way.to_be_passed]
        causes = [self._left[section], self._was_locked_by(ending, section) & self._arrives[section]]
        for way in (way for way in ending if len(way.sections) == 1):
            has_left = observer.all_clear([layout.section_beyond(way.start.behind)])
            causes.append(observer.is_set[way].was & self._visited[section] & has_left)
        return some(causes)

    def _was_locked_by(self, ways: list[Way], section: str) -> Term:
        return since(
            some(self._observer.taken[way] for way in ways), during=self._observer.locked(section)
        ).was

    def _has_left(self, section: str) -> Term:
        observer, by_witnesses = self._observer, defaultdict(list)
        for way in self._through[section]:
            if section in way.to_be_passed:
                by_witnesses[_witnesses(way, section, observer)].append(way)
        went_on = some(
            self._was_locked_by(ways, section) & (constant(not ahead) | ~observer.all_clear(ahead))
            for ahead, ways in by_witnesses.items()
        )
        was_there = self._visited[section] | constant(not observer.is_watched(section))
        return self._in_turn[section] & was_there & observer.all_clear([section]) & went_on

    def _rear_arrives(self, section: str) -> Term:
        by_behind = defaultdict(list)
        for way in self._through[section]:
            index = way.sections.index(section)
            by_behind[
                way.sections[index - 1] if index else self._observer.layout.section_beyond(way.start.behind)
            ].append(way)
        return some(
            self._was_locked_by(ways, section) & self._left[behind] & self._observer.locked(behind).falls
            for behind, ways in by_behind.items()
            if behind
        )


def _witnesses(way: Way, section: str, observer: Observer) -> tuple[str, ...]:
    """The sections ahead whose detection can show a movement to have gone on."""
    on_line = observer.layout.lines[way.line].open_sections if way.line else ()
    track = list(dict.fromkeys([*way.sections, *on_line]))[: len(way.sections) + 1]
    ahead = tuple(filter(observer.is_watched, track[track.index(section) + 1 :]))
    return ahead[: 1 if observer.is_watched(section) else 2]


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
        may_hold_wagons = any(not way.is_train and way.target == name for way in observer.ways)
        is_empty = observer.all_clear([name]) | constant(may_hold_wagons)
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
    ways = observer.ways_from[signal.name]
    # A signal may have been about to show in the cycle in which its route went.
    may_show = is_off | some(observer.is_set[way].falls for way in ways)
    let_out = since(
        may_show & observer.occupied(before), during=some(observer.is_set[way].was for way in ways)
    )
    return let_out.was & ~is_off & observer.occupied(beyond) & observer.all_clear([before])
