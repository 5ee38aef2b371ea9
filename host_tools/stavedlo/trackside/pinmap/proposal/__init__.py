"""Writes a station's pinmap: chooses pins, adds chips as they are needed, and lists the parts to buy."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stavedlo.interlocking.build import Station
from stavedlo.station.files.document import Document
from stavedlo.station.files.encodings import encoding_of
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.files.text import plain, read_text
from stavedlo.trackside.pinmap.keys import BoardName, PinmapKeys
from stavedlo.trackside.pinmap.pins import BOARD, Role
from stavedlo.trackside.pinmap.plan import Plan
from stavedlo.trackside.pinmap.proposal.adding import with_keys
from stavedlo.trackside.pinmap.proposal.supply import Supply
from stavedlo.trackside.pinmap.proposal.wants import Machine, Want, Wants
from stavedlo.trackside.pinmap.reader import bind_all, pinmap_of
from stavedlo_board.names import fold

# In the order in which they are written.
_REMARKS = {
    "enable": "",
    "simulated": "",
    "i2c": "",
    "chips": "Set the address pins of each chip to its address.",
    "sections": "A detector pulls its pin to GND while the track is clear, so a broken wire is a train.",
    "signals": 'An LED and 330 ohms from each pin to GND. For LEDs that share 3V3, add common = "anode".',
    "points": "",
    "crossings": "",
    "inputs": "A contact from each pin to GND, closed while this holds.",
    "outputs": 'Each pin is high while this holds. For a relay module that is on while low, write "PIN low".',
}
# Few pins can give a servo its pulses. Inputs are kept together, as their chips are read twice a cycle.
_SCARCEST_FIRST: tuple[Role, ...] = ("servo", "input", "output")
_SUPPLIES: dict[Machine, str] = {
    "servo": "5 V supply for the servos",
    "stall_motor": "supply for the point motors",
    "solenoids": "supply for the coils",
}


@dataclass(frozen=True)
class Proposal:
    text: str
    """The whole pinmap."""
    added: list[str]
    """The elements that have got pins."""
    simulated: list[str]
    """What has been added as simulated, as no pin can give it."""
    parts: list[str]
    """What to buy for them, such as `2 × MCP23017`."""


def propose(
    station: Station,
    board: BoardName | None = None,
    existing: Path | None = None,
    *,
    machine: Machine | None = None,
    has_contacts: bool = True,
) -> Proposal:
    """A new pinmap for `board`, or the `existing` one with what it lacks. It writes no file.

    New points get this `machine`, or else the kind that most have already. Raises BadInput.
    """
    file = str(existing or "the new pinmap")
    text = _as_written(existing) if existing else _start(station, board or "pico")
    document = Document(plain(text), file)
    plan = _bound_so_far(document, station, board)
    wants, supply = Wants(plan, _elsewhere(document, plan), machine, has_contacts), Supply(plan)
    has_points = any(want.path[0] == "points" for want in wants.pins)
    keys: dict[tuple[str, ...], object] = {("simulated",): wants.simulated} if wants.simulated else {}
    keys |= _pins(wants, supply) | supply.settings
    # Only the enable output can end a coil's pulse, or put out a green lamp, once a bus has failed.
    needs_enable = (has_points and wants.machine == "solenoids") or (wants.pins and supply.drives_a_chip())
    if needs_enable and not plan.keys.enable and (pin := supply.enable_pin()):
        keys["enable",] = pin
    if keys:
        text = with_keys(text, keys, _REMARKS)
    pinmap_of(Document(plain(text), file), station)

    parts = [] if existing or plan.keys.board == "computer" else [plan.devices[BOARD].title]
    parts += supply.new_chips
    if plan.keys.board != "pi":
        parts += ["2.2 kΩ resistor for SDA or SCL, unless a module has it"] * 2 * len(supply.new_buses)
    parts += sorted(want.part for want in wants.pins)
    if ("enable",) in keys:
        parts.append("74HCT123 and relay, for the enable output")
    if has_points and not any(getattr(point, wants.machine) for point in plan.keys.points.values()):
        parts.append(_SUPPLIES[wants.machine])
    return Proposal(
        text=text,
        added=list(dict.fromkeys(want.element for want in wants.pins)),
        simulated=wants.simulated,
        parts=[f"{number} × {part}" for part, number in Counter(parts).items()],
    )


def _start(station: Station, board: BoardName) -> str:
    name = " ".join(station.table.name.split())
    return f'# The wiring of {name}. `stavedlo wiring` lists it leg by leg.\nformat = 1\nboard = "{board}"\n'


def _as_written(file: Path) -> str:
    read_text(file)  # This says what is wrong with a file that cannot be read.
    data = file.read_bytes()
    return re.sub(r"\r*\n|\r", "\n", data.decode(encoding_of(data)))


def _bound_so_far(document: Document, station: Station, board: BoardName | None) -> Plan:
    plan = Plan(station, document.validate(PinmapKeys), document)
    bind_all(plan, [])
    document.raise_problems()
    if board not in (None, plan.keys.board):
        cause, fix = f"this pinmap is for a {plan.keys.board}, not for a {board}", "Leave out --board"
        raise BadInput(Problem(document.file, document.line(("board",)), cause, fix))
    return plan


def _elsewhere(document: Document, plan: Plan) -> set[str]:
    """The elements that are simulated, or named by a table that is not about pins, such as a layout bus's."""
    others = {key: value for key, value in document.data.items() if key.lower() not in _REMARKS}
    named = set(map(fold, [*_keys_in(others), *plan.keys.simulated]))
    return {element for name in plan.outputs if fold(element := name.rpartition(".")[0]) in named}


def _keys_in(table: dict[str, Any]) -> Iterator[str]:
    for inner in table.values():
        if isinstance(inner, dict):
            yield from (*inner, *_keys_in(inner))


def _pins(wants: Wants, supply: Supply) -> dict[tuple[str, ...], object]:
    chosen: dict[Want, object] = {}
    for role in _SCARCEST_FIRST:
        by_element: dict[str, list[Want]] = {}
        for want in wants.pins:
            if want.role == role:
                by_element.setdefault(want.element, []).append(want)
        for together in by_element.values():
            pins = iter(supply.take(role, sum(want.pins for want in together)))
            for want in together:
                chosen[want] = next(pins) if want.pins == 1 else [next(pins), next(pins)]
    # A signal's lamps read best before their current sensors.
    in_order = sorted(wants.pins, key=lambda want: len(want.path))
    return {want.path: chosen[want] for want in in_order} | wants.settings
