"""`show`: where a scenario says that its trains are. It only draws, and works no detector."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.scenario.syntax import BadLine, keyword, need
from stavedlo.station.plan.layout import End, Layout, Leg, Move

_USAGE = 'show train NAME SECTION… [>|<], show train NAME gone, or show accident "TEXT" [TRAIN…]'
_WAYS_MAX = 1000
_SIDES = {">": "right", "<": "left"}


class Passage(NamedTuple):
    """One node, passed one way."""

    entered: End
    out: End
    leg: Leg | None


@dataclass
class Sketch:
    trains: dict[str, list[Passage]] = field(default_factory=dict)
    """Each from its tail to its head."""
    accident: str = ""
    wrecked: list[str] = field(default_factory=list)

    def show(self, board: SimulatedBoard, operands: list[str]) -> None:
        need(operands, 2, None, _USAGE)
        what, name, *rest = operands
        if keyword(what, ("train", "accident")) == "accident":
            self.wrecked = [board.name(train, self.trains, "train shown named") for train in rest]
            self.accident, self.wrecked = name, self.wrecked or list(self.trains)
        elif [word.lower() for word in rest] == ["gone"]:
            del self.trains[board.name(name, self.trains, "train shown named")]
        else:
            self.trains[name] = _likeliest_way(board, rest, self.trains.get(name, []))


def _likeliest_way(board: SimulatedBoard, words: list[str], before: list[Passage]) -> list[Passage]:
    """Where the sections leave a choice, a train stays on its own rails, and else follows the blades."""
    layout = board.station.layout
    side = _SIDES.get(words[-1]) if words else None
    words = words[:-1] if side else words
    legs = {
        Leg(board.name(word[:-1], layout.points, "point"), "+" if word[-1] == "+" else "-")
        for word in words
        if word.endswith(("+", "-"))
    }
    names = [word for word in words if not word.endswith(("+", "-"))]
    need(names, 1, None, _USAGE)
    sections = [board.name(name, layout.sections, "section") for name in names]
    ways = [way for way in islice(_ways(layout, sections), _WAYS_MAX) if legs <= {each.leg for each in way}]
    if not ways:
        raise BadLine(f"no train can stand on {' '.join(words)[:80]}. List its sections from tail to head")
    rails = {end for passage in before for end in (passage.entered, passage.out)}

    def likelihood(way: list[Passage]) -> tuple[bool, int, int, int, bool]:
        heading = _heading(layout, way[-1].out)
        return (
            heading == side,
            sum(passage.entered in rails and passage.out in rails for passage in way),
            sum(passage in before for passage in way),
            -sum(board.point(leg.point) != leg.position for _, _, leg in way if leg),
            heading == "right",
        )

    return max(ways, key=likelihood)


def _ways(layout: Layout, sections: list[str]) -> Iterator[list[Passage]]:
    """Every way that runs through exactly these sections, from boundary to boundary."""
    starts = [end for end in layout.joints if end.node.section == sections[0]]
    outermost = [end for end in starts if layout.section_beyond(end) != sections[0]]
    waiting: list[tuple[list[Passage], End, int]] = [([], end, 0) for end in outermost or starts]
    while waiting:
        way, entered, at = waiting.pop()
        section = entered.node.section
        if section not in (None, sections[at]) and sections[at + 1 : at + 2] == [section]:
            at += 1
        moves: list[Move] = layout.moves(entered)
        if section in (None, sections[at]) and moves and all(entered != each.entered for each in way):
            waiting += [([*way, Passage(entered, out, leg)], layout.joints[out], at) for out, leg in moves]
        elif at == len(sections) - 1:
            last = max(place for place, passage in enumerate(way) if passage.entered.node.section)
            yield way[: last + 1]


def _heading(layout: Layout, out: End) -> str | None:
    """Left or right, as the tracks are written. A point has neither, so the track beyond it tells."""
    for _ in layout.points:
        moves = [] if out.side in _SIDES.values() else layout.moves(layout.joints[out])
        out = moves[0].out if moves else out
    return out.side if out.side in _SIDES.values() else None
