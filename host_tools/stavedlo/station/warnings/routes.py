"""Tracks, signals and lines that the routes leave out."""

import re
from collections.abc import Iterator

from stavedlo.station.files.problems import Doubt
from stavedlo.station.plan.layout import End, Kind, Layout, Node, Signal
from stavedlo.station.table.effort import Effort
from stavedlo.station.table.model import Table
from stavedlo.station.table.paths import Path, paths_from

_STATION_TRACK = re.compile(r"\d+K", re.IGNORECASE)


def doubts(layout: Layout, table: Table) -> Iterator[Doubt]:
    effort = Effort(layout)
    mains = [signal for signal in layout.signals.values() if signal.stops_trains]
    paths = [path for signal in mains for path in paths_from(signal, "VC", layout, effort)]
    yield from _tracks_without_arrivals(paths, layout, table)
    starts = {route.start for route in table.routes} | {words.split()[1] for words in table.removed}
    starts |= {signal.name for signal in layout.signals.values() if _guards_one_way_track(signal, layout)}
    for signal in layout.signals.values():
        if signal.stops_shunting and not signal.is_block and signal.name not in starts:
            cause = f"signal {signal.name} starts no route"
            yield layout.doubt(("tracks", signal.ahead.node.track), *_why_idle(cause, signal, layout))
    for name, line in layout.lines.items():
        if line.entry_signal is None and not any(map(layout.is_wrong_way, layout.plain_track(line.end))):
            cause = f"line {name} has no entry signal, so nothing stops a train that comes from it"
            fix = f'Put one before the first point, as in "@{name} 1TK L> …" or "… <S 1TK @{name}"'
            yield layout.doubt(("tracks", line.end.node.track), cause, fix)


def _tracks_without_arrivals(paths: list[Path], layout: Layout, table: Table) -> Iterator[Doubt]:
    """A station track is one that trains leave at a main signal, or else one that is named like 1K."""
    departures = {layout.section_beyond(s.behind) for s in layout.signals.values() if s.stops_trains}
    other_uses = {route.target for route in table.routes} | {p.section for p in layout.points.values()}
    named = {name for name in layout.sections if _STATION_TRACK.fullmatch(name)} - other_uses
    unserved = (departures | named) - {path.target for path in paths} - layout.line_at.keys()
    for path in paths:
        for node, side in (move.out for move in path.moves):
            if node.kind is Kind.TRACK and node.name in unserved and node.name != path.target:
                unserved.remove(node.name)
                example = (
                    f"{node.name} L{node.name[:-1]}>"
                    if side == "right"
                    else f"<S{node.name[:-1]} {node.name}"
                )
                yield layout.doubt(
                    ("tracks", node.track),
                    f"no train route ends on track {node.name}: "
                    f"a train from {path.start.name} runs on to {path.target}",
                    "Put a main signal at its far end"
                    + (f', as in "{example}"' if _STATION_TRACK.fullmatch(node.name) else ""),
                )
    for node in _tracks_at_buffer_stops(layout):
        if node.name in unserved & departures and not layout.sections[node.name].detected:
            cause = f"no train route ends on track {node.name}, as it has a buffer stop but no detection"
            fix = "Give it detection, or a main signal before the buffer stop"
            yield layout.doubt(("tracks", node.track), cause, fix)


def _tracks_at_buffer_stops(layout: Layout) -> Iterator[Node]:
    for end, beyond in layout.joints.items():
        if end.node.kind is Kind.TRACK and beyond.node.kind is Kind.BUFFER:
            yield end.node


def _guards_one_way_track(signal: Signal, layout: Layout) -> bool:
    """Then it is meant to stay at Stop."""
    waiting, seen = [layout.joints[signal.ahead]], set[End]()
    while waiting:
        if (entered := waiting.pop()) not in seen and not layout.signal_facing(entered):
            seen.add(entered)
            waiting += (layout.joints[move.out] for move in layout.moves(entered))
    return any(map(layout.is_wrong_way, seen)) or not layout.is_approached(signal)


def _why_idle(cause: str, signal: Signal, layout: Layout) -> tuple[str, str]:
    ahead: End = layout.joints[signal.ahead]
    turn = "Check which way it faces: L> is for movements to the right, <S for those to the left"
    if ahead.node.kind is Kind.SIGNAL and layout.signal_facing(ahead):
        return f"{cause}: {ahead.node.name} stands right behind it", "Put a section between them, or keep one"
    if layout.section_beyond(signal.ahead) is None:
        return f"{cause}: there is no track behind it", turn
    ways_on = (move.leg for end in layout.plain_track(signal.ahead) for move in layout.moves(end))
    for point in (layout.points[leg.point] for leg in ways_on if leg):
        if point.partners or point.key_lock:
            fix = 'Check its key_lock, and its coupling: coupled = "2-" is in minus while this is in plus'
            return f"{cause}: {point.name} cannot lie as it needs", fix
    return cause, f"{turn}. A train route ends at a main signal, a line, or a buffer stop on detected track"
