"""What the cycle needs from the world. Each board and the simulator bring their own of each."""

CYCLE_MS = 100
TICKS_MASK = (1 << 30) - 1
TRAIN_NUMBER_MAX = 999_999


def ticks_between(earlier_ms: int, later_ms: int) -> int:
    """A signed difference that survives the wrap at 2**30, and never leaves MicroPython's small ints."""
    difference = (later_ms - earlier_ms) & TICKS_MASK
    return difference if difference <= TICKS_MASK >> 1 else difference - TICKS_MASK - 1


class Fault(Exception):
    """Latches the safe state. Its one argument is the cause, as the operator will read it."""


def cause_of(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt):
        return "stopped by Ctrl-C"
    if isinstance(error, MemoryError):
        return "the board has run out of memory"
    if isinstance(error, Fault):
        return str(error) or repr(error)
    return repr(error) + (", from a damaged image or a bug" if isinstance(error, Exception) else "")


class Field:
    """The track side: one byte, 0 or 1, for each input and output, in the image's order."""

    def read(self, inputs: bytearray) -> None:
        """Takes a fresh reading. Called once for each channel. 0 is always the restrictive value."""
        raise NotImplementedError

    def write(self, outputs: bytearray, now_ms: int) -> None:
        """Drives the outputs on which both channels agree. Called once in every healthy cycle."""
        raise NotImplementedError

    def shut_down(self, safe_outputs: bytearray, now_ms: int) -> None:
        """Called in place of `write` in every cycle after a fault. Does what it still can."""
        raise NotImplementedError

    def button(self) -> "str | None":
        """The console command of a desk button that was just pressed."""
        return None

    def announce(self, line: str, number: int) -> None:
        """Tells the station beyond a line which train is coming; 0 that it has turned back. Not vital."""


class Notebook:
    """Where the operator's labels outlast a restart. This one does so only if it is handed on."""

    _data = b""

    def read(self) -> bytes:
        return self._data

    def write(self, data: bytes) -> None:
        """May raise OSError."""
        self._data = data


class Port:
    """The console's byte stream. Neither method may wait."""

    def read(self) -> int:
        """The next byte, or -1."""
        raise NotImplementedError

    def write(self, data: bytes) -> int:
        """Sends what fits, and returns how many bytes that was."""
        raise NotImplementedError


class Clock:
    """Time, and the watchdog that guards it."""

    def now_ms(self) -> int:
        """Monotonic, wrapping at 2**30."""
        raise NotImplementedError

    def sleep_ms(self, duration_ms: int) -> None:
        raise NotImplementedError

    def collect_garbage(self) -> None:
        """Called when the console has been at work and there is time to spare."""

    def feed_watchdog(self) -> None:
        """Called once a cycle, also in the safe state."""
