"""Where a movement may turn back and so release the rest of its route (the letter after 57261/2012-OAE)."""

from collections.abc import Iterator

from stavedlo.station.plan.layout import Kind, Layout, Signal
from stavedlo.station.table.model import Reversal, Route
from stavedlo.station.table.paths import Path


def reversals(path: Path, route: Route, layout: Layout) -> Iterator[Reversal]:
    for signal, gap, passed in _opposing_signals(path, layout):
        beyond, steps = layout.section_beyond(signal.ahead), route.steps[passed:]
        if not (beyond and steps and signal.stops_shunting and not signal.is_block) or (
            passed and steps[0].is_destination
        ):
            continue
        found = Reversal(
            signal.name, "aa" if passed else "ac" if gap else "ab", route.kind, gap, steps, beyond
        )
        watched = [beyond, steps[0].section, *found.must_clear]
        if all(layout.sections[name].detected for name in watched) and _within_limit(found, route, layout):
            yield found


def _opposing_signals(path: Path, layout: Layout) -> Iterator[tuple[Signal, tuple[str, ...], int]]:
    """Each with the sections between it and the start, and the number of steps that lie behind it."""
    passed: set[str] = set()
    for move in path.moves:
        if move.out.node.section:
            passed.add(move.out.node.section)
        elif signal := layout.signal_facing(move.out):
            yield signal, (), len(passed)
    gap: dict[str, None] = {}
    # Place ac reaches over one station track or one stretch of the throat, and a main signal ends either.
    is_at_end = False
    for entered in layout.plain_track(path.start.behind):
        node = entered.node
        if node.kind is Kind.SIGNAL:
            is_at_end |= bool(gap) and layout.signals[node.name].stops_trains
            if signal := layout.signal_facing(entered):
                yield signal, tuple(reversed(gap)), 0
        elif (
            is_at_end
            or node.kind is not Kind.TRACK
            or node.name in layout.line_sections
            or node.name in passed
        ):
            return
        else:
            gap[node.name] = None


def _within_limit(reversal: Reversal, route: Route, layout: Layout) -> bool:
    """Place ac: a track circuit may have lost the vehicle, so nothing may move or open under it."""
    in_route = reversal.must_clear[len(reversal.gap) :]
    is_counted = all(layout.sections[name].detection == "PCN" for name in in_route)
    return reversal.place != "ac" or is_counted or not (route.legs or route.held or route.crossings)
