"""The two red lights of a level crossing, which flash in turn while it is told to close."""

from stavedlo_board.io.part import Part
from stavedlo_board.io.pins import Pins

FLASH_MS = 1000


class Driver(Part):
    def __init__(self, pins: Pins, settings: "list[list[int]]") -> None:
        """Each is the cell that closes a crossing, and those of its lights."""
        super().__init__(pins)
        self._crossings = settings
        self._phase_ms = 0

    def step(self, elapsed_ms: int) -> None:
        cells = self.cells
        self._phase_ms = (self._phase_ms + elapsed_ms) % FLASH_MS
        turn = self._phase_ms * 2 // FLASH_MS
        for close, left, right in self._crossings:
            cells[left], cells[right] = cells[close] & turn, cells[close] & ~turn
