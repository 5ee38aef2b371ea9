"""Imports a layout from the configuration of hJOPserver."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.hjop.configuration import Configuration, Type
from stavedlo.station.hjop.lines import line_halves
from stavedlo.station.hjop.pinmap import mtb_system, pinmap_of
from stavedlo.station.hjop.report import report_on
from stavedlo.station.hjop.sheet import Sheet, listed
from stavedlo.station.hjop.stations import Imported, import_station
from stavedlo.station.plan.ends import LineEnd, plain_name, unfit_for_link


@dataclass(frozen=True)
class Import:
    files: dict[str, str]
    """The text of each, by its name."""
    report: str


def import_folder(folder: Path) -> Import:
    """Reads only, and raises BadInput."""
    configuration = Configuration(folder)
    halves = list(line_halves(configuration))
    stations: dict[str, Imported] = {}
    report: list[str] = []
    for area in configuration.areas:
        if not any(route.signal.areas[:1] == (area.id,) for route in configuration.routes):
            report += [f"{area.name}: left out, as it has no routes.", ""]
        elif (stem := plain_name(area.name)) in stations:
            raise BadInput(
                Problem(str(folder), 0, f"two stations are called {area.name}", "Rename one in hJOP")
            )
        else:
            stations[stem] = import_station(
                area, [half for half in halves if half.area is area], configuration
            )
    if not stations:
        raise BadInput(
            Problem(str(folder), 0, "no route starts in any of the stations that the spnl file lists")
        )
    joints, system = _joints(list(stations.values())), mtb_system(configuration.drivers)
    files = {}
    for stem, station in stations.items():
        files[f"{stem}.toml"] = station.draft.sheet.text()
        notes = ["No pinmap is written, as the layout is not on MTB. `stavedlo pinmap` starts one."]
        if system is not None:
            ends = [pair for joint in joints for pair in (joint, joint[::-1])]
            pinmap = pinmap_of(
                station, system, {own.line: far for own, far in ends if own.station == station.layout.name}
            )
            files[f"{stem}.pinmap.toml"], notes = pinmap.text(), pinmap.notes
        report += [*report_on(station, notes), ""]
    if joints:
        line = Sheet("The lines between the stations imported from hJOP.", "stations")
        line.top["joints"] = [[f"{end.station} @{end.line}" for end in joint] for joint in joints]
        line.tables["stations"] = {station.layout.name: f"{stem}.toml" for stem, station in stations.items()}
        files[f"{next(iter(stations))}.line.toml"] = line.text()
    return Import(files, "\n".join([*report, *_not_imported(configuration)]) + "\n")


def _not_imported(configuration: Configuration) -> Iterator[str]:
    known = {*Type} - {Type.FREE}
    blocks = configuration.blocks.values()
    if others := [b.name for b in blocks if b.type not in known and not (b.type == Type.FREE and b.areas)]:
        yield f"Left out (sensors, scripts, indicators, blocks of no station): {listed(others)}."
    yield (
        "Not imported: engines, users and boosters; the speeds and stops by which hJOP drives trains; "
        "and chains of routes, which VC finds by itself."
    )


def _joints(stations: list[Imported]) -> list[list[LineEnd]]:
    ends: dict[int, dict[str, LineEnd]] = {}
    for station in stations:
        for half, name in station.draft.lines.items():
            if not unfit_for_link(station.layout, name):
                ends.setdefault(half.line.id, {})[station.layout.name] = LineEnd(station.layout.name, name)
    return [list(pair.values()) for pair in ends.values() if len(pair) == 2]
