"""The I2C buses of a pinmap, and the chips on them."""

import re

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.trackside.pinmap.devices import CHIPS
from stavedlo.trackside.pinmap.keys import BusKeys, ChipKeys
from stavedlo.trackside.pinmap.pins import BOARD, Chip
from stavedlo.trackside.pinmap.plan import Plan

_PI_HEADER_BUS, _PI_HEADER_PINS = 1, (2, 3)


def bind(plan: Plan) -> None:
    buses = {}
    for name, keys in plan.keys.i2c.items():
        if not re.fullmatch("[01]" if plan.keys.board.startswith("pico") else "[1-9]?[0-9]", name):
            fix = "A Pico has [i2c.0] and [i2c.1]. On a Pi, [i2c.1] is /dev/i2c-1"
            plan.complain(("i2c", name), f"there is no I2C bus '{name}'", fix)
        else:
            buses[int(name)] = keys
    for name, chip in plan.keys.chips.items():
        _chip(name, chip, list(buses), plan)
    for number, keys in buses.items():
        plan.buses[number] = [*_pins(number, keys, plan), _speed(number, keys, plan)]


def _chip(name: str, keys: ChipKeys, buses: list[int], plan: Plan) -> None:
    path, device = ("chips", name), CHIPS[keys.kind]
    if not re.fullmatch(r"\w{1,20}", name) or name.lower() in map(str.lower, plan.devices):
        plan.complain(path, f"'{name}' cannot name a chip", "Use up to 20 letters and digits, once only")
        return
    plan.devices[name] = device
    bus = buses[0] if keys.bus is None and len(buses) == 1 else keys.bus
    if bus is None and buses:
        plan.complain(path, f"chip {name} could be on any of the buses", f"Add bus = {buses[0]}")
    elif bus is None or bus not in buses:
        if len(buses) == len(plan.keys.i2c):
            fix = f"Add [i2c.{1 if bus is None else bus}] with its sda and scl"
            plan.complain(path, f"the I2C bus of chip {name} is not described", fix)
    elif keys.address not in device.addresses:
        cause = f"the {device.title} cannot have the address {keys.address}, which is {keys.address:#04x}"
        plan.complain((*path, "address"), cause, f"Use {_ranges(device.addresses)}")
    else:
        for other, chip in plan.chips.items():
            if (chip.bus, chip.address) == (bus, keys.address):
                cause = f"chips {other} and {name} both have the address {keys.address:#04x}"
                plan.complain((*path, "address"), cause, "Set the address pins of one differently")
        plan.chips[name] = Chip(device, bus, keys.address)


def _ranges(addresses: tuple[int, ...]) -> str:
    firsts = [address for address in addresses if address - 1 not in addresses]
    lasts = [address for address in addresses if address + 1 not in addresses]
    return " or ".join(f"{first:#04x} to {last:#04x}" for first, last in zip(firsts, lasts, strict=True))


def _pins(number: int, keys: BusKeys, plan: Plan) -> list[int]:
    found = []
    for offset, (line, text) in enumerate((("sda", keys.sda), ("scl", keys.scl))):
        path: KeyPath = ("i2c", str(number), line)
        pin = plan.reserve(path, text, f"I2C {number} {line.upper()}")
        names = plan.devices[BOARD].pins
        if plan.keys.board != "pi":
            # The RP2040 and RP2350 repeat SDA 0, SCL 0, SDA 1, SCL 1 along their pins.
            possible = [other for other in names if other % 4 == 2 * number + offset]
        else:
            possible = [_PI_HEADER_PINS[offset]] if number == _PI_HEADER_BUS else list(names)
        if pin is not None and pin not in possible:
            fix = "Use " + ", ".join(names[other] for other in possible)
            plan.complain(path, f"{names[pin]} cannot be {line.upper()} of I2C bus {number}", fix)
        found.append(pin or 0)
    return found


def _speed(number: int, keys: BusKeys, plan: Plan) -> int:
    path = ("i2c", str(number), "khz")
    limits = {name: chip.device.khz_max for name, chip in plan.chips.items() if chip.bus == number}
    fastest = min(limits.values(), default=100)
    if keys.khz and plan.keys.board == "pi":
        plan.complain(
            path, "a Pi sets the speed of a bus at boot", "Use dtparam=i2c_arm_baudrate in config.txt"
        )
    elif keys.khz and limits and keys.khz > fastest:
        slowest = min(limits, key=limits.__getitem__)
        plan.complain(path, f"chip {slowest} works at no more than {fastest} kHz", f"Write khz = {fastest}")
    return keys.khz or fastest
