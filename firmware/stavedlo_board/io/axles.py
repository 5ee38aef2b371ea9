"""Counts axles into and out of sections.

A head is two sensors, so close that a wheel covers the first, then both, then the second, then neither.
Each of these is a quarter of a passage, and a wheel may stop or turn back after any of them. An axle is
counted when its four quarters are whole. Head h has the sides 2h and 2h + 1, each a sensor and a section.

Beside each count stands a check word, and the count is trusted only while the two add up to the seal. So a
restart, an impossible sequence and a flipped bit all end the same way: occupied until the section is reset.
"""

from array import array

from stavedlo_board.io.part import Part
from stavedlo_board.io.pins import Pins
from stavedlo_board.viper import micropython, ptr8, ptr16, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from stavedlo_board.console.orders import Job

# 200 axles a second are 40 edges a cycle. The rest is for a late cycle, and for sensors that chatter.
EDGES_A_CYCLE_MAX = 250
_SEAL = 0x5A5A5A
_PINS = 29


@micropython.viper
def _follow(
    side: int, covered: int, pins: ptr8, sections: ptr8, quarters: ptr8, counts: ptr32, touched: ptr8
) -> object:
    """Takes the head whose first side is `side` to what its sensors now show.

    `quarters` goes from 4 at rest up to 8 for an axle that has come from the first side, or down to 0.
    `counts` has each section's count at twice its number, and then its check word.
    """
    first, second = covered >> pins[side] & 1, covered >> pins[side + 1] & 1
    before = quarters[side]
    turn = (2 * second + (first ^ second) - before) & 3  # 1 is forwards, 3 backwards, 2 both sensors at once.
    if not turn:
        return None
    after = before + 2 - turn
    if turn == 2:
        after = 4 + ((before + 2) & 3)
    origin, goal = 2 * sections[side], 2 * sections[side + 1]
    if after < 4:
        origin, goal = 2 * sections[side + 1], 2 * sections[side]
    touched[origin >> 1] = touched[goal >> 1] = 1
    if turn == 2:
        counts[goal + 1] = 0 - counts[goal]
    # A wheel cannot come out of an empty section. That also shows sensors that do not overlap.
    if turn == 2 or (after != 4 and counts[origin] == 0):
        counts[origin + 1] = 0 - counts[origin]
    if after == 0 or after == 8:
        after = 4
        counts[origin] -= 1
        counts[origin + 1] += 1
        counts[goal] += 1
        counts[goal + 1] -= 1
    quarters[side] = after
    return None


@micropython.viper
def _note_wheels(cells: ptr8, sensors: ptr16, sections: ptr8, side: int, touched: ptr8) -> object:
    """A wheel that stands on a head is in both its sections."""
    while side:
        side -= 1
        if cells[sensors[side]]:
            touched[sections[side]] = touched[sections[side ^ 1]] = 1
    return None


@micropython.viper
def _judge(
    cells: ptr8, places: ptr16, at: int, counts: ptr32, touched: ptr8, held: ptr8, seal: int
) -> object:
    """`places` has each section's two cells, clear and reset. `touched` is read after the count, as an
    interrupt may come at any time."""
    while at:
        at -= 1
        reset = cells[places[2 * at + 1]]
        if reset > held[at] and not touched[at]:
            counts[2 * at] = 0
            counts[2 * at + 1] = seal
        held[at] = reset
        clear = int(counts[2 * at] == 0 and counts[2 * at + 1] == seal)
        if touched[at]:
            touched[at] = clear = 0
        cells[places[2 * at]] = clear
    return None


class Driver(Part):
    def __init__(self, pins: Pins, settings: "list[Any]") -> None:
        """One entry, of the sections and the sides. A section is its name and its two cells. A side is a
        pin, its level under a wheel, its cell, and a section's number: one past the last if not counted."""
        super().__init__(pins)
        sections, sides = settings[0]
        self._names: list[str] = [entry[0] for entry in sections]
        self._places = array("H", [cell for entry in sections for cell in entry[1:]])
        self._counts = array("i", [0, 0] * (len(sections) + 1))
        self._touched, self._held = bytearray(len(sections) + 1), bytearray(len(sections))
        self._pins, self._sections = bytearray(e[0] for e in sides), bytearray(e[3] for e in sides)
        self._sensors, self._quarters = array("H", [e[2] for e in sides]), bytearray([4] * len(sides))
        self._first_sides = bytearray(_PINS)
        self._inverted = sum((1 - level) << pin for pin, level, _, _ in sides)
        for side, pin in enumerate(self._pins):
            self._first_sides[pin] = side & ~1
        listener = self._on_edge
        for pin in self._pins:
            pins.hardware.watch(pin, listener, EDGES_A_CYCLE_MAX)

    @micropython.viper
    def _on_edge(self, pin: int, levels: int, now_us: int) -> object:
        side, covered = self._first_sides[pin], levels ^ int(self._inverted)
        return _follow(side, covered, self._pins, self._sections, self._quarters, self._counts, self._touched)

    def begin(self, lost: int) -> None:
        for side in range(len(self._pins) if lost else 0):
            if lost >> self._pins[side] & 1:
                self._give_up(side)
        _note_wheels(self.cells, self._sensors, self._sections, len(self._pins), self._touched)
        _judge(self.cells, self._places, len(self._held), self._counts, self._touched, self._held, _SEAL)

    def _give_up(self, side: int) -> None:
        self._quarters[side & ~1] = 4
        for section in range(2):
            at = 2 * self._sections[side ^ section]
            self._counts[at + 1] = -self._counts[at]

    def report(self, operands: "list[str]") -> "Job":
        """The console's AXLES. A count that is not trusted is a question mark."""
        yield "OK"
        for at, name in enumerate(self._names):
            count, check = self._counts[2 * at : 2 * at + 2]
            yield "  %s %s" % (name, count if count + check == _SEAL else "?")
