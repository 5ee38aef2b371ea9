"""This computer's own time."""

import time

from stavedlo_board.interfaces import TICKS_MASK, Clock


class RealClock(Clock):
    def now_ms(self) -> int:
        # On Windows, time.monotonic goes in steps of 16 ms, and cycles would seem late.
        return time.perf_counter_ns() // 1_000_000 & TICKS_MASK

    def sleep_ms(self, duration_ms: int) -> None:
        time.sleep(duration_ms / 1000)
