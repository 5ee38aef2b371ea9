"""Reads a line file: which stations there are, and which of their lines are joined."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from stavedlo.station.files import shipped
from stavedlo.station.files.document import Document, Keys
from stavedlo.station.files.problems import BadInput, did_you_mean
from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.ends import LineEnd, plain_name, unfit_for_link
from stavedlo.station.plan.layout import Layout
from stavedlo.station.plan.reader import read_layout

STATIONS_MAX = 50
_NAME_LETTERS_MAX = 60


class LineFileKeys(Keys):
    """A Stavědlo line file."""

    format: Literal[1] = 1
    """The version of this file format."""
    joints: list[Annotated[list[str], Field(min_length=2, max_length=2)]]
    """Pairs of lines that lead to each other, each written "STATION @LINE"."""
    stations: Annotated[dict[str, str], Field(min_length=1, max_length=STATIONS_MAX)]
    """The name of each station, and its station file or shipped station."""


@dataclass(frozen=True)
class LineFile:
    file: Path
    stations: dict[str, Layout]
    far_ends: dict[LineEnd, LineEnd]
    """Each joint, in both directions."""

    def named(self, typed: str) -> str | None:
        return next((name for name in self.stations if plain_name(name) == plain_name(typed)), None)


def read_line(given: str | Path) -> LineFile:
    """`given` is a file or a shipped name. Raises BadInput."""
    file = shipped.find("stations/lines", given)
    document = Document.read(file)
    keys = document.validate(LineFileKeys)
    line = LineFile(file, {}, {})
    for name, station in keys.stations.items():
        _add_station(" ".join(name.split()), station, ("stations", name), line, document)
    document.raise_problems()
    for at, joint in enumerate(keys.joints):
        one, other = (_end(text, ("joints", at, side), line, document) for side, text in enumerate(joint))
        if one and other:
            for end in (one, other):
                if end in line.far_ends:
                    document.complain(
                        ("joints", at), f"{end.station} @{end.line} is joined twice", "Remove one"
                    )
                line.far_ends[end] = other if end is one else one
    document.raise_problems()
    return line


def _add_station(name: str, station: str, path: KeyPath, line: LineFile, document: Document) -> None:
    if not (0 < len(name) <= _NAME_LETTERS_MAX and name.isprintable()):
        document.complain(path, f"a station's name must be 1 to {_NAME_LETTERS_MAX} characters of text")
    elif twin := line.named(name):
        document.complain(path, f"{name} and {twin} would have the same topics", "Rename one")
    else:
        try:
            file = shipped.find("stations", station, beside=line.file.parent)
        except BadInput as error:
            document.complain(path, f"{station}: {error.problems[0].cause}", error.problems[0].fix)
            return
        layout = read_layout(file)
        line.stations[name] = (
            layout if layout.name == name else read_layout(file, {"name": name, "abbreviation": None})
        )


def _end(text: str, path: KeyPath, line: LineFile, document: Document) -> LineEnd | None:
    typed_station, at_sign, typed_line = (part.strip() for part in text.rpartition("@"))
    station = line.named(typed_station)
    if not at_sign:
        document.complain(path, f"'{text}' names no line", 'Write "STATION @LINE"')
    elif station is None:
        fix = did_you_mean(typed_station, line.stations, "Add it to [stations]")
        document.complain(path, f"there is no station '{typed_station}'", fix)
    else:
        layout = line.stations[station]
        name = next((name for name in layout.lines if plain_name(name) == plain_name(typed_line)), None)
        if name is None:
            document.complain(
                path, f"{station} has no line '{typed_line}'", did_you_mean(typed_line, layout.lines)
            )
        elif unfit := unfit_for_link(layout, name):
            document.complain(path, f"in {station}, {unfit[0]}", unfit[1])
        else:
            return LineEnd(station, name)
    return None
