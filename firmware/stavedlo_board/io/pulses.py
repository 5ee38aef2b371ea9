"""Catches what a pin of the board does between two readings, and shows it in both readings of a cycle.

Each pin is watched for one level: that of an occupation, of a contact that opens, of a button that is down.
"""

from array import array

from stavedlo_board.io.part import Part
from stavedlo_board.io.pins import Pins
from stavedlo_board.viper import micropython, ptr8, ptr16, ptr32

# Half of the 1 ms that is promised, as each edge is heard a little late. Track power induces shorter spikes.
WIDTH_US_MIN = 500
# More than a contact bounces.
EDGES_A_CYCLE_MAX = 40
_PINS = 29


@micropython.viper
def _note(began_us: ptr32, caught: ptr8, pins: int, amiss: int, now_us: int, width_us_min: int) -> object:
    """`amiss` has a 1 for each of the pins that is not at its level. `began_us` is 0 between pulses."""
    pin = 0
    while pins >> pin:
        if (pins ^ amiss) >> pin & 1:
            if not began_us[pin]:
                began_us[pin] = now_us | 1
        elif began_us[pin]:
            if ((now_us | 1) - began_us[pin]) & 0x3FFFFFFF >= width_us_min:
                caught[pin] = 1
            began_us[pin] = 0
        pin += 1
    return None


@micropython.viper
def _take(caught: ptr8, pin: int) -> int:
    """Of all pins below `pin`. It clears only what it has seen, as an interrupt may come at any time."""
    taken = 0
    while pin:
        pin -= 1
        if caught[pin]:
            caught[pin] = 0
            taken |= 1 << pin
    return taken


@micropython.viper
def _show(taken: int, pin_cells: ptr16, buttons: int, cells: ptr8) -> object:
    pin = 0
    while taken >> pin:
        if taken >> pin & 1:
            cells[pin_cells[pin]] = buttons >> pin & 1
        pin += 1
    return None


class Driver(Part):
    def __init__(self, pins: Pins, settings: "list[list[int]]") -> None:
        """Each is a pin, its level in a pulse, its cell, and whether it is a button. A pulse makes a
        button's cell 1, and any other 0."""
        super().__init__(pins)
        self._caught, self._pin_cells = bytearray(_PINS), array("H", [0] * _PINS)
        self._buttons = self._taken = watched = levels = 0
        for pin, level, cell, is_button in settings:
            watched |= 1 << pin
            levels |= level << pin
            self._buttons |= is_button << pin
            self._pin_cells[pin] = cell
        self._restrictive = watched & ~self._buttons
        self._needs = array("i", [0] * _PINS), self._caught, watched, levels
        pins.hardware.watch(watched, self._on_edge, EDGES_A_CYCLE_MAX)

    @micropython.viper
    def _on_edge(self, levels: int, now_us: int) -> object:
        began_us, caught, pins, sought = self._needs
        return _note(began_us, caught, pins, levels ^ int(sought), now_us, WIDTH_US_MIN)

    def begin(self, lost: int) -> None:
        self._taken = _take(self._caught, _PINS) | lost & self._restrictive

    def sense(self) -> None:
        if self._taken:
            _show(self._taken, self._pin_cells, self._buttons, self.cells)
