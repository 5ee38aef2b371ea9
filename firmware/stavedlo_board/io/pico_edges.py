"""A Pico's pin interrupts. Each pin has a ration of them, so that a noisy wire cannot hold up the cycle.

Looking up an attribute takes a handler 3 µs and a buffer 2 µs, so it keeps all it needs in one of each.
"""

from array import array
from time import ticks_us  # type: ignore[attr-defined]

from machine import Pin, mem32

from stavedlo_board.interfaces import Notebook
from stavedlo_board.io.kernels import lowest_bit
from stavedlo_board.io.pico import GPIO_IN
from stavedlo_board.viper import micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from stavedlo_board.io.hardware import Listener
    from stavedlo_board.pico.clock import PicoClock

_PINS, _LISTENERS_MAX = 29, 2
# Two seconds without an edge: no train is crossing a head.
_QUIET_CYCLES = 20


@micropython.viper
def _renew(ledger: ptr32, pin: int) -> int:
    """For all pins below `pin`. Returns those that were lost, and bit 29 if any has stirred."""
    found = 0
    while pin:
        pin -= 1
        if ledger[2 * pin]:
            ledger[2 * pin] = 0
            found |= 1 << 29
        if ledger[2 * pin + 1]:
            ledger[2 * pin + 1] = 0
            found |= 1 << pin
    return found


class _Watch:
    def __init__(
        self, ledger: "array[int]", pin: int, ration: int, pins: int, told_at: int, listener: "Listener"
    ) -> None:
        self._pin, self._needs = Pin(pin), (ledger, 2 * pin, ration, pins, told_at, listener)
        self._handler = self._on_edge  # Binding a method allocates.
        self.arm()

    def arm(self) -> None:
        ledger, _, _, _, told_at, _ = self._needs
        ledger[told_at] = -1  # What the listener was last told may no longer hold.
        self._pin.irq(self._handler, hard=True)

    @micropython.viper
    def _on_edge(self, pin: object) -> object:
        """When several pins change at once, the first handler tells the listener of them all."""
        words, spent_at, ration, pins, told_at, listener = self._needs
        ledger, at = ptr32(words), int(spent_at)  # type: ignore[operator]
        ledger[at] += 1
        if ledger[at] > int(ration):
            ledger[at + 1] = 1
            pin.irq(None)  # type: ignore[attr-defined]
        levels, at = int(mem32[GPIO_IN]) & int(pins), int(told_at)
        if levels != ledger[at]:
            ledger[at] = levels
            listener(levels, ticks_us())
        return None


class Edges:
    def __init__(self) -> None:
        self.ledger = array("i", [0] * (2 * _PINS + _LISTENERS_MAX))
        """For each pin, its edges in this cycle and whether any were lost. Then for each listener, the
        levels that it was last told."""
        self.quiet_cycles = self._listeners = 0
        self._watches: dict[int, _Watch] = {}

    def watch(self, pins: int, listener: "Listener", edges_max: int) -> None:
        told_at = 2 * _PINS + self._listeners
        self._listeners += 1
        for pin in range(_PINS):
            if pins >> pin & 1:
                self._watches[pin] = _Watch(self.ledger, pin, edges_max, pins, told_at, listener)

    def renew(self) -> int:
        """Gives every pin a new ration, and returns those that had run out."""
        found = _renew(self.ledger, _PINS)
        self.quiet_cycles = 0 if found else min(self.quiet_cycles + 1, _QUIET_CYCLES)
        lost = waiting = found & (1 << _PINS) - 1
        while waiting:
            self._watches[lowest_bit(waiting)].arm()
            waiting &= waiting - 1
        return lost

    def guard(self, notebook: Notebook, clock: "PicoClock") -> Notebook:
        patient = _PatientNotebook(notebook, self)
        clock.chore = patient.keep_when_quiet
        return patient


class _PatientNotebook(Notebook):
    """No interrupt is taken while the flash is written. So this waits until the pins are quiet, and a pin
    that has stirred all the same counts as having lost edges."""

    def __init__(self, notebook: Notebook, edges: Edges) -> None:
        self._notebook, self._edges = notebook, edges
        self._unkept: bytes | None = None

    def read(self) -> bytes:
        return self._notebook.read() if self._unkept is None else self._unkept

    def write(self, data: bytes) -> None:
        self._unkept = data
        ledger, spent_at = self._edges.ledger, range(0, 2 * _PINS, 2)
        if self._edges.quiet_cycles == _QUIET_CYCLES and not any(ledger[at] for at in spent_at):
            self._unkept = None
            try:
                self._notebook.write(data)
            finally:
                for at in spent_at:
                    ledger[at + 1] |= ledger[at]

    def keep_when_quiet(self) -> None:
        if self._unkept is not None and self._edges.quiet_cycles == _QUIET_CYCLES:
            try:
                self.write(self._unkept)
            except OSError:
                pass  # Whoever wrote it has had their answer, and the text holds until the restart.
