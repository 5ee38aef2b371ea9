"""Runs the firmware one cycle at a time, in simulated time."""

from typing import Protocol, runtime_checkable

from stavedlo.protocol.aids import AidsState
from stavedlo_board.console import Console
from stavedlo_board.controller import Controller
from stavedlo_board.image import Image
from stavedlo_board.interfaces import TICKS_MASK, Clock, Field, Notebook, Port
from stavedlo_board.loop import Loop


class Processor(Protocol):
    """Something that runs the firmware: this Python, or MicroPython in the tests."""

    def cycle(self, typed: bytes) -> bytes:
        """Runs one cycle with `typed` arriving at the console, and returns what it printed."""

    def cells(self) -> bytes:
        """Channel A's."""


@runtime_checkable
class ShowsAids(Protocol):
    def aids_state(self) -> AidsState:
        """As WATCH would send it."""


class SimulatedClock(Clock):
    def __init__(self, start_ms: int = 0) -> None:
        self.time_ms = start_ms

    def now_ms(self) -> int:
        return self.time_ms & TICKS_MASK

    def sleep_ms(self, duration_ms: int) -> None:
        self.time_ms += duration_ms


class MemoryPort(Port):
    def __init__(self) -> None:
        self.typed, self.printed = bytearray(), bytearray()

    def read(self) -> int:
        return self.typed.pop(0) if self.typed else -1

    def write(self, data: bytes) -> int:
        self.printed += data
        return len(data)


class LocalProcessor:
    def __init__(self, image: Image, field: Field) -> None:
        self.clock, self.port, self.notebook = SimulatedClock(), MemoryPort(), Notebook()
        self.controller = Controller(image, field)
        self.console = Console(
            self.controller, self.port, self.clock, echo=False, colour=True, notebook=self.notebook
        )
        self.loop = Loop(self.controller, self.console, self.clock)

    def cycle(self, typed: bytes) -> bytes:
        self.port.typed += typed
        self.loop.cycle()
        printed = bytes(self.port.printed)
        self.port.printed.clear()
        return printed

    def cells(self) -> bytes:
        return bytes(self.controller.a.cells)

    def aids_state(self) -> AidsState:
        loaded = self.console.aids.loaded if self.console.aids else {}
        return AidsState.of({name: aid.rows() for name, aid in loaded.items()})
