"""The back end for the Pico and the Pico 2."""

import time

import machine

from stavedlo_board.io.hardware import SERVO_HZ, Bus, Hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from stavedlo_board.io.hardware import Listener
    from stavedlo_board.io.pico_edges import Edges
    from stavedlo_board.io.pico_scom import Sender

# The same register on the RP2040 and the RP2350. One read of it replaces 26 calls of Pin.value().
GPIO_IN = 0xD0000004
# The longest transfer takes under 2 ms at 100 kHz. With the default, a stuck bus costs 50 ms for each.
_TIMEOUT_US = 5000
_HALF_CLOCK_US = 5


class PicoHardware(Hardware):
    def __init__(self) -> None:
        self._outputs: dict[int, machine.Pin] = {}
        self._servos: dict[int, machine.PWM] = {}
        self.edges: Edges | None = None
        self._sender: Sender | None = None

    def claim_input(self, pin: int, pull_up: bool) -> None:
        machine.Pin(pin, machine.Pin.IN, machine.Pin.PULL_UP if pull_up else None)

    def claim_output(self, pin: int, level: int) -> None:
        self._outputs[pin] = machine.Pin(pin, machine.Pin.OUT, value=level)

    def claim_servo(self, pin: int) -> None:
        self._servos[pin] = machine.PWM(machine.Pin(pin), freq=SERVO_HZ, duty_ns=0)

    def levels(self) -> int:
        return machine.mem32[GPIO_IN]  # type: ignore[no-any-return]

    def drive(self, pin: int, level: int) -> None:
        self._outputs[pin].value(level)

    def pulse(self, pin: int, width_us: int) -> None:
        self._servos[pin].duty_ns(width_us * 1000)

    def watch(self, pins: int, listener: "Listener", edges_max: int) -> None:
        from stavedlo_board.io.pico_edges import Edges

        self.edges = self.edges or Edges()
        self.edges.watch(pins, listener, edges_max)

    def catch_up(self) -> int:
        return self.edges.renew() if self.edges else 0

    def repeat(self, pin: int, frame: int) -> None:
        if not self._sender:
            from stavedlo_board.io.pico_scom import Sender

            self._sender = Sender(self._outputs)
        self._sender.repeat(pin, frame)

    def finish(self) -> None:
        if self._sender:
            self._sender.finish()

    def bus(self, number: int, sda: int, scl: int, khz: int) -> Bus:
        data = machine.Pin(sda, machine.Pin.OPEN_DRAIN, machine.Pin.PULL_UP, value=1)
        clock = machine.Pin(scl, machine.Pin.OPEN_DRAIN, machine.Pin.PULL_UP, value=1)
        # A chip that was cut off in the middle of a byte holds SDA low. Nine clocks at most let it finish,
        # and the next START then resets it (I2C specification, 3.1.16).
        for _ in range(9):
            time.sleep_us(_HALF_CLOCK_US)  # type: ignore[attr-defined]
            if data.value():
                break
            clock.value(0)
            time.sleep_us(_HALF_CLOCK_US)  # type: ignore[attr-defined]
            clock.value(1)
        bus: Bus = machine.I2C(number, sda=data, scl=clock, freq=khz * 1000, timeout=_TIMEOUT_US)
        return bus
