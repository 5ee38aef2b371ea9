"""The fixed cycle."""

from stavedlo_board.console import Console
from stavedlo_board.controller import TEST_MODE, Controller
from stavedlo_board.fault_log import FaultLog
from stavedlo_board.interfaces import CYCLE_MS, TICKS_MASK, Clock, ticks_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from stavedlo_board.console.orders import Job

# The console starts no new piece of work this close to the next cycle.
CONSOLE_MARGIN_MS = 30
LATE_MS = CYCLE_MS // 10
# A console that only keeps watch is done sooner than this.
_BUSY_MS = 3
# Collecting the garbage of a full Pico takes 13 ms.
_COLLECTING_MS = 18


def _later(time_ms: int, offset_ms: int) -> int:
    # Going by the distance to the wrap keeps the sum inside MicroPython's small integers.
    if offset_ms > TICKS_MASK - time_ms:
        return offset_ms - (TICKS_MASK - time_ms) - 1
    return (time_ms + offset_ms) & TICKS_MASK


class Loop:
    def __init__(
        self,
        controller: Controller,
        console: Console,
        clock: Clock,
        fault_log: "FaultLog | None" = None,
        is_proved: bool = True,
    ) -> None:
        self.controller, self.console, self.clock = controller, console, clock
        self.late_cycles = 0
        self.longest_ms = 0
        """From reading the inputs to having driven the outputs."""
        self._due_ms = -1
        self._fault_log, self._fault_kept = fault_log, False
        self._is_proved = is_proved
        console.verbs["HEALTH"] = self._health
        if not is_proved:
            console.outbox.line("NOTE " + console.words.message("unproved"))
        if fault_log and fault_log.previous:
            console.outbox.line("NOTE " + console.words.message("previous fault", fault_log.previous))

    def cycle(self) -> None:
        """Waits until a cycle is due, and runs it."""
        clock = self.clock
        start_ms = self._wait()
        self._due_ms = _later(self._due_ms, CYCLE_MS)
        self.controller.cycle(start_ms)
        driven_ms = clock.now_ms()
        taken_ms = ticks_between(start_ms, driven_ms)
        if taken_ms > self.longest_ms:
            self.longest_ms = taken_ms
        deadline_ms = _later(self._due_ms, -CONSOLE_MARGIN_MS)
        if self.controller.fault:
            self._keep_fault()
            # No signal waits for the next cycle now, and a stuck bus must not keep the cause from being told.
            deadline_ms = _later(clock.now_ms(), CYCLE_MS - CONSOLE_MARGIN_MS)
        self._serve(start_ms, deadline_ms)
        now_ms = clock.now_ms()
        if (
            ticks_between(driven_ms, now_ms) > _BUSY_MS
            and ticks_between(now_ms, self._due_ms) > _COLLECTING_MS
        ):
            clock.collect_garbage()
        clock.feed_watchdog()

    def _wait(self) -> int:
        now_ms = self.clock.now_ms()
        if self._due_ms < 0:
            self._due_ms = now_ms
        wait_ms = ticks_between(now_ms, self._due_ms)
        if wait_ms > 0:
            self.clock.sleep_ms(wait_ms)
            now_ms = self.clock.now_ms()
        if ticks_between(self._due_ms, now_ms) > LATE_MS:
            # Missed cycles are not made up for: the timers count real time.
            self.late_cycles += 1
            self._due_ms = now_ms
        return now_ms

    def _serve(self, now_ms: int, deadline_ms: int) -> None:
        self.console.serve(now_ms, deadline_ms)
        while self.console.outbox.is_waiting() and ticks_between(self.clock.now_ms(), deadline_ms) > 0:
            if not self.console.outbox.send():
                break

    def _keep_fault(self) -> None:
        if self._fault_log and not self._fault_kept and self.controller.fault != TEST_MODE:
            self._fault_kept = True
            self.clock.feed_watchdog()
            self._fault_log.keep(self.controller.fault)

    def _health(self, operands: "list[str]") -> "Job":
        message, fault = self.console.words.message, self.controller.fault
        yield "OK " + self.controller.image.identity
        yield "  %s; %s" % (
            message("longest cycle", self.longest_ms),
            message("late cycles", self.late_cycles),
        )
        if not self._is_proved:
            yield "  " + message("unproved")
        if self._fault_log and self._fault_log.previous:
            yield "  " + message("previous fault", self._fault_log.previous)
        if fault:
            yield "  FAULT " + message("safe state", fault)

    def run(self) -> None:
        """Cycles for ever. Whatever ends that, Ctrl-C included, the outputs are made safe first."""
        try:
            while True:
                self.cycle()
        except BaseException as error:
            self.stop(error)
            raise

    def stop(self, error: BaseException) -> None:
        """The last cycle: makes the outputs safe, and says why if the console still can."""
        self.controller.fail(error)
        self.controller.cycle(self.clock.now_ms())
        if isinstance(error, Exception):  # Being told to stop is no fault to remember.
            self._keep_fault()
        try:
            self.console.announcer.notice_changes()
            while self.console.outbox.send():
                pass
        except Exception:
            pass  # The console may be the very thing that failed; the caller has the first error.
