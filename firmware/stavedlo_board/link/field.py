"""A track side whose lines lead to running neighbours: `LINE.our_*` goes out, `LINE.their_*` comes in."""

import os

from stavedlo_board.image import Image
from stavedlo_board.interfaces import TICKS_MASK, Clock, Field
from stavedlo_board.link.session import Session
from stavedlo_board.link.telegram import (
    FORMAT,
    LEVELS,
    NUMBER_FORMAT,
    RECEIVER,
    SENDER,
    SEQUENCE,
    SESSION,
    THIS_FORMAT,
    Telegram,
)

# From bit 0 of a telegram's levels up.
LEVEL_NAMES = ("alive", "request", "grant", "refusal", "clear", "40", "60", "80", "100", "line", "block")
# Five telegrams: a backlog is caught up with, and noise cannot stretch a cycle far.
BYTES_A_CYCLE_MAX = 450
# A train's number is not acknowledged, so it is sent again and again for a while.
_NUMBER_CYCLES, _NUMBER_EVERY = 30, 3


class Transport:
    """May lose, repeat, delay, reorder and corrupt. Neither method may wait or raise."""

    def receive(self, into: bytearray) -> int:
        """Fills the buffer with what has arrived, and returns how many bytes that was."""
        raise NotImplementedError

    def send(self, line: bytearray) -> None:
        raise NotImplementedError


def _places(names: "list[str]", prefix: str) -> "list[tuple[int, int]]":
    """The bit and the index of each level that this station has."""
    levels = enumerate(prefix + level for level in LEVEL_NAMES)
    return [(bit, names.index(name)) for bit, name in levels if name in names]


class Link:
    """Our end of one line. `ours` and `theirs` are the identities of its two ends."""

    def __init__(
        self, image: Image, line: str, ours: int, theirs: int, transport: Transport, clock: Clock
    ) -> None:
        self._ours, self._theirs, self._transport, self._clock = ours, theirs, transport, clock
        self._inputs = _places(image.catalogue["inputs"], line + ".their_")
        self._outputs = _places(image.catalogue["outputs"], line + ".our_")
        # 0 is what a station echoes before it has heard anyone.
        self._session = Session(int.from_bytes(os.urandom(4), "big") % TICKS_MASK + 1, clock.now_ms())
        self._heard, self._told = Telegram(), Telegram()
        self._chunk = bytearray(BYTES_A_CYCLE_MAX)
        self.line = line
        self.coming = -1
        """The number that the neighbour has announced, until it is taken from here."""
        self._number = self._number_count = self._number_cycles = self._heard_session = self._heard_count = 0
        words = self._told.words
        words[FORMAT], words[SENDER], words[RECEIVER] = THIS_FORMAT, ours, theirs

    def listen(self) -> None:
        heard = self._heard
        at, end = 0, self._transport.receive(self._chunk)
        self._session.advance(self._clock.now_ms())
        while at < end:
            at = heard.take(self._chunk, at, end)
            if heard.is_sound() and self._is_for_us():
                self._session.hear(heard.words)
            elif heard.is_sound(NUMBER_FORMAT) and self._is_for_us():
                self._hear_number()

    def _is_for_us(self) -> bool:
        return self._heard.words[SENDER] == self._theirs and self._heard.words[RECEIVER] == self._ours

    def _hear_number(self) -> None:
        words = self._heard.words
        if words[SESSION] != self._heard_session or words[SEQUENCE] > self._heard_count:
            self._heard_session, self._heard_count = words[SESSION], words[SEQUENCE]
            self.coming = words[LEVELS]

    def announce(self, number: int) -> None:
        self._number, self._number_cycles = number, _NUMBER_CYCLES
        self._number_count += 1

    def show(self, inputs: bytearray) -> None:
        levels = self._session.levels
        for bit, index in self._inputs:
            inputs[index] = levels >> bit & 1

    def tell(self, outputs: bytearray) -> None:
        levels = 0
        for bit, index in self._outputs:
            levels |= outputs[index] << bit
        self._session.tell(levels, self._told.words)
        self._transport.send(self._told.spell())
        if self._number_cycles:
            if not self._number_cycles % _NUMBER_EVERY:
                words = self._told.words
                words[FORMAT], words[SEQUENCE], words[LEVELS] = (
                    NUMBER_FORMAT,
                    self._number_count,
                    self._number,
                )
                self._transport.send(self._told.spell())
                words[FORMAT] = THIS_FORMAT
            self._number_cycles -= 1


class LinkedField(Field):
    def __init__(self, inner: Field, links: "list[Link]") -> None:
        self._inner, self._links = inner, links
        self._has_listened = False

    def read(self, inputs: bytearray) -> None:
        self._inner.read(inputs)
        for link in self._links:
            # A telegram that came between the two readings would make them differ.
            if not self._has_listened:
                link.listen()
            link.show(inputs)
        self._has_listened = True

    def write(self, outputs: bytearray, now_ms: int) -> None:
        self._inner.write(outputs, now_ms)
        self._tell(outputs)

    def shut_down(self, safe_outputs: bytearray, now_ms: int) -> None:
        self._inner.shut_down(safe_outputs, now_ms)
        self._tell(safe_outputs)

    def _tell(self, outputs: bytearray) -> None:
        self._has_listened = False
        for link in self._links:
            link.tell(outputs)

    def button(self) -> "str | None":
        for link in self._links:
            if link.coming >= 0:
                number, link.coming = link.coming, -1
                return "@=link VLAK %s %s" % (link.line, number or "-")
        return self._inner.button()

    def announce(self, line: str, number: int) -> None:
        self._inner.announce(line, number)
        for link in self._links:
            if link.line == line:
                link.announce(number)
