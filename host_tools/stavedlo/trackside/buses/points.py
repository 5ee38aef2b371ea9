"""Throws a point, and works out where it lies without believing our own command."""

from stavedlo.station.plan.layout import Position
from stavedlo.trackside.buses.driver import JITTER_S, Driver, Order
from stavedlo.trackside.buses.news import worded
from stavedlo.trackside.pinmap.digital.bindings import Machine, Setting
from stavedlo_board.interfaces import CYCLE_MS

# After a command from elsewhere, its sensors are not believed until it has had time to leave them.
_STARTING_S = 1


class Point:
    def __init__(self, machine: Machine, driver: Driver) -> None:
        self.machine, self._driver, self._reports = machine, driver, driver.reports
        self._driven: Position | None = None
        self._throw: Order | None = None
        """Until the bus has it."""
        self._thrown_at = 0.0
        self._offs: dict[Position, Order] = {}
        self._assumed: Position | None = None
        """Where a point without sensors lies."""
        self._true_from = 0.0
        self._last: Position | None = None
        self._commanded: Position | None = None
        self._proved: Position | None = None

    def lies(self, position: Position) -> bool:
        machine = self.machine
        if self._driver.now < self._true_from:
            return False
        if machine.proofs:
            return self._reports.shows(machine.proofs[position])
        address, value = machine.throws[position]
        said = self._reports.says(address)
        return self._assumed == position and (said is not None if machine.is_held else said == value)

    def look(self, has_power: bool) -> None:
        """Call once a cycle, before `lies`."""
        machine, reports = self.machine, self._reports
        if not has_power and self._driver.now < self._true_from:
            # Its decoder may not have finished. If it is still driven, it is thrown again.
            self._assumed = self._driven = None
        commanded = next(
            (p for p, each in machine.throws.items() if reports.says(each.address) == each.value), None
        )
        proved = next((position for position, proof in machine.proofs.items() if reports.shows(proof)), None)
        if commanded and commanded != self._commanded and not self._throw:
            self._see_command(commanded, is_new=machine.is_held or self._commanded is not None)
        if proved and proved != self._proved and not self._driven:
            self._see_position(proved)
        self._commanded, self._proved = commanded, proved

    def _see_command(self, position: Position, *, is_new: bool) -> None:
        """One that is not new was given at some time before the bus answered, or is only its guess."""
        now = self._driver.now
        if self.machine.proofs:
            if is_new and position != self._last:
                self._true_from = now + _STARTING_S
                self._see_position(position)
            return
        if position != self._assumed:
            is_known = is_new and self._driver.tells_commands_from_reports and not self.machine.is_held
            self._assumed = position if is_known else None
            self._see_position(position)
        self._true_from = now + self.machine.travel_s

    def _see_position(self, position: Position) -> None:
        if self._last not in (None, position):
            self._driver.tell(worded("thrown", self._driver.title, "/".join(self.machine.points)))
        self._last = position

    def drive(self, position: Position | None, has_power: bool) -> None:
        """One throw each time the drive comes on."""
        driver, machine = self._driver, self.machine
        if position != self._driven:
            self._driven, self._throw = (
                position,
                Order(driver, machine.throws[position]) if position else None,
            )
            if position:
                self._assumed, self._last = None, position
        if machine.is_held and not self._switch_off():
            return
        if position and self._throw and has_power and self._throw.keep():
            self._throw, self._thrown_at, self._assumed, self._commanded = (
                None,
                driver.now,
                position,
                position,
            )
            self._true_from = driver.now + (0 if machine.proofs else machine.travel_s)

    def _switch_off(self) -> bool:
        """Every output but the one that throws it now. True once they are."""
        pulse_s = self.machine.pulse_s
        # Its command came back a cycle after it was sent.
        is_over = (
            pulse_s
            and not self._throw
            and self._driver.now - self._thrown_at >= pulse_s - CYCLE_MS / 1000 - JITTER_S
        )
        self._offs = {
            position: self._offs.get(position) or Order(self._driver, Setting(throw.address, 0))
            for position, throw in self.machine.throws.items()
            if is_over or position != self._driven
        }
        are_off = [order.keep() for order in self._offs.values()]
        return all(are_off)
