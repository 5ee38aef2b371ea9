"""Reads a pinmap for a station, or reports every mistake in it."""

from dataclasses import dataclass
from pathlib import Path

from stavedlo.build import Station
from stavedlo.files import shipped
from stavedlo.files.document import Document
from stavedlo.pinmap import buses, buttons, elements, network, points, simulated
from stavedlo.pinmap.keys import BoardName, PinmapKeys
from stavedlo.pinmap.pins import Chip, Use
from stavedlo.pinmap.plan import Plan
from stavedlo.pinmap.tables import compile_wiring, modules_needed


@dataclass(frozen=True)
class Pinmap:
    file: str
    keys: PinmapKeys
    chips: dict[str, Chip]
    uses: list[Use]
    notes: list[str]
    """What is allowed, but perhaps not meant."""
    wiring: bytes
    """The file that a board reads."""
    modules: list[str]
    """The modules of stavedlo_board.io, and of any extension, that a Pico needs for it."""
    network: network.Network

    @property
    def board(self) -> BoardName:
        return self.keys.board


def read_pinmap(pinmap: str | Path, station: Station) -> Pinmap:
    """`pinmap` is a file or a shipped name. Raises BadInput."""
    return pinmap_of(Document.read(shipped.find("pinmaps", pinmap)), station)


def pinmap_of(document: Document, station: Station) -> Pinmap:
    plan = Plan(station, document.validate(PinmapKeys), document)
    is_whole = not document.problems  # Else keys were left out, and what they bind would seem unbound.
    remote = _bind(plan)
    if is_whole:
        simulated.check_all_bound(plan)
    document.raise_problems()
    uses, wiring = list(plan.uses.values()), compile_wiring(plan)
    return Pinmap(
        document.file, plan.keys, plan.chips, uses, _notes(plan), wiring, modules_needed(plan), remote
    )


def _bind(plan: Plan) -> network.Network:
    buses.bind(plan)
    elements.bind(plan)
    remote = network.bind(plan)
    points.bind(plan)  # After whatever else may give a point's detection.
    simulated.bind(plan)
    buttons.bind(plan)
    return remote


def _notes(plan: Plan) -> list[str]:
    notes = []
    for name, signal in plan.station.table.signals.items():
        missing = [lamp for lamp in signal.lamps if f"{name}.{lamp}" not in plan.driven]
        if 0 < len(missing) < len(signal.lamps):
            notes.append(
                f"signal {name} has no pin for {', '.join(missing)}, so some aspects will look wrong. "
                "If it lacks them, list its lamps in the station file"
            )
    pulled_on = {u.cell for u in plan.uses.values() if u.pull_up and (u.level == "high") != u.inverted}
    if unguarded := [name for name, cells in plan.contacts.items() if pulled_on.issuperset(cells)]:
        notes.append(f"a broken wire would pass for {', '.join(unguarded)}. A second contact would show it")
    return notes + [f"nothing is wired to chip {name}" for name in plan.chips if name not in plan.banks()]
