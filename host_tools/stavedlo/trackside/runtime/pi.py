"""The back end for the Raspberry Pi: RPi.GPIO, or rpi-lgpio under the same name, and smbus2."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from stavedlo.station.files.problems import BadInput, Problem
from stavedlo_board.io.hardware import Bus, Hardware

_INSTALL = "Run pip install smbus2 RPi.GPIO; on a Pi 5, rpi-lgpio in place of RPi.GPIO"
_JOIN = "Run sudo usermod -aG {} $USER, and log in again"
# The two libraries tell these cases apart only by their words.
_GPIO_FIXES = {
    "only be run on a Raspberry Pi": "Leave out --pinmap to simulate the station",
    "peripheral base address": "On a Pi 5, run pip uninstall RPi.GPIO, then pip install rpi-lgpio",
    "No access to /dev/mem": _JOIN.format("gpio"),
    "can not open gpiochip": _JOIN.format("gpio"),
    ".lgd-nfy": "Start it from a folder that you can write to: lgpio makes a pipe there",
    "GPIO busy": "Stop the program that uses the pin, or switch off its interface in raspi-config",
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
def _setting_up(what: str) -> Iterator[None]:
    try:
        yield
    except BadInput:
        raise
    except Exception as error:  # lgpio's errors have no narrower base.
        fix = next((fix for words, fix in _GPIO_FIXES.items() if words in str(error)), "")
        raise BadInput(Problem(what, 0, f"cannot be used: {str(error).rstrip('.!')}", fix)) from error


@contextmanager
def _running() -> Iterator[None]:
    """As an OSError, a failure of the board's pins does not keep the chips from the safe state."""
    try:
        yield
    except Exception as error:
        raise OSError(str(error)) from error


class PiHardware(Hardware):
    """Loads each library when a pin or a bus first needs it, and raises BadInput if it cannot be used.

    It never calls `cleanup`: that would turn the pins into inputs, and put out every red lamp.
    """

    def __init__(self) -> None:
        self._gpio: Any = None
        self._claimed: set[int] = set()
        self._buses: dict[int, Bus] = {}

    def _claim(self, pin: int) -> Any:
        if self._gpio is None:
            gpio = _library("RPi.GPIO")
            gpio.setwarnings(False)  # It would warn of the outputs that the last run left safe.
            gpio.setmode(gpio.BCM)
            self._gpio = gpio
        self._claimed.add(pin)
        return self._gpio

    def claim_input(self, pin: int, pull_up: bool) -> None:
        if pin in self._claimed:
            return
        with _setting_up(f"GPIO{pin}"):
            gpio = self._claim(pin)
            gpio.setup(pin, gpio.IN, pull_up_down=gpio.PUD_UP if pull_up else gpio.PUD_OFF)

    def claim_output(self, pin: int, level: int) -> None:
        if pin in self._claimed:
            self.drive(pin, level)
            return
        with _setting_up(f"GPIO{pin}"):
            gpio = self._claim(pin)
            gpio.setup(pin, gpio.OUT, initial=level)

    def levels(self) -> int:
        with _running():
            return sum(self._gpio.input(pin) << pin for pin in self._claimed)

    def drive(self, pin: int, level: int) -> None:
        with _running():
            self._gpio.output(pin, level)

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
