"""Reads a pinmap for a station, or reports every mistake in it."""

from dataclasses import dataclass
from pathlib import Path

from stavedlo.interlocking.build import Station, build_layout
from stavedlo.station.files import shipped
from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import Doubt
from stavedlo.station.plan.ends import LineEnd
from stavedlo.station.plan.layout import Layout
from stavedlo.trackside.pinmap import (
    buses,
    buttons,
    elements,
    hazards,
    heads,
    network,
    points,
    pulses,
    sections,
    simulated,
)
from stavedlo.trackside.pinmap.digital import districts
from stavedlo.trackside.pinmap.digital import reader as digital
from stavedlo.trackside.pinmap.digital.bindings import Bus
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
    warnings: list[Doubt]
    """What is allowed, but unsafe or probably a mistake."""
    loads: list[hazards.Load]
    wiring: bytes
    """The file that a board reads."""
    modules: list[str]
    """The modules of stavedlo_board.io, and of any extension, that a Pico needs for it."""
    station: Station
    """The one to run with it, and to prove."""
    joints: list[tuple[LineEnd, LineEnd]]
    """Both ends of each link that goes through a broker."""
    buses: list[Bus]

    @property
    def needs_broker(self) -> bool:
        return bool(self.joints or self.keys.jmri)

    @property
    def board(self) -> BoardName:
        return self.keys.board


def read_pinmap(pinmap: str | Path, station: Station | Layout) -> Pinmap:
    """`pinmap` is a file or a shipped name. A bus may change the image, so given a layout, this saves
    building it twice. Raises BadInput."""
    return pinmap_of(Document.read(shipped.find("pinmaps", pinmap)), station)


def pinmap_of(document: Document, station: Station | Layout) -> Pinmap:
    keys = document.validate(PinmapKeys)
    layout = station if isinstance(station, Layout) else station.layout
    if has_implied_district := districts.is_implied(keys, layout):
        station = districts.as_one_district(layout)
    plan = Plan(build_layout(station) if isinstance(station, Layout) else station, keys, document)
    is_whole = not document.problems  # Else keys were left out, and what they bind would seem unbound.
    notes: list[str] = []
    joints, layout_buses = bind_all(plan, notes)
    if has_implied_district:
        districts.assume_power(plan, layout_buses)
    if is_whole:
        simulated.check_all_bound(plan)
    document.raise_problems()
    loads = hazards.check(plan)
    return Pinmap(
        file=document.file,
        keys=plan.keys,
        chips=plan.chips,
        bus_khz={number: khz for number, (_, _, khz) in plan.buses.items()},
        uses=list(plan.uses.values()),
        notes=[*notes_on(plan), *notes],
        warnings=sorted(plan.warnings),
        loads=loads,
        wiring=compile_wiring(plan),
        modules=modules_needed(plan),
        station=plan.station,
        joints=joints,
        buses=layout_buses,
    )


def bind_all(plan: Plan, notes: list[str]) -> tuple[list[tuple[LineEnd, LineEnd]], list[Bus]]:
    """All that the pinmap says, whether or not that is all that the station needs."""
    buses.bind(plan)
    sections.bind(plan)
    elements.bind(plan)
    joints, layout_buses = network.bind(plan), digital.bind(plan, notes)
    points.bind(plan)  # After whatever else may give a point's detection.
    simulated.bind(plan)
    heads.bind(plan)
    buttons.bind(plan)
    districts.feed(plan, layout_buses)
    pulses.bind(plan)
    return joints, layout_buses
