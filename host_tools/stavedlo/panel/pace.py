"""The time of simulated boards: paused, real, or faster."""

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
    def __init__(self) -> None:
        self.speed = 1
        self.steps: list[Callable[[], None]] = []
        """Each runs one cycle of one board."""
        self._is_running = False

    async def run(self) -> None:
        """Of the boards that share it, the first to call this keeps the time for all."""
        if self._is_running:
            await asyncio.Future()
        self._is_running, due = True, time.monotonic()
        while True:
            began = time.monotonic()
            due = max(due, began - _CATCH_UP_SECONDS) if self.speed else began + _CYCLE_SECONDS
            while due <= time.monotonic() < began + SLICE_SECONDS:
                for step in self.steps:
                    step()
                due += _CYCLE_SECONDS / self.speed
            await asyncio.sleep(max(0.005, due - time.monotonic()))
