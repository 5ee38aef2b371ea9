"""The track side of a real board."""

from array import array

from stavedlo_board.image import Image
from stavedlo_board.interfaces import Fault, Field, ticks_between
from stavedlo_board.io import wiring
from stavedlo_board.io.kernels import combine
from stavedlo_board.io.pins import Pins
from stavedlo_board.kernels import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# One second, at two readings a cycle: long enough for a slow switch to change over.
DISAGREEING_READINGS_MAX = 20
BUTTONS, POINTS = "stavedlo_board.io.buttons", "stavedlo_board.io.points"
AXLES = "stavedlo_board.io.axles"


class WiredField(Field):
    def __init__(self, image: Image, pins: Pins) -> None:
        tables, pins.tables = pins.tables, None
        if tables["station"] != image.identity:
            raise Fault("the pinmap was compiled for another station; flash both again")
        self.image, self.pins = image, pins
        self.enable_cell: int = tables["enable"]
        self.simulated: dict[str, int] = tables["simulated"]
        self._steps = [wiring.load(module).Driver(pins, settings) for module, settings in tables["parts"]]
        self.parts: dict[str, Any] = {type(part).__module__: part for part in self._steps}
        self.tester: Callable[[int], bool] | None = None
        """Works the pins in place of the safe state, for as long as it returns True."""
        self._buttons = self.parts.get(BUTTONS)
        self._extensions = tables["extensions"]
        self._contacts, self._doubts = array("H", tables["contacts"]), bytearray(image.shape.inputs)
        self._trouble_at_start = "; ".join(sorted({trouble for trouble in pins.troubles if trouble}))
        self._last_ms = -1
        self._is_halted = self._has_begun = False

    def with_extensions(self) -> Field:
        """This field inside the wrappers that its pinmap asks for, such as links to neighbours."""
        field: Field = self
        for module, settings in self._extensions:
            field = wiring.load(module).extend(field, self.image, settings, self.pins.hardware)
        return field

    def read(self, inputs: bytearray) -> None:
        if self._trouble_at_start:
            raise Fault(self._trouble_at_start)
        self.pins.read()
        self.sense()
        doubts = self._doubts
        worst = combine(
            self.pins.cells, self._contacts, len(doubts), inputs, doubts, DISAGREEING_READINGS_MAX
        )
        if worst >= 0:
            raise Fault("the two contacts of %s go on disagreeing" % self.image.catalogue["inputs"][worst])

    def sense(self) -> None:
        """Adds to the levels that were just read. Both readings of a cycle get the same edges."""
        if not self._has_begun:
            self._has_begun = True
            lost = self.pins.hardware.catch_up()
            for part in self._steps:
                part.begin(lost)
        for part in self._steps:
            part.sense()

    def write(self, outputs: bytearray, now_ms: int) -> None:
        self.advance(outputs, now_ms)
        self.pins.cells[self.enable_cell] ^= 1
        self.pins.write()

    def shut_down(self, safe_outputs: bytearray, now_ms: int) -> None:
        if self.tester:
            self._is_halted = False
            if self.tester(now_ms):
                return
            self.tester = None
        is_first, self._is_halted = not self._is_halted, True
        self.pins.cells[self.enable_cell] = 0
        if is_first:
            self.halt()
        self.advance(safe_outputs, now_ms)
        self.pins.write_what_works(is_first)

    def halt(self) -> None:
        for part in self._steps:
            part.halt()

    def advance(self, outputs: bytearray, now_ms: int) -> None:
        """From the image's outputs to the cells of the pins."""
        elapsed_ms = 0 if self._last_ms < 0 else max(0, ticks_between(self._last_ms, now_ms))
        self._last_ms, self._has_begun = now_ms, False
        copy(outputs, self.pins.cells, self.image.shape.outputs, 0)
        for part in self._steps:
            part.step(elapsed_ms)

    def button(self) -> "str | None":
        return self._buttons.take() if self._buttons and not self.tester else None
