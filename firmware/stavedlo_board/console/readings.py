"""Reads every top-bar time and every notice in each cycle. Interpreted, that would take milliseconds.

A reading is one small integer, so that watching for a change allocates nothing. It is 0 without a time.
Else it is seconds times 8, plus 4 if counting, plus the time's number from 1. A notice's is 0 or 1.
"""

from array import array

from stavedlo_board.controller import Controller
from stavedlo_board.viper import micropython, ptr8, ptr32


@micropython.viper
def _read(table: ptr32, end: int, cells: ptr8, timers: ptr32, readings: ptr32, count: int) -> object:
    """For each time, `table` has: the literal that shows it, where the next time starts, its reading's place,
    its number, and the literal that it counts. Then for each part: the literal that includes it, its timer,
    the cell that runs that, and its whole milliseconds. A timer holds its time + 1, or 0 at rest."""
    while count:
        count -= 1
        readings[count] = 0
    at = 0
    while at < end:
        if cells[table[at] >> 1] != table[at] & 1 and not readings[table[at + 2]]:
            left_ms, part = 0, at + 5
            while part < table[at + 1]:
                if cells[table[part] >> 1] != table[part] & 1:
                    time = timers[table[part + 1]]
                    left_ms += time - 1 if time and cells[table[part + 2]] else table[part + 3]
                part += 4
            counting = cells[table[at + 4] >> 1] ^ table[at + 4] & 1
            readings[table[at + 2]] = (left_ms + 999) // 1000 << 3 | counting << 2 | table[at + 3]
        at = table[at + 1]
    return None


class Readings:
    def __init__(self, controller: Controller, notices: "array[int]") -> None:
        self._controller = controller
        table: list[int] = []
        bars, cells = controller.image.catalogue["bars"], controller.image.shape.cells
        # A notice is a time without parts, which never counts.
        bars += [[["", token % (2 * cells), 0]] for token in notices]
        for place, times in enumerate(bars):
            for number, time in enumerate(times, 1):
                parts: list[int] = []
                for at in range(3, len(time), 2):
                    parts += (time[at], time[at + 1]) + controller.a.timer(time[at + 1])
                table += [time[1], len(table) + 5 + len(parts), place, number, time[2]] + parts
        self._table = array("i", table)
        self.now = array("i", [0] * len(bars))
        """For each signal, then for each notice."""

    def take(self) -> None:
        """After a fault, all are 0."""
        channel, end = self._controller.a, 0 if self._controller.fault else len(self._table)
        _read(self._table, end, channel.cells, channel.times, self.now, len(self.now))
