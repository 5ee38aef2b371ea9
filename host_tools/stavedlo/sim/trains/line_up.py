"""Puts trains on a block line, where they set off by themselves."""

from stavedlo.sim.trains.traffic import Traffic
from stavedlo.station.plan.layout import End, Kind, Layout


def starting_places(layout: Layout) -> list[End]:
    """Before the signal at the end of each block that is lit with no command, the foremost first."""
    places = []
    for line in layout.block_lines:
        if not (line.line and layout.lines[line.line].consent):
            for block in reversed(line.usual.blocks[1:]):
                if ahead := line.usual.signal_after(block):
                    behind = layout.plain_track(layout.signals[ahead].behind)
                    places.append(next(end for end in behind if end.node.kind is Kind.TRACK))
    return places


def line_up(traffic: Traffic, layout: Layout, count: int) -> None:
    """Spreads them over the starting places, of which there must be enough."""
    places = starting_places(layout)
    for number in range(count):
        node, heading = places[number * len(places) // count]
        traffic.place(node.name, "right" if heading == "right" else "left")
