"""Finds the largest station that `flash` accepts for a Pico: `python -m benchmarks.largest_station`.

It gives `junction` more and more tracks, and wires each as `stavedlo pinmap` would. With PICO_UF2 naming a
MicroPython image, it then works the largest on an emulated Pico, which takes several minutes.
"""

import os
import tomllib
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from campaigns.stations import layout_from
from campaigns.stations.toml_text import toml_text
from stavedlo.board.flash import bundle, fit
from stavedlo.interlocking.build import Station, build_layout
from stavedlo.station.files import shipped
from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.text import read_text
from stavedlo.trackside.pinmap.proposal import propose
from stavedlo.trackside.pinmap.reader import Pinmap, pinmap_of

_TRACKS_OF_JUNCTION = 8


def junction_with(tracks: int) -> str:
    """Each further track branches off beside the outermost one, on the odd side and the even in turn."""
    keys = tomllib.loads(read_text(shipped.find("stations", "junction")))
    for new in range(_TRACKS_OF_JUNCTION + 1, tracks + 1):
        outermost = next(track for track in keys["tracks"] if f" {new - 2}K " in track)
        before, *middle, after = outermost.split()
        west, east = f"{100 + new}", f"{200 + new}"
        keys["tracks"].remove(outermost)
        keys["tracks"] += [
            f"{before} {west}",
            f"{west}- {' '.join(middle)} {east}-",
            f"{west}+ <S{new} {new}K L{new}> {east}+",
            f"{east} {after}",
        ]
        keys["points"] |= {point: {"section": f"V{point}"} for point in (west, east)}
    return toml_text(keys)


def _fitting() -> Iterator[tuple[Station, Pinmap]]:
    for tracks in count(_TRACKS_OF_JUNCTION):
        station = build_layout(layout_from(junction_with(tracks)))
        pinmap = pinmap_of(Document(propose(station, "pico").text, "generated"), station)
        needs = fit.needs_of(station, pinmap, bundle.station_files(station, pinmap, bundle.PICO_ARCHITECTURE))
        table, gates = station.table, station.open_image().shape.gates
        print(
            f"{tracks} tracks, {len(table.points)} points, {len(table.signals)} signals, "
            f"{len(table.routes)} routes, {gates} gates, {len(pinmap.chips)} chips"
        )
        try:
            fit.require(needs, fit.NEW_BOARDS["pico"], station)
        except BadInput as refusal:
            print(*(f"  {problem.cause}" for problem in refusal.problems), sep="\n")
            return
        yield station, pinmap


def main() -> None:
    fitting = list(_fitting())
    if not fitting:
        raise SystemExit("Not even junction fits.")
    if uf2 := os.environ.get("PICO_UF2"):
        from stavedlo.board.bench.pico import measure_pico

        figures = measure_pico(*fitting[-1], Path(uf2))
        print(f"The last that fits, on an emulated Pico: {figures['heap_free']} bytes of heap left,", end=" ")
        print(f"worst cycle {figures['cycle_ms_max']} ms")


if __name__ == "__main__":
    main()
