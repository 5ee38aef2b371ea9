"""Point machines. None does anything until the logic first drives it, so nothing moves at start-up."""

from array import array

from stavedlo_board.interfaces import CYCLE_MS
from stavedlo_board.io.kernels import next_awake
from stavedlo_board.io.part import Part
from stavedlo_board.io.pins import Pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PLUS, MINUS, NEITHER = 0, 1, -1
# A coil cools, and a capacitor discharge unit charges, before the next pulse.
COIL_REST_MS = 1000
# A servo gets pulses for this long after its stroke. Without them it holds by friction, and does not buzz.
SERVO_SETTLE_MS = 500
_LONG_AGO_MS = 1 << 20


class Machine:
    """By itself it drives nothing, and is a simulated point. Each pair is for plus, then minus."""

    def __init__(self, pins: Pins, cells: "list[int]", has_feedback: bool, travel_ms: int) -> None:
        """`cells` are the two drive outputs, one that keeps it awake, and the two of its detection."""
        self._pins, self._cells = pins, pins.cells
        self._drive_plus, self._drive_minus, self._awake = cells[:3]
        self._detection = cells[3:]
        self._has_feedback = has_feedback
        self._travel_ms = self._busy_ms = travel_ms
        self._age_ms = _LONG_AGO_MS
        self._demand = self._position = NEITHER
        self._is_waiting = False

    def step(self, elapsed_ms: int) -> None:
        cells = self._cells
        demand = PLUS if cells[self._drive_plus] else MINUS if cells[self._drive_minus] else NEITHER
        if demand != self._demand:
            self._demand, self._is_waiting = demand, demand != NEITHER
        if self._age_ms < self._busy_ms:
            self._age_ms += elapsed_ms
        if self._is_waiting and self._can_start():
            self._is_waiting = False
            self._position, self._age_ms = demand, 0
            self._start()
        self._work()
        if not self._has_feedback:
            arrived = self._position if self._age_ms >= self._travel_ms else NEITHER
            cells[self._detection[PLUS]] = arrived == PLUS
            cells[self._detection[MINUS]] = arrived == MINUS
        cells[self._awake] = demand != NEITHER or self._age_ms < self._busy_ms

    def halt(self) -> None:
        """Ends a stroke at once, as there may be no later cycle in which to end it."""
        self._age_ms = max(self._age_ms, self._travel_ms)
        self._work()

    def _can_start(self) -> bool:
        return True

    def _start(self) -> None:
        pass

    def _work(self) -> None:
        pass


class StallMotor(Machine):
    """One of its two outputs stays on, and holds the blades over."""

    def __init__(self, pins: Pins, cells: "list[int]", feedback: bool, travel_ms: int, *leads: int) -> None:
        super().__init__(pins, cells, feedback, travel_ms)
        self._leads = leads

    def _start(self) -> None:
        self._cells[self._leads[1 - self._position]] = 0
        self._cells[self._leads[self._position]] = 1


class Solenoid(Machine):
    """One pulse each time the drive comes on, however long that stays on."""

    def __init__(
        self, pins: Pins, cells: "list[int]", feedback: bool, travel_ms: int, pulse_ms: int, *coils: int
    ) -> None:
        super().__init__(pins, cells, feedback, max(travel_ms, pulse_ms))
        self._coils = coils
        # Half a cycle short, so that a cycle which comes a little early still ends the pulse.
        self._pulse_ms = pulse_ms - CYCLE_MS // 2
        self._rested_ms = pulse_ms + COIL_REST_MS
        self._busy_ms = max(self._travel_ms, self._rested_ms)

    def _can_start(self) -> bool:
        return self._age_ms >= self._rested_ms

    def _work(self) -> None:
        energised = self._position if self._age_ms < self._pulse_ms else NEITHER
        self._cells[self._coils[PLUS]] = energised == PLUS
        self._cells[self._coils[MINUS]] = energised == MINUS


class Servo(Machine):
    """Creeps from one end to the other in the travel time."""

    def __init__(
        self, pins: Pins, cells: "list[int]", feedback: bool, travel_ms: int, place: int, *ends_us: int
    ) -> None:
        super().__init__(pins, cells, feedback, travel_ms)
        self._place, self._ends_us = place, ends_us
        self._busy_ms = travel_ms + SERVO_SETTLE_MS
        self._from_us = self._to_us = self._width_us = 0

    def trim(self, width_us: int) -> None:
        """Goes straight to a width that need not be either end."""
        self._from_us = self._to_us = width_us
        self._position, self._age_ms = NEITHER, 0
        self._cells[self._awake] = 1

    def _start(self) -> None:
        self._to_us = self._ends_us[self._position]
        in_plus, in_minus = self._cells[self._detection[PLUS]], self._cells[self._detection[MINUS]]
        # If nothing says where it stands, any width on the way might first send it backwards.
        self._from_us = self._ends_us[in_minus] if in_plus != in_minus else self._width_us or self._to_us

    def _work(self) -> None:
        age_ms, travel_ms = self._age_ms, self._travel_ms
        from_us, width_us = self._from_us, self._to_us
        if age_ms < travel_ms:
            width_us = from_us + (width_us - from_us) * age_ms // travel_ms
        self._width_us = width_us
        self._pins.pulse(self._place, width_us if age_ms < self._busy_ms else 0)


_KINDS = {"simulated": Machine, "stall_motor": StallMotor, "solenoids": Solenoid, "servo": Servo}


class Driver(Part):
    """Steps only the machines that are driven or still at work."""

    def __init__(self, pins: Pins, settings: "list[Any]") -> None:
        super().__init__(pins)
        self.machines: list[Machine] = [_KINDS[entry[0]](pins, *entry[1:]) for entry in settings]
        self._wakers = array("H", [cell for entry in settings for cell in entry[1][:3]])

    def step(self, elapsed_ms: int) -> None:
        machines, cells, wakers = self.machines, self.cells, self._wakers
        count = len(machines)
        at = next_awake(cells, wakers, 0, count)
        while at < count:
            machines[at].step(elapsed_ms)
            at = next_awake(cells, wakers, at + 1, count)

    def halt(self) -> None:
        for machine in self.machines:
            machine.halt()
