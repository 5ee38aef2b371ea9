"""Routes that can be set, but for which the signal has no aspect."""

from collections import defaultdict
from collections.abc import Iterator

from stavedlo.station.files.problems import Doubt
from stavedlo.station.plan.keys import Lamp
from stavedlo.station.plan.layout import Layout
from stavedlo.station.table.model import Route, Table
from stavedlo.station.table.speeds import SPEED_STEPS, speed_step

_ROUTES_NAMED_MAX = 4
_NEEDED_FOR = {
    "yellow2": "the lower yellow that shows a reduced speed",
    "yellow": "the yellow that announces a stop",
    "white": "the white that allows shunting",
}


def doubts(layout: Layout, table: Table) -> Iterator[Doubt]:
    lacking: dict[tuple[str, Lamp], list[str]] = defaultdict(list)
    for route in table.routes:
        for lamp in missing_lamps(route, table):
            if lamp != "white" or _is_meant_to_shunt(route, table):
                lacking[route.start, lamp].append(f"{route.kind} {route.words}")
    for (signal, lamp), routes in lacking.items():
        named = ", ".join(routes[:_ROUTES_NAMED_MAX]) + " and others" * (len(routes) > _ROUTES_NAMED_MAX)
        fix = f'Add "{lamp}" to its lamps'
        if lamp == "yellow2":
            fix += f", or give the curves the station's speed, {table.speed} km/h"
        cause = f"signal {signal} can never clear for {named}: it lacks {_NEEDED_FOR[lamp]}"
        yield layout.doubt(("signals", signal, "lamps"), cause, fix)
    for name, entry in table.signals.items():
        if entry.kind in ("main", "block", "shunt") and entry.lamps and not {"red", "blue"} & {*entry.lamps}:
            fix = f'Add "{"blue" if entry.kind == "shunt" else "red"}" to its lamps'
            yield layout.doubt(("signals", name, "lamps"), f"signal {name} is dark at Stop", fix)


def missing_lamps(route: Route, table: Table) -> list[Lamp]:
    """Those without which its signal can never clear for it."""
    signal = table.signals[route.start]
    needed: list[Lamp] = ["white"] if route.kind == "PC" else []
    if route.kind == "VC" and speed_step(route.speed, table.speed) != "line":
        needed.append("yellow2")
    if route.kind == "VC" and not ("green" in signal.lamps and _may_show_green(route, table)):
        needed.append("yellow")
    return [] if signal.kind == "marker" else [lamp for lamp in needed if lamp not in signal.lamps]


def _may_show_green(route: Route, table: Table) -> bool:
    """Green announces 80 km/h or more."""
    onward = (r for r in table.routes if r.kind == "VC" and r.start == route.end_signal)
    fast = SPEED_STEPS[SPEED_STEPS.index("80") :]
    if route.end_signal and table.signals[route.end_signal].kind == "block":
        return True
    return route.line is not None or any(speed_step(r.speed, table.speed) in fast for r in onward)


def _is_meant_to_shunt(route: Route, table: Table) -> bool:
    """A station in which no signal has a white lamp for shunting does without it on purpose."""
    starts = (table.signals[other.start] for other in table.routes if other.kind == "PC")
    return table.signals[route.start].kind == "shunt" or any("white" in start.lamps for start in starts)
