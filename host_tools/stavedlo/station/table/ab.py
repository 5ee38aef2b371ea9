"""Which routes can have AB, and which have it from start-up."""

from dataclasses import replace
from typing import NoReturn

from stavedlo.station.files.problems import BadInput, did_you_mean
from stavedlo.station.plan.layout import Layout, Signal
from stavedlo.station.table.model import Route
from stavedlo_board.names import fold


def with_ab(routes: list[Route], layout: Layout) -> tuple[Route, ...]:
    routes = [replace(route, takes_ab=layout.keys.ab and _is_watched(route, layout)) for route in routes]
    reserved: dict[str, str] = {}
    for signal in layout.signals.values():
        if signal.keys.ab is not None:
            at = _named(signal, signal.keys.ab, routes, layout)
            routes[at] = replace(routes[at], starts_in_ab=True)
            for section in routes[at].sections:
                if reserved.setdefault(section, signal.name) != signal.name:
                    cause = f"the AB routes of {reserved[section]} and {signal.name} both need {section}"
                    _refuse(signal, cause, "Keep one of them", layout)
    return tuple(routes)


def _is_watched(route: Route, layout: Layout) -> bool:
    """Nobody looks before AB sends the next train, so a detector must show that the last one has gone."""
    end = layout.lines[route.line].open_sections[:1] if route.line else route.sections[-1:]
    return route.kind == "VC" and any(layout.sections[name].detected for name in end)


def _named(signal: Signal, target: str, routes: list[Route], layout: Layout) -> int:
    own = {
        route.words.partition(" ")[2]: at
        for at, route in enumerate(routes)
        if route.kind == "VC" and route.start == signal.name
    }
    at = next((at for words, at in own.items() if fold(words) == fold(target)), None)
    if at is None:
        fix = did_you_mean(target, own, f"Its targets are: {', '.join(own) or 'none'}")
        _refuse(signal, f"{signal.name} has no train route to '{target}'", fix, layout)
    if not layout.keys.ab:
        _refuse(signal, "this station has ab = false", "Take one of the two out", layout)
    if not routes[at].takes_ab:
        _refuse(signal, f"no detector shows that a train has left {target}", "Set the route by hand", layout)
    return at


def _refuse(signal: Signal, cause: str, fix: str, layout: Layout) -> NoReturn:
    raise BadInput(layout.problem(("signals", signal.name, "ab"), cause, fix))
