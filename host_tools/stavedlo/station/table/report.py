"""The interlocking table as JSON, and for reading."""

from collections.abc import Iterable

from rich import box
from rich.table import Table as Grid
from rich.text import Text

from stavedlo.station.table.model import Route, Table


def as_json(table: Table) -> list[dict[str, object]]:
    """One entry for each default route. Other paths between the same ends are in its `variants`."""
    variants: dict[tuple[str, str, str], list[dict[str, object]]] = {}
    entries = []
    for route in table.routes:
        others = variants.setdefault((route.kind, route.start, route.target), [])
        if route.via:
            others.append(_entry(route, table) | {"via": dict(route.via)})
        else:
            entries.append(_entry(route, table) | {"variants": others})
    return entries


def _entry(route: Route, table: Table) -> dict[str, object]:
    return {
        "kind": route.kind,
        "start": route.start,
        "target": route.target,
        "sections": route.sections,
        "points": dict(route.legs),
        "flank": dict(route.flank),
        "flank_signals": list(route.flank_signals),
        "also_clear": _also_clear(route),
        "crossings": list(route.crossings),
        "speed": route.speed,
        "approach": _approach(route, table),
        "held_as_they_lie": route.held,
        "drops_at": route.drops_at or route.sections[0],
        "unsecured": route.unsecured,
        "corrected_on_lines": list(route.corrections),
    }


def _also_clear(route: Route) -> list[str]:
    return list(dict.fromkeys(hazard.section for hazard in route.hazards))


def _approach(route: Route, table: Table) -> list[str]:
    signal = table.signals[route.start]
    area = signal.train_area if route.kind == "VC" else signal.shunt_area
    return list(dict.fromkeys(part.section for part in area.parts if part.section))


def as_grid(table: Table) -> Grid:
    grid = Grid(title=Text(table.name), box=box.SIMPLE_HEAD, pad_edge=False)
    grid.add_column("Route", no_wrap=True)
    headings = ["km/h", "Sections", "Points", "Flank", "Also clear", "Crossings", "Approach area"]
    is_corrected = bool(table.removed) or any(route.corrections for route in table.routes)
    for heading in headings + ["Corrected"] * is_corrected:
        grid.add_column(heading, overflow="fold")
    for route in table.routes:
        cells: list[Iterable[object]] = [
            [route.kind, route.words],
            [route.speed] if route.kind == "VC" else [],
            route.sections,
            [*route.legs, *(f"{point}±" for point in route.held)],
            [*route.flank, *route.flank_signals],
            _also_clear(route),
            route.crossings,
            _approach(route, table),
        ]
        cells += [[_corrections(route)]] * is_corrected
        grid.add_row(*(Text(" ".join(map(str, cell))) for cell in cells))
    for name, line in table.removed.items():
        grid.add_row(Text(name), *[""] * len(headings), f"line {line}: removed", style="dim")
    return grid


def _corrections(route: Route) -> str:
    lines = ", ".join(f"line {line}" for line in route.corrections)
    unseen = [f"drops at {route.drops_at}"] * bool(route.drops_at) + ["unsecured"] * route.unsecured
    return ": ".join([lines, *unseen])
