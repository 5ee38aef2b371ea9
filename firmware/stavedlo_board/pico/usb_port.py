"""The console's port on MicroPython's standard streams, which on a Pico are its USB serial port."""

import select
import sys

from stavedlo_board.interfaces import Port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# About 6 ms of writing, well inside the margin that the console leaves before the next cycle.
_BYTES_A_WRITE_MAX = 64
# The alias that clears bits of the USB controller's INTE, which is the same on the RP2040 and the RP2350.
_INTERRUPTS_CLEAR, _SUSPEND = 0x50113090, 1 << 14


class UsbPort(Port):
    def __init__(self) -> None:
        self._input: Any = sys.stdin.buffer
        self._output: Any = sys.stdout.buffer
        self._readable = _poller(self._input, select.POLLIN)
        self._writable = _poller(self._output, select.POLLOUT)
        self._byte = bytearray(1)
        if sys.platform == "rp2":
            _overlook_suspension()

    def read(self) -> int:
        for _ in self._readable(0):
            if self._input.readinto(self._byte):
                return self._byte[0]
        return -1

    def write(self, data: bytes) -> int:
        """Polling promises room for one byte only, and a write of more could then block for 500 ms."""
        writable, output = self._writable, self._output
        count = min(len(data), _BYTES_A_WRITE_MAX)
        for at in range(count):
            for _ in writable(0):
                output.write(data, at, 1)
                break
            else:
                return at
        return count


def _overlook_suspension() -> None:
    """A computer that goes to sleep suspends the port without closing it. If MicroPython hears of that, its
    poll promises room for ever, and each write to the full queue blocks for 500 ms. Unaware, it takes the
    computer for one that does not read, and polls truly."""
    import machine

    machine.mem32[_INTERRUPTS_CLEAR] = _SUSPEND


def _poller(stream: object, event: int) -> "Any":
    poll: Any = select.poll()
    poll.register(stream, event)
    poll.ipoll(0)  # Unlike `poll`, it allocates only the first time.
    return poll.ipoll
