"""A busy few seconds at any station: routes are set, points move, trains come, and times count down."""

from collections.abc import Callable

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.trackside import POINT_CYCLES
from stavedlo.station.table.model import Route, Table

_ROUTES_MAX = 6
_STOP_CYCLES_MAX = 10


def _routes(table: Table) -> list[Route]:
    """Routes that can stand together, those that move the most points first."""
    chosen: list[Route] = []
    by_effort = sorted(
        table.routes, key=lambda r: (r.kind != "VC", -sum(leg.position == "-" for leg in r.legs))
    )
    for route in by_effort:
        if len(chosen) < _ROUTES_MAX and not any(_conflict(route, other) for other in chosen):
            chosen.append(route)
    return chosen


def _conflict(one: Route, other: Route) -> bool:
    positions = {leg.point: leg.position for leg in (*one.legs, *one.flank)}
    return (
        one.start == other.start
        or not set(one.sections).isdisjoint(other.sections)
        or any(positions.get(leg.point, leg.position) != leg.position for leg in (*other.legs, *other.flank))
    )


def _say(board: SimulatedBoard, line: str) -> str:
    reply = board.command(line)
    while not reply.is_complete:
        board.step()
    return reply.word


def work(board: SimulatedBoard, shows_stop: Callable[[str], bool]) -> int | None:
    """Returns the cycles from an occupation to Stop, if any signal cleared over a detected section."""
    table = board.station.table
    routes = [route for route in _routes(table) if _say(board, f"{route.kind} {route.words}") == "OK"]
    board.step(POINT_CYCLES + 3)
    clear = [route for route in routes if not shows_stop(route.start)]
    watched = next((r for r in clear if r.kind == "VC" and table.sections[r.sections[0]].detected), None)
    spared = {*watched.sections, *(hazard.section for hazard in watched.hazards)} if watched else set()
    approaches = (table.signals[route.start].before for route in clear)
    board.occupy(*(section for section in approaches if section and section not in spared))
    for route in clear:
        if route is not watched:
            _say(board, f"RC {route.start}")
    cycles = (
        _cycles_to_stop(board, watched, shows_stop) if watched and not shows_stop(watched.start) else None
    )
    for route in routes[:1]:
        _say(board, f"WHY {route.kind} {route.words}")
    board.step(12)
    return cycles


def _cycles_to_stop(board: SimulatedBoard, route: Route, shows_stop: Callable[[str], bool]) -> int:
    board.trackside.set(f"{route.sections[0]}.clear", False)
    cycles = 1  # In the worst case the change comes just after a reading, and that cycle misses it.
    while not shows_stop(route.start) and cycles < _STOP_CYCLES_MAX:
        board.step()
        cycles += 1
    return cycles
