"""All that hangs on one bus."""

from collections.abc import Callable

from stavedlo.interlocking.build import Station
from stavedlo.trackside.aspects import Aspect
from stavedlo.trackside.buses.driver import Driver, Order
from stavedlo.trackside.buses.inputs import Inputs
from stavedlo.trackside.buses.points import Point
from stavedlo.trackside.buses.signals import Signal
from stavedlo_board.image import Image

# No bus confirms that the trains have stopped, so it is told in this many cycles.
_STOPS_SENT = 3


class Branch:
    def __init__(self, driver: Driver, station: Station, image: Image) -> None:
        bus, output_at = driver.bus, {name: at for at, name in enumerate(image.catalogue["outputs"])}
        self.driver = driver
        self._points = {
            Point(machine, driver): [
                output_at[f"{machine.points[0]}.drive_{end}"] for end in ("plus", "minus")
            ]
            for machine in bus.machines
        }
        self.inputs = Inputs(driver, list(self._points), station, image)
        self._signals = [Signal(name, driver) for name in bus.signals]
        self._outputs = {output_at[name]: settings for name, settings in bus.outputs.items()}
        self._orders: dict[int, Order] = {}
        self._are_kept = False
        self._alarms = [output_at[name] for name in bus.stop_trains_on]
        self._stops_sent = 0

    def listen(self, now: float) -> None:
        had_power = self.inputs.has_power
        self.driver.poll(now)
        self.inputs.take_reading()
        if self.inputs.has_power and not had_power:  # Decoders live on it, and so this follows an outage too.
            self._orders.clear()
            for signal in self._signals:
                signal.again()

    def drive(self, outputs: bytearray, aspect_of: Callable[[str], Aspect]) -> None:
        self._stop_trains(any(outputs[at] for at in self._alarms))
        self._drive(outputs, lambda signal: aspect_of(signal.name))

    def make_safe(self, safe_outputs: bytearray) -> None:
        self._stop_trains(self.driver.bus.stop_trains)
        self._drive(safe_outputs, lambda signal: signal.at_rest)

    def _drive(self, outputs: bytearray, aspect_of: Callable[[Signal], Aspect]) -> None:
        """A bus takes only so many commands in a cycle, and a signal that has to drop comes first."""
        for signal in self._signals:
            signal.aim(aspect_of(signal))
        changing = [signal for signal in self._signals if not signal.is_done]
        for signal in changing:
            if signal.is_dropping:
                signal.carry_out()
        for point, (plus, minus) in self._points.items():
            point.drive("+" if outputs[plus] else "-" if outputs[minus] else None, self.inputs.has_power)
        self._are_kept = True
        for at, settings in self._outputs.items():
            if at not in self._orders or self._orders[at].setting != settings[outputs[at]]:
                self._orders[at] = Order(self.driver, settings[outputs[at]])
            self._are_kept &= self._orders[at].keep()
        for signal in changing:
            if not (signal.is_dropping or signal.is_done):
                signal.carry_out()

    def _stop_trains(self, is_wanted: bool) -> None:
        """Only when the cause arises, as the operator may then have to drive a train clear."""
        if not is_wanted:
            self._stops_sent = 0
        elif self._stops_sent < _STOPS_SENT:
            self._stops_sent += 1
            self.driver.stop_trains()

    @property
    def is_done(self) -> bool:
        """The bus has all that it was last given, as far as it tells."""
        are_kept = self._are_kept or not self.driver.reports.is_alive
        is_stopping = 0 < self._stops_sent < _STOPS_SENT
        return are_kept and all(s.is_done for s in self._signals) and not (is_stopping or self.driver.is_busy)
