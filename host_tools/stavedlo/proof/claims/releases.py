"""When a section may be released without RC: by a movement's passage, by a reversal, or by NUZ."""

from collections import defaultdict

from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.claims.reversals import reversal_excuses
from stavedlo.proof.terms import ALWAYS, NEVER, Past, Term, constant, since, some
from stavedlo.proof.ways import Way


def excuses(observer: Observer) -> dict[str, Term]:
    """For each section: it may be released in this cycle."""
    passage = _Passage(observer)
    reversal = reversal_excuses(observer, passage.holds_rear)
    return {
        name: passage.of(name) | reversal.get(name, NEVER) | _nuz_is_over(name, observer)
        for name in observer.layout.sections
    }


def _nuz_is_over(section: str, observer: Observer) -> Term:
    locked = observer.locked(section)
    ordered = since(observer.given("NUZ", section) & locked.was, during=locked.was)
    observer.name(section, "nuz_given", ordered)
    return observer.model.has_lasted(ordered, observer.nuz_seconds, section, "nuz_time")


class _Passage:
    """A section goes when the one behind it has, and the movement has been seen to go on from it.

    That is, it read clear for clear_delay while the movement was seen elsewhere. One without detection
    waits its tail_time instead. The destination goes with the section behind it.
    """

    def __init__(self, observer: Observer) -> None:
        self._observer = observer
        self._through = observer.ways_through
        self._visited = {
            name: observer.name(name, "visited", self._since_locked(observer.occupied(name), name))
            for name in self._through
        }
        watched = filter(observer.is_watched, self._through)
        self._sees_something = some(~observer.reads_clear(name) for name in watched)
        self._in_turn = {name: Past() for name in self._through}
        self._left = {name: self._has_left(name) for name in self._through}
        self._arrives = {name: self._rear_arrives(name) for name in self._through}
        for name, in_turn in self._in_turn.items():
            is_first = some(observer.taken[way] for way in self._through[name] if way.sections[0] == name)
            goes_on = (in_turn | self._arrives[name]) & observer.locked(name).was
            in_turn.follow(observer.name(name, "in_turn", is_first | goes_on))

    def of(self, section: str) -> Term:
        observer, layout = self._observer, self._observer.layout
        ending = [way for way in self._through[section] if section not in way.to_be_passed]
        causes = [self._left[section], self._was_locked_by(ending, section) & self._arrives[section]]
        for way in (way for way in ending if len(way.sections) == 1):
            has_left = observer.all_clear([layout.section_beyond(way.start.behind)])
            causes.append(observer.is_set[way].was & self._visited[section] & has_left)
        return some(causes)

    def holds_rear(self, section: str) -> Term:
        """The movement has come into it, and all behind it is released."""
        was_there = self._visited[section] | constant(not self._observer.is_watched(section))
        return self._in_turn[section] & was_there

    def _was_locked_by(self, ways: list[Way], section: str) -> Term:
        observer, numbers = self._observer, " ".join(str(self._through[section].index(way)) for way in ways)
        locked_for = since(some(observer.taken[way] for way in ways), during=observer.locked(section))
        return observer.name(section, f"locked_for {numbers}", locked_for).was

    def _since_locked(self, event: Term, section: str) -> Term:
        locked = self._observer.locked(section).was
        return since(event & locked, during=locked)

    def _has_left(self, section: str) -> Term:
        observer, by_witness = self._observer, defaultdict(list)
        for way in self._through[section]:
            if section in way.to_be_passed:
                by_witness[witness(way, section, observer)].append(way)
        model, locked = observer.model, observer.locked(section).was
        went_on = some(
            self._was_locked_by(ways, section)
            & (
                observer.name(section, f"seen {ahead}", self._since_locked(observer.occupied(ahead), section))
                if ahead
                else ALWAYS
            )
            for ahead, ways in by_witness.items()
        )
        if not observer.is_watched(section):
            tail_time = observer.layout.sections[section].tail_time
            return self.holds_rear(section) & model.has_lasted(went_on, tail_time, section, "tail_time")
        leaves = observer.reads_clear(section) & (self._sees_something | constant(None in by_witness))
        if delay := observer.timing.clear_delay:
            leaves = model.has_lasted(leaves, delay, section, "passage_time")
        for name in (name for name in by_witness if name and observer.layout.sections[name].tail_time):
            # It may see only one spot.
            leaves |= observer.reads_clear(section) & observer.occupied(section) & ~observer.reads_clear(name)
        has_left = observer.name(
            section, "has_left", since(leaves & locked, during=observer.reads_clear(section) & locked)
        )
        return self.holds_rear(section) & observer.all_clear([section]) & went_on & has_left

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


def witness(way: Way, section: str, observer: Observer) -> str | None:
    """The first section ahead whose detection can show a movement to have gone on."""
    on_line = observer.layout.lines[way.line].open_sections if way.line else ()
    track = list(dict.fromkeys([*way.sections, *on_line]))[: len(way.sections) + 1]
    return next(filter(observer.is_watched, track[track.index(section) + 1 :]), None)
