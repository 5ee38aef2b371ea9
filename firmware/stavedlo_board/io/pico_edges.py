"""A Pico's pin interrupts. Each pin has a ration of them, so that a noisy wire cannot hold up the cycle."""

import time

import machine

from stavedlo_board.interfaces import Notebook
from stavedlo_board.io.kernels import lowest_bit
from stavedlo_board.io.pico import GPIO_IN
from stavedlo_board.viper import micropython, ptr8

TYPE_CHECKING = False
if TYPE_CHECKING:
    from stavedlo_board.io.hardware import Listener
    from stavedlo_board.pico.clock import PicoClock

_PINS = 29
# Two seconds without an edge: no train is crossing a head.
_QUIET_CYCLES = 20


@micropython.viper
def _spend(spent: ptr8, lost: ptr8, pin: int, ration: int) -> bool:
    if spent[pin] < ration:
        spent[pin] += 1
        return True
    lost[pin] = 1
    return False


@micropython.viper
def _renew(spent: ptr8, lost: ptr8, pin: int) -> int:
    """For all pins below `pin`. Returns those that were lost."""
    found = 0
    while pin:
        pin -= 1
        spent[pin] = 0
        if lost[pin]:
            lost[pin] = 0
            found |= 1 << pin
    return found


class _Watch:
    def __init__(self, edges: "Edges", pin: int, listener: "Listener", ration: int) -> None:
        self._edges, self._pin, self._listener, self._ration = edges, pin, listener, ration
        self._handler = self._on_edge  # Binding a method allocates.
        self.arm()

    def arm(self) -> None:
        machine.Pin(self._pin).irq(self._handler, hard=True)

    @micropython.viper
    def _on_edge(self, pin: object) -> object:
        if _spend(self._edges.spent, self._edges.lost, self._pin, self._ration):
            self._listener(self._pin, machine.mem32[GPIO_IN], time.ticks_us())  # type: ignore[attr-defined]
        else:
            pin.irq(None)  # type: ignore[attr-defined]
        return None


class Edges:
    def __init__(self) -> None:
        self.spent, self.lost = bytearray(_PINS), bytearray(_PINS)
        self._watches: dict[int, _Watch] = {}
        self.quiet_cycles = 0

    def watch(self, pin: int, listener: "Listener", edges_max: int) -> None:
        self._watches[pin] = _Watch(self, pin, listener, edges_max)

    def renew(self) -> int:
        """Gives every pin a new ration, and returns those that had run out."""
        self.quiet_cycles = 0 if any(self.spent) else min(self.quiet_cycles + 1, _QUIET_CYCLES)
        lost = waiting = _renew(self.spent, self.lost, _PINS)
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
        edges = self._edges
        if edges.quiet_cycles == _QUIET_CYCLES and not any(edges.spent):
            self._unkept = None
            try:
                self._notebook.write(data)
            finally:
                for pin in range(_PINS):
                    edges.lost[pin] |= edges.spent[pin] > 0

    def keep_when_quiet(self) -> None:
        if self._unkept is not None:
            try:
                self.write(self._unkept)
            except OSError:
                pass  # Whoever wrote it has had their answer, and the text holds until the restart.
