"""Reads a pinmap for a station, or reports every mistake in it."""

from dataclasses import dataclass
from pathlib import Path

from stavedlo.interlocking.build import Station
from stavedlo.station.files import shipped
from stavedlo.station.files.document import Document
from stavedlo.trackside.pinmap import buses, buttons, elements, network, points, simulated
from stavedlo.trackside.pinmap.keys import BoardName, PinmapKeys
from stavedlo.trackside.pinmap.notes import notes_on
from stavedlo.trackside.pinmap.pins import Chip, Use
from stavedlo.trackside.pinmap.plan import Plan
from stavedlo.trackside.pinmap.tables import compile_wiring, modules_needed


@dataclass(frozen=True)
class Pinmap:
    file: str
    keys: PinmapKeys
    chips: dict[str, Chip]
    bus_khz: dict[int, int]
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
    return Pinmap(
        file=document.file,
        keys=plan.keys,
        chips=plan.chips,
        bus_khz={number: khz for number, (_, _, khz) in plan.buses.items()},
        uses=list(plan.uses.values()),
        notes=notes_on(plan),
        wiring=compile_wiring(plan),
        modules=modules_needed(plan),
        network=remote,
    )


def _bind(plan: Plan) -> network.Network:
    buses.bind(plan)
    elements.bind(plan)
    remote = network.bind(plan)
    points.bind(plan)  # After whatever else may give a point's detection.
    simulated.bind(plan)
    buttons.bind(plan)
    return remote
