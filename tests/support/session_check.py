"""Every way in which a faulty transport can treat one real `Session`, over a few seconds.

The neighbour sends a telegram at each tick, and restarts at any two of them. At each later tick any number of
those may arrive, in any order, again or never, and each may echo any stamp that we had sent by then. Our
own restart is a new `Session`, which then meets telegrams that echo the old one with any stamp at all.
"""

from itertools import combinations
from typing import NamedTuple

from stavedlo_board.interfaces import TICKS_MASK
from stavedlo_board.link import telegram
from stavedlo_board.link.session import AGE_MAX_MS

TICKS, TICK_MS = 9, AGE_MAX_MS // 4
OURS, OURS_BEFORE = 77, 76


def _wrapping(count):
    """Clocks and sequence numbers wrap in the middle of the run."""
    return count & TICKS_MASK


def _clock(tick):
    return _wrapping((tick - TICKS // 2) * TICK_MS)


class Sent(NamedTuple):
    tick: int
    session: int
    echoed_session: int
    echoed_tick: int

    def words(self, starts):
        words = [0] * telegram.WORDS
        words[telegram.SESSION], words[telegram.STAMP] = self.session, _clock(self.tick)
        words[telegram.SEQUENCE] = _wrapping(self.tick - starts[self.session - 1] - 2)
        words[telegram.ECHOED_SESSION] = self.echoed_session
        words[telegram.ECHOED_STAMP] = _clock(self.echoed_tick)
        words[telegram.LEVELS] = 2 * self.tick + 2 + (self.echoed_session != OURS)
        return words


class State(NamedTuple):
    attributes: tuple
    latest_believed: int
    latest_session_echoed: int


def _arrivals(tick, starts):
    for sent in range(tick):
        session = sum(start <= sent for start in starts)
        yield Sent(sent, session, OURS_BEFORE, tick - 1)
        yield from (Sent(sent, session, OURS, echoed) for echoed in range(sent + 1))


def _after(state, action, kind, tick, starts):
    """Raises AssertionError with the promise that the session has broken."""
    session = kind.__new__(kind)
    vars(session).update(state.attributes)
    action(session)
    believed, echoed = state.latest_believed, state.latest_session_echoed
    if session.levels:
        sent, is_for_another = divmod(session.levels - 2, 2)
        assert not is_for_another and (tick - sent) * TICK_MS <= AGE_MAX_MS, "fresh"
        assert sent >= believed, "in order"
        assert sum(start <= sent for start in starts) >= echoed, "forward"
        believed = sent
    return State(tuple(vars(session).items()), believed, echoed)


def _explore(kind, starts):
    states, count = {State(tuple(vars(kind(OURS, _clock(0))).items()), -1, 0)}, 0
    for tick in range(TICKS):
        now = _clock(tick)
        states = {_after(state, lambda s, now=now: s.advance(now), kind, tick, starts) for state in states}
        arrivals = [sent.words(starts) for sent in _arrivals(tick, starts)]
        waiting = list(states)
        while waiting:
            state = waiting.pop()
            for words in arrivals:
                after = _after(state, lambda s, words=words: s.hear(words), kind, tick, starts)
                if after not in states:
                    states.add(after)
                    waiting.append(after)
        count += len(states)
        states = {_told(state, kind, tick, starts) for state in states}
    return count, sum(state.latest_believed >= starts[-1] for state in states)


def _told(state, kind, tick, starts):
    words = [0] * telegram.WORDS
    after = _after(state, lambda session: session.tell(0, words), kind, tick, starts)
    return after._replace(
        latest_session_echoed=max(after.latest_session_echoed, words[telegram.ECHOED_SESSION])
    )


def check(kind):
    """How many states there were, and in how many the neighbour's last session had come to be believed."""
    results = [_explore(kind, (0, *restarts)) for restarts in combinations(range(1, TICKS + 1), 2)]
    return tuple(map(sum, zip(*results, strict=True)))
