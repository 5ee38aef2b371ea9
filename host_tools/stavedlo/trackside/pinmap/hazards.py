"""Warns of wiring that works on the bench, and can harm the board or leave a signal at proceed."""

from collections.abc import Iterator
from typing import NamedTuple

from stavedlo.station.table.model import SignalEntry
from stavedlo.station.table.speeds import LOWER_LAMPS
from stavedlo.trackside.pinmap.pins import BOARD, Pin
from stavedlo.trackside.pinmap.plan import Plan

_PERMISSIVE = ("yellow", "green", "white", "proceed", "shunt", "call_on", "authority")


class Load(NamedTuple):
    """The most that the LEDs on one device can draw at once."""

    device: str
    milliamperes: float
    milliamperes_max: int


def check(plan: Plan) -> list[Load]:
    _check_enable(plan)
    loads = []
    for chip, device in plan.devices.items():
        lit = _most_lit(chip, plan)
        if lit:
            title = f"chip {chip}" if chip else f"the {device.title}"
            loads.append(load := Load(title, len(lit) * plan.keys.led_ma, device.milliamperes_max))
            if load.milliamperes > load.milliamperes_max:
                cause = (
                    f"{len(lit)} LEDs can be lit at once on {title}, which at {plan.keys.led_ma:g} mA each "
                    f"is {load.milliamperes:g} mA; it may give {load.milliamperes_max} mA"
                )
                each = load.milliamperes_max * 10 // len(lit) / 10
                fix = f"Move some to another chip, or use larger resistors and write led_ma = {each:g}"
                plan.warn(plan.path_of(lit[-1]), cause, fix)
    return loads


def _most_lit(chip: str, plan: Plan) -> list[Pin]:
    """Each signal shows the aspect that takes the most of this device's pins, and each crossing flashes."""
    pins: dict[str, list[Pin]] = {}
    for use in plan.uses.values():
        if use.role == "output" and use.pin.chip == chip:
            pins.setdefault(use.name, []).append(use.pin)
    table = plan.station.table
    choices = {name: list(_lit_together(signal)) for name, signal in table.signals.items()}
    choices |= {name: [("light1",), ("light2",)] for name in table.crossings}
    return [
        pin
        for name, aspects in choices.items()
        for pin in max(
            ([pin for lamp in lamps for pin in pins.get(f"{name}.{lamp}", [])] for lamps in aspects), key=len
        )
    ]


def _lit_together(signal: SignalEntry) -> Iterator[tuple[str, ...]]:
    yield ("red", "blue", "white") if signal.kind != "shunt" else ("red", "white")
    yield ("red", "blue")
    for upper in ("yellow", "green"):
        yield (upper, "white") if signal.kind == "repeater" else (upper,)
        yield from ((upper, *lower) for lower in LOWER_LAMPS.values())


def _check_enable(plan: Plan) -> None:
    if plan.keys.enable:
        return
    signals, fix = plan.station.table.signals, "Add enable = …, and let its relay switch {} supply"
    on_chips, on_wires = {}, {}
    for use in plan.uses.values():
        name, _, fact = use.name.rpartition(".")
        if use.role == "scom":
            on_wires[name] = use.pin
        elif use.role == "output" and use.pin.chip != BOARD and name in signals and fact in _PERMISSIVE:
            on_chips[name] = use.pin
    for found, cause, whose in (
        (on_chips, "a chip that cannot be reached keeps its outputs", "the lamps'"),
        (on_wires, "an S-COM decoder keeps its aspect when the board stops", "the decoders'"),
    ):
        if found:
            names = ", ".join(list(found)[:4]) + (" and others" if len(found) > 4 else "")
            path = plan.path_of(next(iter(found.values())))
            plan.warn(path, f"{cause}, so {names} could stay at proceed", fix.format(whose))
