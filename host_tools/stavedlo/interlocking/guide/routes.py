"""What the console says about commands, and about routes above all.

spelt WORDS        a command as the station spells it, where folding changes that
targets SIGNAL     [its name, {VC or PC: the targets of those routes}]
from VERB SIGNAL   for each usual route [words, cost in a run, the sections and legs that it takes, those that
                   it bars to others, the signal from which a run goes on]
lamps Words        where the signal may lack one: [it can show an aspect, its name, [[lamp, it is sound]]]
over Words         the elements whose labels concern the command
holders Name       the routes that can lock a section or a point: for each, that it is set
"""

from collections import defaultdict

from stavedlo.interlocking.logic.bits import FALSE, TRUE
from stavedlo.interlocking.rules.elements import Route, Station
from stavedlo.interlocking.rules.routes import machines_of
from stavedlo.interlocking.wording.consequences import consequences
from stavedlo.station.plan.layout import Leg
from stavedlo.station.table.speeds import LOWER_LAMPS, speed_step
from stavedlo_board.names import fold

# A run keeps to the straight track, however many signals stand on it.
_COST_OF_A_ROUTE, _COST_OF_A_MINUS_LEG, _COST_OF_SLOWING = 1, 100, 10_000
_EMERGENCY = {"VC": "PN", "PC": "PP"}
_THROWING = ("S+", "S-", "NS+", "NS-")


def records(station: Station) -> dict[str, object]:
    result: dict[str, object] = {f"message will {v}": t for v, t in consequences(station.table).items()}
    for words in (command.words for command in station.circuit.commands):
        if fold(words) != words:
            result[f"spelt {fold(words)}"] = words
    for route in station.routes:
        result |= _lamps(route, station)
    return result | _ways(station) | _concerned(station) | _holders(station)


def _ways(station: Station) -> dict[str, object]:
    result: dict[str, object] = {}
    # Block signals need no command, so a run of train routes goes on from the main signal beyond them.
    directions = (direction for line in station.table.block_lines for direction in line.directions)
    beyond = {signal: way.end_signal for way in directions for signal in way.signals if way.end_signal}
    onward = station.circuit.onward
    onward |= {
        r.name: beyond[onward[r.name]] for r in station.routes if r.is_train and onward.get(r.name) in beyond
    }
    for signal in station.signals.values():
        targets = {}
        for kind in dict.fromkeys(route.entry.kind for route in signal.routes):
            routes = signal.routes_of(kind)
            targets[kind] = list(dict.fromkeys(route.entry.target for route in routes))
            result[f"from {kind} {fold(signal.name)}"] = [
                [r.name, _cost(r, station), *_takes_and_bars(r, station), onward.get(r.name, "")]
                for r in routes
                if not r.entry.via
            ]
        result[f"targets {fold(signal.name)}"] = [signal.name, targets]
    return result


def _takes_and_bars(route: Route, station: Station) -> tuple[list[str], list[str]]:
    wanted = station.machines_of([*route.entry.legs, *route.entry.flank])
    legs, sections = (
        [Leg(machine.name, position) for machine, position in wanted.items()],
        route.entry.sections,
    )
    return [*sections, *map(str, legs)], [*sections, *(str(leg.opposite) for leg in legs)]


def _cost(route: Route, station: Station) -> int:
    minus_legs = sum(leg.position == "-" for leg in route.entry.legs)
    slows = route.is_train and route.entry.speed < station.table.speed
    return _COST_OF_A_ROUTE + _COST_OF_A_MINUS_LEG * minus_legs + _COST_OF_SLOWING * slows


def _lamps(route: Route, station: Station) -> dict[str, object]:
    """The rules decide whether the signal can clear. This only names the lamps that may be to blame."""
    signal, named = route.signal.entry, station.circuit.named
    lower = LOWER_LAMPS[speed_step(route.entry.speed, station.table.speed)]
    sound = {
        lamp: named.get(f"{signal.name}.{lamp}_sound", TRUE) if lamp in signal.lamps else FALSE
        for lamp in (("yellow", *lower) if route.is_train else ("white",))
    }
    doubtful = [[lamp, bit] for lamp, bit in sound.items() if bit is not TRUE]
    if not doubtful or signal.kind == "marker":
        return {}
    return {f"lamps {route.name}": [named[f"{signal.name}.can_show"], signal.name, doubtful]}


def _concerned(station: Station) -> dict[str, object]:
    def moved_with(point: str) -> list[str]:
        return [each.name for each in station.points[point].machine.points]

    result: dict[str, object] = {}
    for route in station.table.routes:
        points = [point for leg in (*route.legs, *route.flank) for point in moved_with(leg.point)]
        line = [*station.table.lines[route.line].open_sections, route.line] if route.line else []
        elements = list(dict.fromkeys([route.start, *route.sections, *points, *route.crossings, *line]))
        result |= {f"over {verb} {route.words}": elements for verb in (route.kind, _EMERGENCY[route.kind])}
    for point in station.points:
        result |= {f"over {verb} {point}": moved_with(point) for verb in _THROWING}
    return result


def _holders(station: Station) -> dict[str, object]:
    holders: dict[str, list[object]] = defaultdict(list)
    for route in station.routes:
        machines = {machine: None for step in route.steps for machine in machines_of(step, station)}
        labels = ["/".join(point.name for point in machine.points) for machine in machines]
        for name in (*route.entry.sections, *labels):
            holders[name].append(route.set.was)
    return {f"holders {name}": routes for name, routes in holders.items()}
