"""Hands out free pins: the board's own, then those of its chips, then those of further chips."""

from collections.abc import Iterator
from itertools import product
from string import ascii_uppercase

from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.trackside.pinmap.devices import CHIPS, PWM_CHANNELS
from stavedlo.trackside.pinmap.keys import CHIPS_MAX, ChipKind
from stavedlo.trackside.pinmap.pins import BOARD, Pin, Role
from stavedlo.trackside.pinmap.plan import Plan

# Each kind is used until its addresses run out.
_KINDS: dict[Role, tuple[ChipKind, ...]] = {
    "input": ("MCP23017", "PCF8574"),
    "output": ("MCP23017", "PCA9685"),
    "servo": ("PCA9685",),
}
_NAMES = [*ascii_uppercase, *map("".join, product(ascii_uppercase, repeat=2))]
# Kept free, so that a station can grow without being rewired. On a Pico: a link to a neighbour, two I2C buses
# and the enable output. On a Pi: its I2C bus, its serial port and the enable output.
_KEPT_ON_A_PICO, _KEPT_ON_A_PI = (22, 0, 1, 4, 5, 6, 7), (22, 2, 3, 14, 15)
_PI_BUS, _PI_SDA = 1, 2
# At 4 mA for each LED, these keep within the 50 mA that all pins of a Pico or a Pi may give together.
_BOARD_OUTPUTS_MAX = 12


class Supply:
    def __init__(self, plan: Plan) -> None:
        self.settings: dict[tuple[str, ...], object] = {}
        """The keys for the buses and chips that it has added."""
        self.new_chips: list[ChipKind] = []
        self.new_buses: list[int] = []
        self._plan, self._devices = plan, dict(plan.devices)
        self._is_pi = plan.keys.board == "pi"
        self._kept = _KEPT_ON_A_PI if self._is_pi else _KEPT_ON_A_PICO
        self._roles: dict[Pin, Role] = {pin: use.role for pin, use in plan.uses.items()}
        self._addresses = {(chip.bus, chip.address) for chip in plan.chips.values()}

    def take(self, role: Role, number: int) -> list[str]:
        """So many pins, on one device if it can be, so that one cable goes to each element."""
        chip = next((name for name in self._devices if len(self._free(name, role)) >= number), None)
        chip = self._add_chip(role) if chip is None else chip
        pins = self._free(chip, role)[:number] if chip is not None else self._leftovers(role)[:number]
        if not pins:
            cause = f"the station needs more {role}s than one {self._devices[BOARD].title} can reach"
            fix = "Divide the station, or use a layout bus"
            raise BadInput(Problem(self._plan.station.layout.file, 0, cause, fix))
        taken = [self._claim(pin, role) for pin in pins]
        return taken + (self.take(role, number - len(taken)) if len(taken) < number else [])

    def drives_a_chip(self) -> bool:
        return any(pin.chip != BOARD and role == "output" for pin, role in self._roles.items())

    def enable_pin(self) -> str | None:
        pins = (Pin(BOARD, number) for number in (self._kept[0], *self._devices[BOARD].pins))
        pin = next((pin for pin in pins if pin not in self._roles and self._suits(pin, "output")), None)
        return pin and self._claim(pin, "output")

    def _claim(self, pin: Pin, role: Role) -> str:
        self._roles[pin] = role
        return f"{pin.chip}.{self._devices[pin.chip].pins[pin.number]}".lstrip(".")

    def _free(self, chip: str, role: Role) -> list[Pin]:
        pins = (Pin(chip, number) for number in self._devices[chip].pins)
        free = [pin for pin in pins if pin not in self._roles and self._suits(pin, role)]
        if chip != BOARD:
            return free
        outputs = sum(pin.chip == BOARD and other == "output" for pin, other in self._roles.items())
        room = max(0, _BOARD_OUTPUTS_MAX - outputs) if role == "output" else None
        return [pin for pin in free if pin.number not in self._kept][:room]

    def _leftovers(self, role: Role) -> list[Pin]:
        pins = (Pin(chip, number) for chip, device in self._devices.items() for number in device.pins)
        free = [pin for pin in pins if pin not in self._roles and self._suits(pin, role)]
        return [pin for pin in free if pin != Pin(BOARD, self._kept[0])]

    def _suits(self, pin: Pin, role: Role) -> bool:
        device = self._devices[pin.chip]
        if role == "input":
            return pin.number not in device.output_only
        if role == "output":
            return not device.only_sinks and pin.number not in device.pulled_up
        twin = Pin(BOARD, pin.number ^ PWM_CHANNELS)
        return device.has_servos and not (pin.chip == BOARD and self._roles.get(twin) == "servo")

    def _add_chip(self, role: Role) -> str | None:
        for kind in _KINDS[role] if len(self._devices) <= CHIPS_MAX else ():
            for bus in self._buses():
                address = next((a for a in CHIPS[kind].addresses if (bus, a) not in self._addresses), None)
                if address is not None:
                    names = {name.upper() for name in self._devices}
                    name = next(name for name in _NAMES if name not in names)
                    self.settings["chips", name] = {"kind": kind, "bus": bus, "address": address}
                    self._devices[name] = CHIPS[kind]
                    self._addresses.add((bus, address))
                    self.new_chips.append(kind)
                    return name
        return None

    def _buses(self) -> Iterator[int]:
        """Those that there are. Another is opened only when they are passed over."""
        known = [*self._plan.buses, *self.new_buses]
        yield from known
        for bus in [_PI_BUS] if self._is_pi else [0, 1]:
            if bus not in known and self._open(bus):
                yield bus

    def _open(self, bus: int) -> bool:
        # The RP2040 and RP2350 repeat SDA 0, SCL 0, SDA 1, SCL 1 along their pins.
        pins = self._devices[BOARD].pins
        places = [_PI_SDA] if self._is_pi else [n for n in (*self._kept[3:], *pins) if n % 4 == 2 * bus]
        for sda, scl in ((Pin(BOARD, n), Pin(BOARD, n + 1)) for n in places if n + 1 in pins):
            if sda not in self._roles and scl not in self._roles:
                lines = {"sda": self._claim(sda, "reserved"), "scl": self._claim(scl, "reserved")}
                self.settings["i2c", str(bus)] = lines
                self.new_buses.append(bus)
                # Chips that were on the only bus must now say which.
                for name, keys in self._plan.keys.chips.items():
                    if keys.bus is None:
                        self.settings["chips", name, "bus"] = self._plan.chips[name].bus
                return True
        return False
