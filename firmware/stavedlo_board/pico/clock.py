"""Time and the watchdog on the RP2040 and the RP2350."""

import gc
import sys
import time

import machine

from stavedlo_board.interfaces import Clock

# Twice the overrun that the controller reports by itself, and more than erasing a flash sector takes.
WATCHDOG_MS = 1000

# `machine` can neither stop the watchdog nor tell its bite from machine.reset(). Its registers can.
_WATCHDOG = 0x400D8000 if "RP2350" in getattr(sys.implementation, "_machine", "") else 0x40058000
_CONTROL_CLEAR, _ENABLE = 0x3000, 1 << 30
_REASON, _TIMER = 0x08, 1


class PicoClock(Clock):
    def __init__(self) -> None:
        self._watchdog: machine.WDT | None = None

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


def stop_watchdog() -> None:
    machine.mem32[_WATCHDOG + _CONTROL_CLEAR] = _ENABLE


def watchdog_has_bitten() -> bool:
    """Whether that is why the board last restarted."""
    return bool(machine.mem32[_WATCHDOG + _REASON] & _TIMER)
