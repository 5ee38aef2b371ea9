"""Reads a channel's cells as the operator sees them. It decides nothing: every bit is the board's."""

from functools import cache
from typing import Literal

from stavedlo_board.expressions import evaluate
from stavedlo_board.image import FAST_FLASH, SLOW_FLASH, Image
from stavedlo_board.names import fold

Colour = Literal["grey", "red", "green", "white", "turquoise", "blue", "yellow"]
LampMode = Literal["steady", "slow", "fast"]


class Indications:
    def __init__(self, image: Image) -> None:
        self.cells: bytes | bytearray = bytes(image.shape.cells)
        """Set this to channel A's cells after a scan."""
        self.record = cache(image.catalogue.get)
        self._count = image.shape.cells

    def facts(self, element: str) -> dict[str, list[int]]:
        facts: dict[str, list[int]] = self.record(f"element {fold(element)}")[2]
        return facts

    def holds(self, element: str, fact: str) -> bool:
        return bool(evaluate(self.facts(element).get(fact, [0]), self.cells, self._count)[0])

    def colour(self, section: str) -> Colour:
        """In the order of priority of TS 3/2008-Z 4.1.1."""
        if self.holds(section, "occupied"):
            return "turquoise" if self.holds(section, "block_fault") else "red"
        if self.holds(section, "locked"):
            if self.holds(section, "run_over"):
                return "turquoise"
            return "green" if self.holds(section, "for_train") else "white"
        if self.holds(section, "local"):
            return "blue"
        return "yellow" if self.holds(section, "guarded") else "grey"

    def lamp(self, signal: str, lamp: str) -> LampMode | None:
        """How a lamp burns, found by trying the flashers against its definition. None if it is out."""
        expression = self.facts(signal).get(lamp, [0])
        if expression[0] > 1:
            expression = self.record(str(expression[0] >> 1))[3]
        cells, lit = bytearray(self.cells), []
        for cells[SLOW_FLASH], cells[FAST_FLASH] in ((1, 0), (0, 1)):
            lit.append(evaluate(expression, cells, self._count)[0])
        return "steady" if all(lit) else "slow" if lit[0] else "fast" if lit[1] else None
