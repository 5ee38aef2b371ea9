"""Sections with several detectors. Such a section is clear only while all of them say so."""

from array import array

from stavedlo_board.interfaces import Fault
from stavedlo_board.io.field import DISAGREEING_READINGS_MAX
from stavedlo_board.io.kernels import combine
from stavedlo_board.io.part import Part
from stavedlo_board.io.pins import Pins
from stavedlo_board.viper import micropython, ptr8, ptr16

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


@micropython.viper
def _join(readings: ptr8, sections: ptr16, count: int, cells: ptr8) -> object:
    for at in range(count):
        cells[sections[at]] = 1
    for at in range(count):
        cells[sections[at]] = cells[sections[at]] & readings[at]
    return None


class Driver(Part):
    def __init__(self, pins: Pins, settings: "list[Any]") -> None:
        """Each is one detector: the name and the cell of its section's input, and its two contacts."""
        super().__init__(pins)
        self._names: list[str] = [entry[0] for entry in settings]
        self._sections = array("H", [entry[1] for entry in settings])
        self._contacts = array("H", [cell for entry in settings for cell in entry[2:]])
        self._readings, self._doubts = bytearray(len(settings)), bytearray(len(settings))
        self._is_halted = False

    def sense(self) -> None:
        readings, count = self._readings, len(self._readings)
        worst = combine(self.cells, self._contacts, count, readings, self._doubts, DISAGREEING_READINGS_MAX)
        _join(readings, self._sections, count, self.cells)
        if worst >= 0 and not self._is_halted:
            raise Fault("the two contacts of %s go on disagreeing" % self._names[worst])

    def halt(self) -> None:
        self._is_halted = True
