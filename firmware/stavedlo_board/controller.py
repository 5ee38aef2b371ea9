"""The vital part of a cycle: read, scan A, scan B, compare, drive. Any fault latches the safe state."""

import sys

from stavedlo_board.channel import Channel
from stavedlo_board.image import Image
from stavedlo_board.interfaces import CYCLE_MS, Fault, Field, cause_of, ticks_between

# Later than this, a signal could have missed an occupation for too long.
OVERRUN_MS = 5 * CYCLE_MS
# A contact may change between the two readings, but not in this many cycles in a row.
DIFFERING_CYCLES_MAX = 5
# 54 and 108 flashes a minute both come round in 10 s.
_FLASH_ROUND_MS = 10_000
_NO_COMMAND = ()
# The one cause that is no fault. It stops the interlocking all the same, and a real fault takes its place.
TEST_MODE = "I/O test mode"


def fastest_channel() -> "type[Channel]":
    if sys.implementation.name == "micropython":
        return Channel
    from stavedlo_board.incremental_channel import IncrementalChannel

    return IncrementalChannel


class Controller:
    def __init__(self, image: Image, field: Field, channel: "type[Channel] | None" = None) -> None:
        channel = channel or fastest_channel()
        self.image, self.field = image, field
        self.a, self.b = channel(image, 0), channel(image, 1)
        self.fault = ""
        """Why the safe state is latched; empty while healthy."""
        self.command: tuple[int, ...] = _NO_COMMAND
        """For the next cycle: one command's number, or those of the sections of one NUZ."""
        self._doubts = bytearray(image.shape.inputs)
        self._last_ms = -1
        self._flash_ms = 0

    def cycle(self, now_ms: int) -> None:
        command, self.command = self.command, _NO_COMMAND
        if not self.fault:
            try:
                self._evaluate(now_ms, command)
                self.field.write(self.a.outputs, now_ms)
            except Exception as error:
                self.fail(error)
        if self.fault:
            self.field.shut_down(self.image.safe_outputs, now_ms)

    def fail(self, error: BaseException) -> None:
        """Latches the safe state until restart. The first cause is the one that is kept."""
        if self.fault in ("", TEST_MODE):
            self.fault = "an unknown fault"  # In case there is no memory left for the words.
            self.fault = cause_of(error)

    def _evaluate(self, now_ms: int, command: "tuple[int, ...]") -> None:
        a, b = self.a, self.b
        elapsed_ms = 0 if self._last_ms < 0 else ticks_between(self._last_ms, now_ms)
        self._last_ms = now_ms
        if not 0 <= elapsed_ms <= OVERRUN_MS:
            raise Fault("cycle overrun: %d ms since the last cycle" % elapsed_ms)

        if not a.program_is_sound():
            raise Fault("the program of channel A is corrupted")
        if not b.program_is_sound():
            raise Fault("the program of channel B is corrupted")

        self.field.read(a.reading)
        self.field.read(b.reading)
        doubtful = a.reconcile(b, self._doubts, DIFFERING_CYCLES_MAX)
        if doubtful >= 0:
            raise Fault("the two readings of %s go on differing" % self.image.catalogue["inputs"][doubtful])

        self._flash_ms = (self._flash_ms + elapsed_ms) % _FLASH_ROUND_MS
        quarter = self._flash_ms * 36 // _FLASH_ROUND_MS
        self._give(command, 1)
        a.evaluate(elapsed_ms, quarter >> 1 & 1, quarter & 1)
        b.evaluate(elapsed_ms, quarter >> 1 & 1, quarter & 1)
        disagreement = a.disagreement(b)
        if disagreement:
            raise Fault("channels A and B disagree in their " + disagreement)
        self._give(command, 0)

    def _give(self, command: "tuple[int, ...]", value: int) -> None:
        for number in command:
            self.a.give(number, value)
            self.b.give(number, value)
