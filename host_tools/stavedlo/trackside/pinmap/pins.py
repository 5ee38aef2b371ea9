"""The pins of one pinmap: how they are written, and what each can be used for."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

from stavedlo.station.files.problems import did_you_mean
from stavedlo.trackside.pinmap.devices import Device, Level

BOARD = ""
"""In place of a chip's name."""
Role = Literal["input", "output", "servo", "scom", "reserved"]
_LEVELS = ("low", "high")
_OPTIONS: dict[Role, tuple[str, ...]] = {"input": (*_LEVELS, "no-pull"), "output": _LEVELS, "scom": _LEVELS}


class BadPin(Exception):
    """Its arguments are the cause and the fix."""


class Pin(NamedTuple):
    chip: str
    number: int


@dataclass(frozen=True)
class Chip:
    device: Device
    bus: int
    address: int


@dataclass(frozen=True)
class Use:
    pin: Pin
    written: str
    """The pin's name in its usual spelling, such as A.GPB3."""
    role: Role
    name: str
    """What it stands for, such as L.red or 1K.occupied."""
    level: Level
    """The pin's level while that holds."""
    pull_up: bool
    cell: int = 0
    inverted: bool = False
    """The cell is 0 while that holds."""
    also: tuple[str, ...] = ()
    """What else it stands for, if sections share it."""

    @property
    def names(self) -> tuple[str, ...]:
        return self.name, *self.also


def parse(text: str, role: Role, name: str, level: Level, devices: dict[str, Device]) -> Use:
    """`text` is a pin and its options, such as "A.GPB3 high no-pull". `level` is the default."""
    word, *options = text.split() or [""]
    chip, _, pin_name = word.rpartition(".")
    chip = _chip(chip, devices)
    device = devices[chip]
    pin = Pin(chip, _number(pin_name, device, chip))
    written = f"{chip}.{device.pins[pin.number]}".lstrip(".")
    options, allowed = [option.lower() for option in options], _OPTIONS.get(role, ())
    for option in options:
        if option not in allowed:
            otherwise = f"It can be followed by: {', '.join(allowed)}" if allowed else "Give the pin alone"
            raise BadPin(f"'{option}' cannot follow {written}", did_you_mean(option, allowed, otherwise))
    if "low" in options and "high" in options:
        raise BadPin(f"{written} cannot be both low and high", "Give the level at which it is on")
    level = "low" if "low" in options else "high" if "high" in options else level
    use = Use(pin, written, role, name, level, role == "input" and "no-pull" not in options)
    _check_role(use, device)
    return use


def _chip(typed: str, devices: dict[str, Device]) -> str:
    for name in devices:
        if name.lower() == typed.lower():
            return name
    raise BadPin(f"there is no chip '{typed}'", did_you_mean(typed, devices, "Add it to [chips]"))


def _number(typed: str, device: Device, chip: str) -> int:
    if not device.pins:
        raise BadPin("a computer has no pins", 'Use board = "pico", "pico2" or "pi"')
    # The Pico's GP2 is the Pi's GPIO2, and people write either for both.
    plain = {name.replace("GPIO", "GP"): number for number, name in device.pins.items()}
    number = plain.get(re.sub("^GPIO", "GP", typed.upper()))
    if number is None:
        known = ", ".join(device.pins.values())
        owner = f"chip {chip} ({device.title})" if chip else f"a {device.title}"
        raise BadPin(f"{owner} has no pin '{typed}'", f"Its pins are {known}")
    return number


def _check_role(use: Use, device: Device) -> None:
    if use.role == "input" and use.pin.number in device.output_only:
        raise BadPin(
            f"{use.written} cannot be an input: on the {device.title} it is an output only", "Move it"
        )
    if use.role == "input" and device.only_sinks and not use.pull_up:
        raise BadPin(f"the pull-ups of a {device.title} cannot be switched off", "Leave out no-pull")
    if use.role == "servo" and not device.has_servos:
        raise BadPin(
            f"{use.written} cannot give a servo steady pulses", "Use a pin of a Pico or of a PCA9685"
        )
    if use.role == "reserved" and use.pin.chip:
        raise BadPin(f"{use.name} needs a pin of the board itself", "Move it")
