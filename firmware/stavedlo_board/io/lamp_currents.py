"""Turns a current sensor, which sees only a lit lamp, into the logic's input that a lamp is sound."""

from stavedlo_board.interfaces import Fault
from stavedlo_board.io.part import Part
from stavedlo_board.io.pins import Pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# A sensor may lag by a cycle. The count outlasts the dark half of a flash, so flashing lamps are proved too.
WRONG_READINGS_MAX = 3


class Driver(Part):
    """A lamp that has failed stays so until it draws current again. The logic goes on driving a red, so
    that mends by itself; it never again drives a failed proceed lamp, so that takes a restart."""

    def __init__(self, pins: Pins, settings: "list[Any]") -> None:
        """Each is a lamp's name, and the cells of its output, its sensor and its soundness."""
        super().__init__(pins)
        self._lamps = settings
        self._was_lit = bytearray(pins.cells[entry[1]] for entry in settings)
        self._dark, self._stray = bytearray(len(settings)), bytearray(len(settings))
        self._is_halted = False

    def step(self, elapsed_ms: int) -> None:
        cells = self.cells
        for index in range(0 if self._is_halted else len(self._lamps)):
            name, output, sensor, sound = self._lamps[index]
            if self._was_lit[index]:
                self._dark[index] = 0 if cells[sensor] else min(self._dark[index] + 1, WRONG_READINGS_MAX)
                cells[sound] = self._dark[index] < WRONG_READINGS_MAX
            else:
                self._stray[index] = self._stray[index] + 1 if cells[sensor] else 0
                if self._stray[index] == WRONG_READINGS_MAX:
                    raise Fault("lamp %s draws current while it should be out" % name)
            self._was_lit[index] = cells[output]

    def halt(self) -> None:
        self._is_halted = True
