"""Sends S-COM frames from a timer's interrupt, which neither a scan nor the garbage collector delays."""

import time

import machine

from stavedlo_board.io.scom import BIT_MS, FRAME_BITS, FRAMES_TO_SETTLE, GAP_MS
from stavedlo_board.viper import micropython

_TICKS = FRAME_BITS + GAP_MS // BIT_MS


class Sender:
    def __init__(self, outputs: "dict[int, machine.Pin]") -> None:
        self._outputs = outputs
        self._pins: list[int] = []
        self._wanted: dict[int, int] = {}
        self._sending = [0] * 29
        self._tick = FRAME_BITS  # The gap comes first, as a decoder waits for one.
        try:
            self._timer = machine.Timer(period=BIT_MS, callback=self._on_tick, hard=True)
        except TypeError:
            raise OSError("S-COM needs MicroPython 1.26 or later")

    def repeat(self, pin: int, frame: int) -> None:
        self._wanted[pin] = frame
        if pin not in self._pins:
            self._sending[pin] = frame >> FRAME_BITS  # It joins in with the next frame.
            self._pins.append(pin)

    @micropython.viper
    def _on_tick(self, timer: object) -> object:
        tick = int(self._tick)
        for pin in self._pins:
            if tick == 0:
                self._sending[pin] = self._wanted[pin]
            self._outputs[pin].value(int(self._sending[pin]) >> tick & 1)
        self._tick = tick + 1 if tick + 1 < int(_TICKS) else 0
        return None

    def finish(self) -> None:
        time.sleep_ms(FRAMES_TO_SETTLE * _TICKS * BIT_MS)  # type: ignore[attr-defined]
