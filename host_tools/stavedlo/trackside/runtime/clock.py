"""This computer's own time."""

import time

from stavedlo_board.interfaces import TICKS_MASK, Clock


class RealClock(Clock):
    def now_ms(self) -> int:
        return time.monotonic_ns() // 1_000_000 & TICKS_MASK

    def sleep_ms(self, duration_ms: int) -> None:
        time.sleep(duration_ms / 1000)
