"""The back end for the Raspberry Pi: gpiod for its pins, and smbus2."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module
from typing import TYPE_CHECKING, Any

from stavedlo.station.files.computer import pip
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo_board.interfaces import Fault
from stavedlo_board.io.hardware import Bus, Hardware
from stavedlo_board.io.kernels import lowest_bit

if TYPE_CHECKING:
    from stavedlo.trackside.runtime.pi_pins import PiPins
    from stavedlo_board.io.hardware import Listener

_INSTALL = f"Run {pip('install', 'stavedlo[pi]')}"
_JOIN = "Run sudo usermod -aG {} $USER, and log in again"
_GPIO_FIXES: dict[int | None, str] = {
    None: "Leave out --pinmap to simulate the station",
    errno.EACCES: _JOIN.format("gpio"),
    errno.EBUSY: "Stop the program that uses the pin, or switch off its interface in raspi-config",
}
# With Linux's default of a second for each transfer, a stuck bus would look like a hung program.
_I2C_TIMEOUT, _TIMEOUT_CENTISECONDS = 0x0702, 3
_I2C_FIXES: dict[int | None, str] = {
    errno.ENOENT: "Switch I2C on with sudo raspi-config, under Interface Options, and reboot",
    errno.EACCES: _JOIN.format("i2c"),
}


def _library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise BadInput(Problem(name, 0, f"this library cannot be loaded: {error}", _INSTALL)) from error


@contextmanager
def _setting_up(pin: int) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause, fix = f"cannot be used: {error.strerror or error}", _GPIO_FIXES.get(error.errno, "")
        raise BadInput(Problem(f"GPIO{pin}", 0, cause, fix)) from error


class PiHardware(Hardware):
    """Loads each library when a pin or a bus first needs it, and raises BadInput if it cannot be used."""

    def __init__(self) -> None:
        self._pins: PiPins | None = None
        self._claimed: set[int] = set()
        self._buses: dict[int, Bus] = {}

    @property
    def pins(self) -> "PiPins":
        if self._pins is None:
            _library("gpiod")
            from stavedlo.trackside.runtime.pi_pins import PiPins

            self._pins = PiPins()
        return self._pins

    @contextmanager
    def _claiming(self, pin: int) -> Iterator[None]:
        """A later failure stays an OSError, which does not keep the chips from the safe state."""
        with nullcontext() if pin in self._claimed else _setting_up(pin):
            yield
        self._claimed.add(pin)

    def claim_input(self, pin: int, pull_up: bool) -> None:
        with self._claiming(pin):
            self.pins.claim_input(pin, pull_up)

    def claim_output(self, pin: int, level: int) -> None:
        with self._claiming(pin):
            self.pins.claim_output(pin, level)

    def levels(self) -> int:
        return self.pins.levels()

    def drive(self, pin: int, level: int) -> None:
        self.pins.drive(pin, level)

    def watch(self, pins: int, listener: "Listener", edges_max: int) -> None:
        with _setting_up(lowest_bit(pins)):
            self.pins.watch(pins, listener, edges_max)

    def catch_up(self) -> int:
        try:
            return self._pins.catch_up() if self._pins else 0
        except OSError as error:
            raise Fault(f"the board's own pins failed: {error}") from error

    def repeat(self, pin: int, frame: int) -> None:
        self.pins.repeat(pin, frame)

    def finish(self) -> None:
        if self._pins:
            self._pins.finish()

    def bus(self, number: int, sda: int, scl: int, khz: int) -> Bus:
        """The kernel owns the pins and the speed."""
        if number not in self._buses:
            self._buses[number] = _LinuxBus(number)
        return self._buses[number]


class _LinuxBus(Bus):
    """Uses plain I2C messages throughout: SMBus calls always send a register, and a PCF8575 has none."""

    def __init__(self, number: int) -> None:
        smbus2 = _library("smbus2")
        self._message = smbus2.i2c_msg
        try:
            self._bus = smbus2.SMBus(number)
            _library("fcntl").ioctl(self._bus.fd, _I2C_TIMEOUT, _TIMEOUT_CENTISECONDS)
        except OSError as error:
            cause, fix = f"cannot be opened: {error.strerror}", _I2C_FIXES.get(error.errno, "")
            raise BadInput(Problem(f"/dev/i2c-{number}", 0, cause, fix)) from error

    def writeto(self, address: int, data: bytes | bytearray) -> int:
        self._bus.i2c_rdwr(self._message.write(address, data))
        return len(data)  # Linux fails the whole transfer for any byte that is not acknowledged.

    def readfrom_into(self, address: int, into: bytearray) -> None:
        self._read(address, into)

    def readfrom_mem_into(self, address: int, register: int, into: bytearray) -> None:
        self._read(address, into, self._message.write(address, [register]))

    def _read(self, address: int, into: bytearray, *first: object) -> None:
        answer = self._message.read(address, len(into))
        self._bus.i2c_rdwr(*first, answer)
        into[:] = bytes(answer)
