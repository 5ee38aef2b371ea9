"""The plain track that a train runs over from a block signal, or from the end of a line."""

from dataclasses import dataclass, field

from stavedlo.station.plan.layout import End, Kind, Layout, Line


@dataclass
class Stretch:
    ends: list[End] = field(default_factory=list)
    """Those by which the train enters each part."""
    sections: list[str] = field(default_factory=list)
    end_signal: str | None = None
    line: str | None = None
    """The line by which it leaves the station file, if no signal comes first."""
    facing: list[str] = field(default_factory=list)
    opposing: list[str] = field(default_factory=list)
    """The block signals that it passes, and those that it sees from the back."""


def stretch_from(leaving: End, layout: Layout, *, past_block_signals: bool = False) -> Stretch:
    """Up to the next signal that stops the train. Past block signals, up to a main signal of either way."""
    stretch = Stretch()
    for entered in layout.plain_track(leaving):
        node, facing, opposing = entered.node, layout.signal_facing(entered), layout.signal_opposing(entered)
        if facing and (facing.is_main or (facing.is_block and not past_block_signals)):
            stretch.end_signal = facing.name
            break
        if node.kind is Kind.LINE:
            stretch.line = node.name
        if node.ends_plain_track or (opposing and opposing.is_main and past_block_signals):
            break
        stretch.ends.append(entered)
        stretch.sections += [node.section] if node.section and node.section not in stretch.sections else []
        stretch.facing += [facing.name] if facing and facing.is_block else []
        stretch.opposing += [opposing.name] if opposing and opposing.is_block else []
    return stretch


def first_block(line: Line, layout: Layout) -> Stretch:
    """What a departure's own signal lets a train onto."""
    inwards = [end for end in layout.plain_track(line.end) if end.node.section in line.open_sections]
    if not inwards:
        return Stretch(line=line.name)
    return stretch_from(layout.joints[layout.moves(inwards[-1])[0].out], layout)
