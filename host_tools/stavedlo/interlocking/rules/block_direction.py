"""Which way a block line runs. It turns only while no train is on it, and none has been let onto it."""

from stavedlo.interlocking.logic.bits import Bit, all_of, any_of
from stavedlo.interlocking.rules.elements import Line, Route, Station
from stavedlo.station.plan.blocks import BlockLine, Direction


def apply(station: Station) -> None:
    for block_line in station.table.block_lines:
        clear = all_of(station.sections[name].clear for name in block_line.usual.sections)
        line = station.lines[block_line.line] if block_line.line else None
        if line and line.entry.consent:
            _by_consent(block_line, line, clear, station)
        else:
            _by_routes(block_line, line, clear, station)


def _by_consent(block_line: BlockLine, line: Line, clear: Bit, station: Station) -> None:
    """The signals outlast the consent for as long as a train on our part of the line needs them.

    The neighbour may have granted on old news that our part was clear, so the whole line is checked again.
    """
    outward, inward = line.latch("runs_out"), line.latch("runs_in")
    outward.latch(on=line.consent & line.wholly_clear, off=~line.consent & clear)
    inward.latch(on=line.granted, off=~line.granted & clear)
    station.in_force[block_line.outward].when(outward, outward.was)
    station.in_force[block_line.inward].when(inward, inward.was)
    line.may_send.when(line.consent & (outward.was | line.wholly_clear))


def _by_routes(block_line: BlockLine, line: Line | None, clear: Bit, station: Station) -> None:
    """With one operator at both ends, a route against the usual direction turns the line for its train."""
    usual, reverse = block_line.directions
    routes = {direction: _routes_onto(direction, line, station) for direction in (usual, reverse)}
    owner = station.sections[usual.sections[0]]
    turned = owner.latch("line_turned")
    idle = owner.wire("line_idle", clear & ~_let_onto(routes[usual], usual))
    was_wanted = _let_onto(routes[reverse], reverse)
    is_accepted = station.route_accepted | station.emergency_accepted
    is_wanted = was_wanted | any_of((is_accepted & r.asked) | r.repeated for r in routes[reverse])
    turned.latch(on=is_wanted & idle, off=clear & ~is_wanted)
    station.in_force[usual].when(~turned, ~turned.was)
    station.in_force[reverse].when(turned, turned.was)
    for direction, may_enter in ((usual, ~turned.was & ~was_wanted), (reverse, turned.was | idle)):
        if line and direction is block_line.outward:
            line.may_send.when(may_enter)
        for route in routes[direction] if not line else ():
            route.barred.when(~may_enter)


def _routes_onto(direction: Direction, line: Line | None, station: Station) -> list[Route]:
    if line:
        return [route for route in station.routes if direction.end_line == route.entry.line == line.name]
    own = direction.sections
    return [
        route
        for route in station.routes
        if next((name for name in route.entry.sections if name in own), None) == own[0]
    ]


def _let_onto(routes: list[Route], direction: Direction) -> Bit:
    """A movement may be on its way onto the line, as its route is locked there, or is an emergency route."""
    steps = [
        s for route in routes for s in route.steps if s.entry.line or s.section.name in direction.sections
    ]
    latches = [*(step.locked for step in steps), *(route.emergency for route in routes)]
    return any_of(latch.was for latch in latches)
