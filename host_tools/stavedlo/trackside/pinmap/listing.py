"""What goes to each leg of the board and of every chip."""

import re
from dataclasses import dataclass

from rich import box
from rich.table import Table as Grid
from rich.text import Text

from stavedlo.trackside.pinmap.devices import BOARDS, Device
from stavedlo.trackside.pinmap.keys import LampPinKeys
from stavedlo.trackside.pinmap.pins import BOARD, Chip, Use
from stavedlo.trackside.pinmap.reader import Pinmap

SUPPLY = ("3V3", "GND")
_TIED = {"VDD": "3V3", "RESET": "3V3", "VSS": "GND", "OE": "GND", "EXTCLK": "GND"}


@dataclass(frozen=True)
class Way:
    """How a leg is wired."""

    kind: str
    """A lamp's colour, a role, or `supply`."""
    sign: str = ""
    """In a picture, it tells this way from others of its kind."""
    words: str = ""


@dataclass(frozen=True)
class Leg:
    number: int
    name: str
    goes_to: str = ""
    way: Way | None = None


@dataclass(frozen=True)
class Sheet:
    title: str
    device: Device
    legs: list[Leg]


def sheets(pinmap: Pinmap) -> list[Sheet]:
    """One for the board, if it has pins, and one for each chip."""
    board = BOARDS[pinmap.board]
    found = [_sheet(board.title, BOARD, board, {}, pinmap)] if board.legs else []
    for name, chip in pinmap.chips.items():
        title = f"Chip {name}: {chip.device.title} at {chip.address:#04x}"
        found.append(_sheet(title, name, chip.device, _fixed_legs(chip, pinmap), pinmap))
    return found


def _fixed_legs(chip: Chip, pinmap: Pinmap) -> dict[str, str]:
    fixed = dict(_TIED)
    for leg in chip.device.legs:
        if re.fullmatch(r"A\d", leg):
            fixed[leg] = "3V3" if chip.address >> int(leg[1]) & 1 else "GND"
    for line in ("SDA", "SCL"):
        fixed[line] = next(use.written for use in pinmap.uses if use.name == f"I2C {chip.bus} {line}")
    return fixed


def _sheet(title: str, chip: str, device: Device, fixed: dict[str, str], pinmap: Pinmap) -> Sheet:
    uses = {device.leg(use.pin.number): use for use in pinmap.uses if use.pin.chip == chip}
    legs = []
    for number, name in enumerate(device.legs, 1):
        if use := uses.get(number):
            legs.append(Leg(number, name, ", ".join(use.names), _way(use, pinmap)))
        elif name in fixed:
            legs.append(
                Leg(number, name, fixed[name], Way("supply" if fixed[name] in SUPPLY else "reserved"))
            )
        else:
            legs.append(Leg(number, name))
    return Sheet(title, device, legs)


def _way(use: Use, pinmap: Pinmap) -> Way:
    fact, is_low = use.name.rpartition(".")[2], use.level == "low"
    if use.role == "input" and use.pull_up:
        return Way(
            "input", "" if is_low else "o", f"contact to GND, on when {'closed' if is_low else 'open'}"
        )
    if use.role == "input":
        return Way("input", use.level[0].upper(), f"no pull-up, on when {use.level}")
    if use.role == "servo":
        return Way("servo", "", "the servo's signal wire")
    if use.role == "scom":
        return Way(
            "output",
            "S" if is_low else "T",
            f"S-COM wire, through a {'level shifter' if is_low else 'transistor'}",
        )
    if use.role == "reserved":
        needs_resistor = use.name.startswith("I2C") and pinmap.board != "pi"
        return Way("reserved", "R", "2.2 kilohms to 3V3 too") if needs_resistor else Way("reserved")
    if use.name == "enable":
        return Way("output", "~", "watchdog relay")
    if fact in LampPinKeys.model_fields or fact in ("light1", "light2"):
        colour = "red" if fact.startswith("light") else fact.partition("_")[0].removesuffix("2")
        return Way(colour, "+" if is_low else "", f"LED and resistor {'from 3V3' if is_low else 'to GND'}")
    return Way("output", "L" if is_low else "", f"driver or relay, on when {use.level}")


def as_grid(sheet: Sheet) -> Grid:
    grid = Grid(title=Text(sheet.title), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)
    grid.add_column("Leg", justify="right")
    for heading in ("Pin", "Goes to", "How"):
        grid.add_column(heading, overflow="fold")
    for leg in sheet.legs:
        if leg.way:
            grid.add_row(*map(Text, (str(leg.number), leg.name, leg.goes_to, leg.way.words)))
    return grid
