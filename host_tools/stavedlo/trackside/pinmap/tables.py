"""Compiles a checked plan to the file that stavedlo_board.io.wiring reads."""

import json
from binascii import crc32
from collections.abc import Iterable

from stavedlo.trackside.pinmap.keys import LampPinKeys
from stavedlo.trackside.pinmap.pins import BOARD, Role, Use
from stavedlo.trackside.pinmap.plan import Plan, WireBank
from stavedlo_board.io.wiring import FORMAT, MAGIC

_PACKAGE = "stavedlo_board.io"
_ALWAYS = ("bank", "field", "hardware", "kernels", "pico", "pins", "tester", "verbs", "wiring")
_PERMISSIVE = ("proceed", "shunt", "call_on", "authority")


def compile_wiring(plan: Plan) -> bytes:
    # A Use is written as its place.
    encoder = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False, default=plan.place)

    def record(value: object) -> bytes:
        line = f"{encoder.encode(value)}\n".encode()
        return b"%08x %s" % (crc32(line), line)

    index, labels = _labels(plan)
    written = bytearray()
    for kind, entries in labels.items():
        offsets: list[int] = []
        index[kind] = offsets
        for entry in entries:
            offsets.append(len(written))
            written += record(entry)
    return b"%s %d\n" % (MAGIC, FORMAT) + record(_tables(plan)) + record(index) + written


def modules_needed(plan: Plan) -> list[str]:
    """On a Pico."""
    own = [*_ALWAYS, *(plan.devices[name].driver for name in plan.banks()), *(["part"] if plan.parts else [])]
    if {f"{_PACKAGE}.pulses", f"{_PACKAGE}.axles"} & set(plan.parts):
        own.append("pico_edges")
    return sorted({_PACKAGE, *(f"{_PACKAGE}.{name}" for name in own), *plan.parts, *plan.modules})


def _having(role: Role, plan: Plan) -> list[Use]:
    return [use for use in plan.uses.values() if use.role == role]


def _tables(plan: Plan) -> dict[str, object]:
    contacts = [plan.contacts.get(name, [plan.zero]) for name in plan.inputs]
    drives = [word for use in _having("output", plan) for word in (use.cell, use)]
    for number, bank in enumerate(plan.wire_banks, len(plan.banks())):
        for bit, (cell, is_inverted) in enumerate(bank.follows):
            drives += [cell, 64 * number + 2 * bit + is_inverted]
    return {
        "station": plan.image.identity,
        "banks": [_bank(name, plan) for name in plan.banks()]
        + [_wire_bank(b, plan) for b in plan.wire_banks],
        "cells": len(plan.cells),
        "ones": [cell for cell, value in enumerate(plan.cells) if value],
        "senses": [word for use in _having("input", plan) for word in (use.cell, use)],
        "drives": drives,
        "contacts": [cell for cells in contacts for cell in (cells[0], cells[-1])],
        "enable": plan.enable,
        "simulated": plan.simulated,
        "parts": list(plan.parts.items()),
        "extensions": plan.extensions,
    }


def _bank(name: str, plan: Plan) -> list[object]:
    def mask(uses: Iterable[Use]) -> int:
        return sum(1 << use.pin.number for use in uses if use.pin.chip == name)

    device, inputs, outputs = plan.devices[name], _having("input", plan), _having("output", plan)
    if name == BOARD:
        first = min(device.pins)
        name_and_address, bus = [device.pins[first].removesuffix(str(first)), 0], None
    else:
        chip = plan.chips[name]
        name_and_address, bus = [name, chip.address], [chip.bus, *plan.buses[chip.bus]]
    return [
        f"{_PACKAGE}.{device.driver}",
        bus,
        mask(use for use in outputs if plan.cells[use.cell] == (use.level == "high")),
        *name_and_address,
        max(device.pins) + 1,
        mask(inputs),
        mask(use for use in inputs if use.pull_up),
        mask(outputs),
        mask(_having("servo", plan)),
        mask(use for use in outputs if use.level == "high" and device.sags_under_load),
    ]


def _wire_bank(bank: WireBank, plan: Plan) -> list[object]:
    at_rest = sum((plan.cells[cell] ^ inverted) << bit for bit, (cell, inverted) in enumerate(bank.follows))
    return [bank.driver, None, at_rest, *bank.settings]


def _labels(plan: Plan) -> tuple[dict[str, object], dict[str, list[object]]]:
    """The index without its offsets, and the labels by kind. See stavedlo_board.io.tester."""
    lamps: list[object] = []
    others: list[object] = []
    points: list[object] = []
    permits: dict[int, object] = {}
    for name, cell in plan.outputs.items():
        element, _, fact = name.rpartition(".")
        if fact in _PERMISSIVE:
            permits[cell] = element
        if fact == "drive_plus" and {name, f"{element}.drive_minus"} & plan.driven:
            points.append(
                [element, cell, plan.outputs[f"{element}.drive_minus"], plan.servos.get(element, -1)]
            )
        elif name in plan.driven and not fact.startswith("drive_"):
            also = (f"{element}.light1", f"{element}.light2")
            pins = [use.written for use in _having("output", plan) if use.name in (name, *also)]
            pins = pins or [use.written for use in _having("scom", plan) if use.name == f"{element}.scom"]
            (lamps if fact in LampPinKeys.model_fields else others).append([name, "+".join(pins), cell])
    inputs = _having("input", plan)
    index = {"lamps": len(lamps), "input cells": [use.cell for use in inputs], "permit cells": list(permits)}
    return index, {
        "inputs": [[use.written, "/".join(use.names), int(not use.inverted)] for use in inputs],
        "outputs": lamps + others,
        "points": points,
        "permits": list(permits.values()),
    }
