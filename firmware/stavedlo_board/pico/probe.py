"""Takes the place of main.py for `stavedlo bench`. The emulator reads its figures straight from the RAM."""

import gc
import time
from array import array

import uctypes

from stavedlo_board.io.pico import PicoHardware
from stavedlo_board.pico.boot import load
from stavedlo_board.pico.clock import PicoClock, stop_watchdog
from stavedlo_board.pico.usb_port import UsbPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from stavedlo_board.loop import Loop

_time: "Any" = time
_gc: "Any" = gc


class _Stopwatch(PicoClock):
    woke_us = 0

    def sleep_ms(self, duration_ms: int) -> None:
        super().sleep_ms(duration_ms)
        self.woke_us = _time.ticks_us()


def run(folder: str) -> "Loop":
    """Until Ctrl-C. The record holds the cycles so far, and of the last one its start, the time to the
    console's turn and to its end, all in microseconds, and the bytes in use on the heap."""
    clock, record = _Stopwatch(), array("i", [0] * 5)
    loop = load(folder, UsbPort(), clock, PicoHardware())
    serve, channel = loop.console.serve, loop.controller.a

    def note_and_serve(now_ms: int, deadline_ms: int) -> None:
        record[2] = _time.ticks_diff(_time.ticks_us(), clock.woke_us)
        serve(now_ms, deadline_ms)

    loop.console.serve = note_and_serve  # type: ignore[method-assign]
    print("PROBE", *[uctypes.addressof(buffer) for buffer in (record, channel.outputs, channel.cells)])
    gc.collect()
    try:
        while True:
            clock.woke_us = _time.ticks_us()
            loop.cycle()
            record[3] = _time.ticks_diff(_time.ticks_us(), clock.woke_us)
            record[1], record[4] = clock.woke_us, _gc.mem_alloc()
            record[0] += 1
    except KeyboardInterrupt:
        stop_watchdog()
    gc.collect()
    print("HEAP", _gc.mem_free())
    return loop
