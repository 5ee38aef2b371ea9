"""Desk buttons, each of which types one command. One that is held down at start-up types nothing."""

from array import array

from stavedlo_board.io.kernels import note_presses
from stavedlo_board.io.part import Part
from stavedlo_board.io.pins import Pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Driver(Part):
    """Looking once a cycle is slower than any contact bounces."""

    def __init__(self, pins: Pins, settings: "list[Any]") -> None:
        """Each is a command, and the two cells that must both be 1."""
        super().__init__(pins)
        self._commands: list[str] = [entry[0] for entry in settings]
        self._contacts = array("H", [cell for entry in settings for cell in entry[1:]])
        self._held, self._presses = bytearray(b"\1" * len(settings)), bytearray(len(settings))
        self._any_press = 0

    def step(self, elapsed_ms: int) -> None:
        self._any_press = note_presses(self.cells, self._contacts, len(self._held), self._held, self._presses)

    def take(self) -> "str | None":
        if self._any_press:
            for index in range(len(self._presses)):
                if self._presses[index]:
                    self._presses[index] = 0
                    return self._commands[index]
            self._any_press = 0
        return None
