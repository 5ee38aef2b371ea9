"""The time of a simulated board: paused, real, or faster."""

import asyncio
import time
from collections.abc import Callable

from stavedlo_board.interfaces import CYCLE_MS

SPEEDS = (0, 1, 5, 20)
# No longer than this at a stretch, so that the browsers go on being served.
SLICE_SECONDS = 0.03
_CYCLE_SECONDS = CYCLE_MS / 1000
_CATCH_UP_SECONDS = 0.5


class Pace:
    def __init__(self, run_one_cycle: Callable[[], None]) -> None:
        self.speed = 1
        self._run_one_cycle = run_one_cycle

    async def run(self) -> None:
        due = time.monotonic()
        while True:
            began = time.monotonic()
            due = max(due, began - _CATCH_UP_SECONDS) if self.speed else began + _CYCLE_SECONDS
            while self.speed and due <= time.monotonic() < began + SLICE_SECONDS:
                due += _CYCLE_SECONDS / self.speed
                self._run_one_cycle()  # A lesson may pause here.
            await asyncio.sleep(max(0.005, due - time.monotonic()))
