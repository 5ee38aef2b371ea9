"""WATCH: streams the board's state to a panel or a bridge. docs/protocol.md describes the frames.

The console imports this only when somebody asks, so a board that nobody watches pays nothing for it.
"""

from array import array
from binascii import crc32, hexlify

from stavedlo_board.console.announcer import Announcer
from stavedlo_board.console.outbox import Outbox
from stavedlo_board.controller import Controller
from stavedlo_board.interfaces import CYCLE_MS
from stavedlo_board.viper import micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from stavedlo_board.aids import Aids

VERSION = "1"
MARK = "= "
FRAME_NUMBER_MAX = 9999
# A client that has gone must not leave the stream running into the next person's terminal.
LEASE_CYCLES = 5000 // CYCLE_MS
HEARTBEAT_CYCLES = 400 // CYCLE_MS
_BLOCK_BYTES = 32
_TIMES_A_LINE = 6


@micropython.viper
def _counting_before(times: ptr32, timer: int) -> int:
    """The last timer before this one that has time left, or -1. A timer holds its time + 1."""
    while timer:
        timer -= 1
        if times[timer] > 1:
            return timer
    return -1


class Watch:
    def __init__(self, controller: Controller, announcer: Announcer, outbox: Outbox) -> None:
        self._controller, self._announcer, self._outbox = controller, announcer, outbox
        self._packed = bytearray((controller.image.shape.cells + 7) // 8)
        self._sent, self._sent_readings = bytearray(self._packed), array("i", announcer.said)
        self._frame: Iterator[str] | None = None
        self._aids: Aids | None = None
        self._number = self._checksum = self._sent_timers = 0
        self._lease_cycles = self._quiet_cycles = 0
        self._wants_all, self._is_due, self._was_slow = True, False, False

    def obey(self, operands: "list[str]") -> bool:
        """False if these are not the operands of WATCH."""
        if operands == ["OFF"]:
            self._lease_cycles = 0
        elif operands in ([VERSION], [VERSION, "ALL"]):
            self._wants_all |= len(operands) > 1 or not self._lease_cycles
            self._lease_cycles = LEASE_CYCLES
        else:
            return False
        return True

    def tick(self, aids: "Aids | None") -> None:
        """Call once a cycle. After a frame that outlasted its cycle, commands get a cycle to themselves."""
        self._aids = aids
        self._is_due = self._lease_cycles > 0 and not self._was_slow and self._frame is None
        self._was_slow = self._frame is not None
        if self._lease_cycles:
            self._lease_cycles -= 1
            self._quiet_cycles += 1

    def step(self) -> bool:
        """Says one line. False when there is nothing more to say in this cycle."""
        try:
            return self._say()
        except MemoryError:
            # Being watched must never stop a station. The client sees a lost frame, or silence.
            self._frame, self._wants_all = None, True
            return False

    def _say(self) -> bool:
        if self._is_due:
            self._is_due = False
            self._begin()
        if self._frame is None:
            return False
        try:
            line = next(self._frame)
            self._checksum = crc32(line.encode(), self._checksum)
        except StopIteration:
            self._frame, self._quiet_cycles = None, 0
            line = "END %d %08x" % (self._number, self._checksum)
        self._outbox.line(MARK + line)
        return True

    def _begin(self) -> None:
        """Takes the whole moment at once, however many cycles it then needs to send it."""
        controller, readings = self._controller, self._announcer.said
        controller.a.copy_bits(self._packed)
        is_same = self._packed == self._sent and readings == self._sent_readings
        is_same = is_same and self._count_timers() == self._sent_timers
        is_same = is_same and not (self._aids and self._aids.have_changed())
        if is_same and not self._wants_all and self._quiet_cycles < HEARTBEAT_CYCLES:
            return
        self._number = 0 if self._wants_all else self._number % FRAME_NUMBER_MAX + 1
        self._checksum = crc32(controller.image.identity.encode())
        aids = self._aids.frame_lines(self._wants_all) if self._aids else []
        self._frame = self._lines(
            array("i", readings), self._times(), aids, controller.fault, self._wants_all
        )
        self._wants_all, self._sent_timers = False, self._count_timers()

    def _count_timers(self) -> int:
        times, count = self._controller.a.times, 0
        timer = len(times)
        while (timer := _counting_before(times, timer)) >= 0:
            count += 1
        return count

    def _times(self) -> "list[str]":
        times, found = self._controller.a.times, []
        timer = len(times)
        while (timer := _counting_before(times, timer)) >= 0:
            found.append("%d:%d" % (timer, times[timer] - 1))
        return found

    def _lines(
        self, readings: "array[int]", times: "list[str]", aids: "list[str]", fault: str, in_full: bool
    ) -> "Iterator[str]":
        packed, sent, bar = self._packed, self._sent, self._announcer.bar
        if in_full or packed != sent:
            for at in range(0, len(packed), _BLOCK_BYTES):
                block = packed[at : at + _BLOCK_BYTES]
                if in_full or block != sent[at : at + _BLOCK_BYTES]:
                    yield "CELLS %d %s" % (at, hexlify(block).decode())
            sent[:] = packed
        for signal in range(bar.count):
            reading = readings[signal]
            if in_full or reading != self._sent_readings[signal]:
                colour = "-" if not reading else "white" if reading & 4 else "yellow"
                yield "BAR %d %s %s" % (signal, colour, bar.line(signal, reading, False))
        self._sent_readings = readings
        for at in range(0, 0 if fault else len(times), _TIMES_A_LINE):
            yield "TIMES " + " ".join(times[at : at + _TIMES_A_LINE])
        yield from aids
        if fault:
            yield "FAULT " + " ".join(fault.split())
