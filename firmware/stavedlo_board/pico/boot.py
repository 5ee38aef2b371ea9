"""From power-up to the cycle. The outputs are made safe before anything else is even loaded."""

import gc
import os
import struct

import micropython

from stavedlo_board.interfaces import CYCLE_MS, Clock, Port, cause_of
from stavedlo_board.io.pico import PicoHardware
from stavedlo_board.io.pins import Pins
from stavedlo_board.pico.clock import PicoClock, stop_watchdog, watchdog_has_bitten
from stavedlo_board.pico.usb_port import UsbPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from stavedlo_board.interfaces import Notebook
    from stavedlo_board.loop import Loop

_CTRL_C, _LF, _CR = 3, 10, 13
_BYTES_A_CYCLE = 32
_GAP_WORDS = 512
_GARBAGE_BYTES_MAX = 8192


def run(folder: str) -> None:
    """Returns to the REPL after Ctrl-C, with the outputs safe and the watchdog stopped."""
    port, clock, hardware = UsbPort(), PicoClock(), PicoHardware()
    try:
        try:
            _cycle_for_ever(load(folder, port, clock, hardware))
        except Exception as error:
            _stand_still(cause_of(error), port, clock)
    except KeyboardInterrupt:
        stop_watchdog()
        _uninterrupted(hardware.finish)


def load(folder: str, port: Port, clock: PicoClock, hardware: PicoHardware) -> "Loop":
    gc.collect()
    # MicroPython borrows a larger function's frame from the heap, and seeks room for it from the start.
    # A gap left there takes half a millisecond off each cycle.
    gap = [None] * _GAP_WORDS
    # Each program needs one unbroken piece of the heap, so half of it is kept out of everything else's way.
    room = [None] * (gc.mem_free() // 2 // struct.calcsize("P"))  # type: ignore[attr-defined]
    # Collecting often packs what stays together, and so leaves the free heap in large pieces.
    gc.threshold(_GARBAGE_BYTES_MAX)  # type: ignore[attr-defined]
    pins = Pins(open(folder + "/wiring", "rb"), hardware)

    from stavedlo_board.console import Console
    from stavedlo_board.controller import Controller
    from stavedlo_board.fault_log import FaultLog
    from stavedlo_board.image import Image
    from stavedlo_board.io.field import WiredField
    from stavedlo_board.io.verbs import add_verbs
    from stavedlo_board.loop import Loop
    from stavedlo_board.notebook import FileNotebook

    image = Image(open(folder + "/image", "rb"))
    field = WiredField(image, pins)
    gc.collect()
    room.clear()
    controller = Controller(image, field.with_extensions())
    # Beside the station's folder, so that the labels outlast flashing too.
    notebook: Notebook = FileNotebook(folder + "-labels")
    if hardware.edges:
        notebook = hardware.edges.guard(notebook, clock)
    console = Console(controller, port, clock, echo=True, colour=True, notebook=notebook)
    add_verbs(console, controller, field)
    fault_log = FaultLog(folder + "/fault")
    if not fault_log.previous and watchdog_has_bitten():
        fault_log.previous = "the watchdog restarted the board"
    gc.threshold(-1)  # type: ignore[attr-defined]
    loop = Loop(controller, console, clock, fault_log, is_proved="unproved" not in os.listdir(folder))
    gap.clear()
    return loop


def _cycle_for_ever(loop: "Loop") -> None:
    try:
        gc.collect()
        while True:
            loop.cycle()
    except BaseException as error:
        _uninterrupted(loop.stop, error)
        raise


def _uninterrupted(action: "Callable[..., None]", *arguments: object) -> None:
    """A second Ctrl-C must not cut the shutdown short."""
    micropython.kbd_intr(-1)
    try:
        action(*arguments)
    finally:
        micropython.kbd_intr(_CTRL_C)


def _stand_still(cause: str, port: Port, clock: Clock) -> None:
    """No console can run. Whoever connects later must still learn why, so this answers any line with it."""
    line = ("FAULT the station cannot run: %s\r\n" % cause).encode()
    try:
        from stavedlo_board.pico.in_czech import in_czech

        line += ("  %s\r\n" % in_czech(cause)).encode()
    except Exception:
        pass  # The memory or the flash may be what has failed.
    unsaid = line
    while True:
        clock.feed_watchdog()
        for _ in range(_BYTES_A_CYCLE):
            if port.read() in (_CR, _LF) and len(unsaid) < len(line):
                unsaid += line
        unsaid = unsaid[port.write(unsaid) :]
        clock.sleep_ms(CYCLE_MS)
