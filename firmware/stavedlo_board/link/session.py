"""Decides which of the neighbour's telegrams to believe, and for how long.

Each start of a station is a session with a random number. A telegram echoes the session and the time stamp
that its sender last heard from us. It was sent after that stamp, so our own clock bounds its age, and no
clock is shared. Whatever the transport does, the consent rules can rely on three things:

    fresh     what we believe was sent within AGE_MAX_MS, by a neighbour that had heard this very session;
    in order  it was sent no earlier than anything that we believed before;
    forward   once we have echoed a session, we believe nothing from the sessions before it.
"""

from stavedlo_board.interfaces import TICKS_MASK, ticks_between
from stavedlo_board.link.telegram import ECHOED_SESSION, ECHOED_STAMP, LEVELS, SEQUENCE, SESSION, STAMP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

# The way there and back takes up to three cycles. The rest lets a dozen telegrams in a row get lost.
AGE_MAX_MS = 1500


class Session:
    def __init__(self, number: int, now_ms: int) -> None:
        self.levels = 0
        """What the neighbour shows us; 0 while it is silent."""
        self._number, self._sequence, self._now_ms = number, 0, now_ms
        self._their_number = self._their_sequence = self._their_stamp = 0
        self._life_ms = 0  # Until `levels` is too old.
        self._known_ms = 0  # Since we began to echo their session, up to AGE_MAX_MS.

    def advance(self, now_ms: int) -> None:
        elapsed_ms = ticks_between(self._now_ms, now_ms)
        if not 0 <= elapsed_ms <= AGE_MAX_MS:
            elapsed_ms = AGE_MAX_MS
        self._now_ms = now_ms
        self._known_ms = min(self._known_ms + elapsed_ms, AGE_MAX_MS)
        self._life_ms = max(self._life_ms - elapsed_ms, 0)
        if not self._life_ms:
            self.levels = 0

    def hear(self, words: "array[int]") -> None:
        if words[SESSION] != self._their_number:
            # A restart, or a straggler from before one. Only an answer to what we send next tells which.
            if self._life_ms:
                return
            self._their_number, self._known_ms = words[SESSION], 0
        elif ticks_between(self._their_sequence, words[SEQUENCE]) <= 0:
            return
        self._their_sequence, self._their_stamp = words[SEQUENCE], words[STAMP]
        age_ms = ticks_between(words[ECHOED_STAMP], self._now_ms)
        if words[ECHOED_SESSION] == self._number and 0 <= age_ms < self._known_ms:
            self.levels, self._life_ms = words[LEVELS], AGE_MAX_MS - age_ms

    def tell(self, levels: int, words: "array[int]") -> None:
        self._sequence = self._sequence % TICKS_MASK + 1
        words[SESSION], words[SEQUENCE], words[STAMP] = self._number, self._sequence, self._now_ms
        words[ECHOED_SESSION], words[ECHOED_STAMP] = self._their_number, self._their_stamp
        words[LEVELS] = levels
