"""Finds the block lines of a track plan, and the block signals that cannot work where they stand."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from stavedlo.station.files.document import Document
from stavedlo.station.plan.blocks import Block, BlockLine, Direction
from stavedlo.station.plan.layout import End, Kind, Layout, Signal


@dataclass
class _Reach:
    """The plain track on one side of a starting place."""

    ends: list[End] = field(default_factory=list)
    """Those by which it is entered, in order."""
    line: str | None = None
    is_ring: bool = False
    is_loose: bool = False
    """Neither a main signal nor a line ends it."""


def find_block_lines(layout: Layout, document: Document) -> list[BlockLine]:
    found: list[BlockLine] = []
    for signal in layout.signals.values():
        if signal.is_block and not any(signal.name in d.signals for line in found for d in line.directions):
            found += _block_line(signal.ahead, layout, document)
    for end in layout.joints:
        keys = layout.keys.lines.get(end.node.name) if end.node.kind is Kind.LINE else None
        if keys and keys.block and not any(line.line == end.node.name for line in found):
            found += _block_line(end, layout, document)
    return found


def _block_line(start: End, layout: Layout, document: Document) -> Iterator[BlockLine]:
    """`start` is the end by which a block signal, or a line, is left."""
    ahead = _reach(start, layout)
    if start.node.kind is Kind.LINE:
        behind, here = _Reach(line=start.node.name), []
    else:
        signal = layout.signals[start.node.name]
        behind, here = _Reach() if ahead.is_ring else _reach(signal.behind, layout), [signal.behind]
    ends = [*_turned(behind.ends, layout), *here, *ahead.ends]
    if behind.is_loose:
        ends = _from_last_section_before_a_signal(ends, layout)
    if ahead.is_loose:
        ends = _turned(_from_last_section_before_a_signal(_turned(ends, layout), layout), layout)
    if not any(end.node.section for end in ends):
        document.complain(("tracks", start.node.track), f"{start.node.name} has no section of line by it")
        return
    one, other = _direction(ends, ahead, layout), _direction(_turned(ends, layout), behind, layout)
    if ahead.is_ring:
        one = replace(one, end_signal=start.node.name)
    line = (ahead.line or behind.line) if bool(ahead.line) != bool(behind.line) else None
    # Trains that come in from outside the file are unannounced, so the line must be ready for them.
    is_usual = bool(behind.line) if line else start.side == "right"
    usual, reverse = (one, other) if is_usual or not other.signals else (other, one)
    yield (found := BlockLine(usual, reverse, line))
    has_station = not ahead.is_ring and not (ahead.line and behind.line)
    _check(found, ends, has_station, layout, document)


def _reach(leaving: End, layout: Layout) -> _Reach:
    reach, beside_points = _Reach(), {point.section for point in layout.points.values()}
    for entered in layout.plain_track(leaving):
        node = entered.node
        if node is leaving.node:
            reach.is_ring = True
        elif node.kind is Kind.LINE:
            reach.line = node.name
        elif node.kind is not Kind.SIGNAL and (node.kind is not Kind.TRACK or node.name in beside_points):
            reach.is_loose = True
        elif not (node.kind is Kind.SIGNAL and layout.signals[node.name].is_main):
            reach.ends.append(entered)
            continue
        break
    return reach


def _turned(ends: list[End], layout: Layout) -> list[End]:
    return [layout.moves(end)[0].out for end in reversed(ends)]


def _from_last_section_before_a_signal(ends: list[End], layout: Layout) -> list[End]:
    """Where no main signal marks the station's limit, the station has all the rest."""
    signals = (at for at, end in enumerate(ends) if _signal_at(end, layout, "block"))
    sections = [at for at in range(next(signals, 0)) if ends[at].node.section]
    return ends[sections[-1] if sections else 0 :]


def _signal_at(end: End, layout: Layout, kind: str) -> Signal | None:
    signal = layout.signals[end.node.name] if end.node.kind is Kind.SIGNAL else None
    return signal if signal and signal.kind == kind else None


def _direction(ends: list[End], reach: _Reach, layout: Layout) -> Direction:
    blocks = [Block(None, ())]
    for end in ends:
        signal = layout.signal_facing(end)
        if signal and signal.is_block:
            blocks.append(Block(signal.name, ()))
        elif end.node.section and end.node.section not in blocks[-1].sections:
            blocks[-1] = replace(blocks[-1], sections=(*blocks[-1].sections, end.node.section))
    out, end_signal = layout.moves(ends[-1])[0].out, None
    for entered in layout.plain_track(out):
        if entered.node.kind is not Kind.SIGNAL:
            break
        if (signal := layout.signal_facing(entered)) and signal.is_main:
            end_signal = end_signal or signal.name
    before, after = layout.section_beyond(ends[0]), layout.section_beyond(out)
    return Direction(before, tuple(blocks), after, end_signal, reach.line)


def _check(line: BlockLine, ends: list[End], has_station: bool, layout: Layout, document: Document) -> None:
    def complain(name: str, cause: str, fix: str) -> None:
        document.complain(("tracks", layout.signals[name].ahead.node.track), f"signal {name} {cause}", fix)

    keys = layout.keys.lines.get(line.line or "")
    for direction in line.directions:
        for block in direction.blocks[1:]:
            if block.signal and not block.sections:
                complain(block.signal, "has no section in its block", "Put a section beyond it")
        if direction.signals and not (direction.end_signal or direction.end_line):
            cause = "has no block signal, entry signal or line ahead of it on plain track"
            complain(direction.signals[-1], cause, "End its block at a main signal that faces the same way")
        is_ring = direction.end_signal in direction.signals
        needs_section = (direction.before and not is_ring) or (keys and keys.consent)
        if direction.signals and needs_section and not direction.blocks[0].sections:
            complain(direction.signals[0], "has no section of line before it", "Put a section there")
    if line.reverse.signals and not has_station:
        cause = f"faces against {line.usual.signals[0]}, and there is no station to turn the line"
        complain(line.reverse.signals[0], cause, "Keep the signals of one direction")
    on_track = [at for at, end in enumerate(ends) if end.node.section]
    for end in ends[on_track[0] : on_track[-1] + 1]:
        if shunt := _signal_at(end, layout, "shunt"):
            complain(shunt.name, "stands on a line with block signals", "Move it into the station")
        if end.node.section and not layout.sections[end.node.section].detected:
            cause = f"section {end.node.section} is in a block, and has no detection"
            document.complain(("tracks", end.node.track), cause, "A block needs a detector in each section")
