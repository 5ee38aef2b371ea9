"""Counts axles into and out of sections.

A head is two sensors, so close that a wheel covers the first, then both, then the second, then neither.
Each of these is a quarter of a passage, and a wheel may stop or turn back after any of them. An axle is
counted when its four quarters are whole.

Beside each count stands a check word, and the count is trusted only while the two add up to the seal. So a
restart, an impossible sequence and a flipped bit all end the same way: occupied until the section is reset.

An interrupt pays for every buffer that it uses, so there are only two, each a row of records:

    heads   5 bytes: the pins of its two sensors, where their two sections are in `counts`, and its quarters.
            Those go from 4 at rest up to 8 for an axle that comes from the first section, or down to 0
    counts  3 words: a section's axles, its check word, and whether a wheel has touched it in this cycle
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


@micropython.viper
def _follow(covered: int, heads: ptr8, at: int, counts: ptr32) -> object:
    """Takes each head before byte `at` to what its sensors now show."""
    while at:
        at -= 5
        first, second, before = covered >> heads[at] & 1, covered >> heads[at + 1] & 1, heads[at + 4]
        turn = (2 * second + (first ^ second) - before) & 3  # 1 forwards, 3 back, 2 both sensors at once.
        if not turn:
            continue
        after = before + 2 - turn
        if turn == 2:
            after = 4 + ((before + 2) & 3)
        origin, goal = heads[at + 2], heads[at + 3]
        if after < 4:
            origin, goal = heads[at + 3], heads[at + 2]
        counts[origin + 2] = counts[goal + 2] = 1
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
        heads[at + 4] = after
    return None


@micropython.viper
def _review(cells: ptr8, sensors: ptr16, lost: int, heads: ptr8, head: int, counts: ptr32) -> object:
    """A wheel that stands on a head is in both its sections. A head that has lost an edge spoils both."""
    while head:
        head -= 1
        at = 5 * head
        one, another = heads[at + 2], heads[at + 3]
        if cells[sensors[2 * head]] | cells[sensors[2 * head + 1]]:
            counts[one + 2] = counts[another + 2] = 1
        if (lost >> heads[at] | lost >> heads[at + 1]) & 1:
            heads[at + 4] = 4
            counts[one + 1] = 0 - counts[one]
            counts[another + 1] = 0 - counts[another]
    return None


@micropython.viper
def _judge(cells: ptr8, places: ptr16, held: ptr8, section: int, counts: ptr32, seal: int) -> object:
    """`places` has each section's two cells, clear and reset. Its touch is read after its count, as an
    interrupt may come at any time."""
    while section:
        section -= 1
        at, reset = 3 * section, cells[places[2 * section + 1]]
        if reset > held[section] and not counts[at + 2]:
            counts[at] = 0
            counts[at + 1] = seal
        held[section] = reset
        clear = int(counts[at] == 0 and counts[at + 1] == seal)
        if counts[at + 2]:
            counts[at + 2] = clear = 0
        cells[places[2 * section]] = clear
    return None


class Driver(Part):
    def __init__(self, pins: Pins, settings: "list[Any]") -> None:
        """One entry, of the sections and the sensors. A section is its name and its two cells. A sensor is
        a pin, its level under a wheel, its cell, and its section's number: one past the last if not counted.
        Each head's two follow each other."""
        super().__init__(pins)
        sections, sensors = settings[0]
        self._names: list[str] = [entry[0] for entry in sections]
        self._places = array("H", [cell for entry in sections for cell in entry[1:]])
        self._sensors, self._held = array("H", [entry[2] for entry in sensors]), bytearray(len(sections))
        self._counts, self._heads = array("i", [0, 0, 0] * (len(sections) + 1)), bytearray()
        for first, second in zip(sensors[::2], sensors[1::2]):
            self._heads.extend(bytes((first[0], second[0], 3 * first[3], 3 * second[3], 4)))
        inverted = sum((1 - entry[1]) << entry[0] for entry in sensors)
        self._needs = inverted, self._heads, len(self._heads), self._counts
        pins.hardware.watch(sum(1 << entry[0] for entry in sensors), self._on_edge, EDGES_A_CYCLE_MAX)

    @micropython.viper
    def _on_edge(self, levels: int, now_us: object) -> object:
        inverted, heads, end, counts = self._needs
        return _follow(levels ^ int(inverted), heads, end, counts)

    def begin(self, lost: int) -> None:
        _review(self.cells, self._sensors, lost, self._heads, len(self._sensors) // 2, self._counts)
        _judge(self.cells, self._places, self._held, len(self._held), self._counts, _SEAL)

    def report(self, operands: "list[str]") -> "Job":
        """The console's AXLES. A count that is not trusted is a question mark."""
        yield "OK"
        for at, name in enumerate(self._names):
            count, check = self._counts[3 * at : 3 * at + 2]
            yield "  %s %s" % (name, count if count + check == _SEAL else "?")
