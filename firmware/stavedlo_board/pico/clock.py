"""Time and the watchdog on the RP2040 and the RP2350."""

import gc
import sys
import time

import machine

from stavedlo_board.interfaces import Clock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# Twice the overrun that the controller reports by itself, and more than erasing a flash sector takes.
WATCHDOG_MS = 1000

# `machine` can neither stop the watchdog nor tell its bite from machine.reset(). Its registers can.
_WATCHDOG = 0x400D8000 if "RP2350" in getattr(sys.implementation, "_machine", "") else 0x40058000
_CONTROL_CLEAR, _ENABLE = 0x3000, 1 << 30
_REASON, _TIMER = 0x08, 1
# The boot ROM restarts by the same timer once MicroPython is installed. Only a program's own use of it
# leaves this word, as for the SDK's watchdog_enable_caused_reboot.
_SCRATCH4, _WAS_ENABLED = 0x1C, 0x6AB73121


class PicoClock(Clock):
    def __init__(self) -> None:
        self._watchdog: machine.WDT | None = None
        self.chore: Callable[[], None] | None = None
        """Is done at the end of each cycle, with the watchdog freshly fed."""

    def now_ms(self) -> int:
        return time.ticks_ms()  # type: ignore[attr-defined, no-any-return]

    def sleep_ms(self, duration_ms: int) -> None:
        time.sleep_ms(duration_ms)  # type: ignore[attr-defined]

    def collect_garbage(self) -> None:
        """MicroPython borrows from the heap for larger calls, so a full one is collected in mid-scan."""
        gc.collect()

    def feed_watchdog(self) -> None:
        """The first feeding starts it, so loading a large station may take as long as it needs."""
        if self._watchdog is None:
            self._watchdog = machine.WDT(timeout=WATCHDOG_MS)
        self._watchdog.feed()
        if self.chore:
            self.chore()


def stop_watchdog() -> None:
    machine.mem32[_WATCHDOG + _CONTROL_CLEAR] = _ENABLE
    machine.mem32[_WATCHDOG + _SCRATCH4] = 0  # The reason would outlast Ctrl-D.


def watchdog_has_bitten() -> bool:
    """Whether that is why the board last restarted."""
    by_timer = machine.mem32[_WATCHDOG + _REASON] & _TIMER
    return bool(by_timer and machine.mem32[_WATCHDOG + _SCRATCH4] == _WAS_ENABLED)
