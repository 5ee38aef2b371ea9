"""The fixed cycle."""

from stavedlo_board.console import Console
from stavedlo_board.controller import Controller
from stavedlo_board.interfaces import CYCLE_MS, TICKS_MASK, Clock, ticks_between

# The console starts no new piece of work this close to the next cycle.
CONSOLE_MARGIN_MS = 30


class Loop:
    def __init__(self, controller: Controller, console: Console, clock: Clock) -> None:
        self.controller, self.console, self.clock = controller, console, clock
        self.late_cycles = 0
        self._due_ms = -1

    def cycle(self) -> None:
        """Waits until a cycle is due, and runs it."""
        clock = self.clock
        wait_ms = 0 if self._due_ms < 0 else ticks_between(clock.now_ms(), self._due_ms)
        if wait_ms > 0:
            clock.sleep_ms(wait_ms)
        start_ms = clock.now_ms()
        if self._due_ms < 0:
            self._due_ms = start_ms
        elif ticks_between(self._due_ms, start_ms) > CYCLE_MS // 10:
            # Missed cycles are not made up for: the timers count real time.
            self.late_cycles += 1
            self._due_ms = start_ms
        self._due_ms = self._after(CYCLE_MS)
        self.controller.cycle(start_ms)
        self.console.serve(start_ms, self._after(-CONSOLE_MARGIN_MS))
        clock.feed_watchdog()

    def _after(self, offset_ms: int) -> int:
        # Going by the distance to the wrap keeps the sum inside MicroPython's small integers.
        if offset_ms > TICKS_MASK - self._due_ms:
            return offset_ms - (TICKS_MASK - self._due_ms) - 1
        return (self._due_ms + offset_ms) & TICKS_MASK

    def run(self) -> None:
        """Cycles for ever. Whatever ends that, Ctrl-C included, the outputs are made safe first."""
        try:
            while True:
                self.cycle()
        except BaseException as error:
            self.controller.fail(error)
            self.controller.cycle(self.clock.now_ms())
            raise
