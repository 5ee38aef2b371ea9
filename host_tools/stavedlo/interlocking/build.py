"""The whole pipeline, from a station file to its image."""

import gc
import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from stavedlo.interlocking.compiler.image import image_of
from stavedlo.interlocking.guide import add_guide
from stavedlo.interlocking.rules import station_with_rules
from stavedlo.station.files import shipped
from stavedlo.station.files.text import read_text
from stavedlo.station.plan.layout import Layout
from stavedlo.station.plan.reader import read_layout
from stavedlo.station.table.derive import derive_table
from stavedlo.station.table.model import Table
from stavedlo_board.image import Image


@dataclass(frozen=True)
class Station:
    """A station at each stage of the pipeline."""

    layout: Layout
    table: Table
    image: bytes

    def open_image(self) -> Image:
        """The image, as a board would load it."""
        return Image(io.BytesIO(self.image))


def build(station: str | Path, overrides: Mapping[str, object] | None = None) -> Station:
    """`station` is a file or a shipped name; `overrides` replace its top-level keys. Raises BadInput."""
    return build_layout(read_layout(station, overrides))


def build_layout(layout: Layout) -> Station:
    with without_collection():
        table = derive_table(layout)
        elements = station_with_rules(table)
        add_guide(elements, layout)
        return Station(layout, table, image_of(elements.circuit))


@contextmanager
def without_collection() -> Iterator[None]:
    """For work that makes many objects and drops few, where collections would only grow with the station."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


class Builder:
    """Builds each station once, for as long as its file stays the same."""

    def __init__(self) -> None:
        self._built: dict[tuple[Path, str, str], Station] = {}

    def build(self, station: str | Path, overrides: Mapping[str, object]) -> Station:
        file = shipped.find("stations", station)
        key = (file.resolve(), read_text(file), repr(overrides))
        if key not in self._built:
            self._built[key] = build(file, overrides)
        return self._built[key]
