"""Finds every path that a route could take from a signal."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from stavedlo.station.plan.layout import End, Kind, Layout, Leg, Move, Node, Position, Signal
from stavedlo.station.table.effort import Effort
from stavedlo.station.table.model import RouteKind


@dataclass(frozen=True)
class Path:
    kind: RouteKind
    start: Signal
    moves: tuple[Move, ...]
    end_signal: str | None
    line: str | None
    held: tuple[str, ...] = ()
    """Points at its very end that may lie either way."""

    @cached_property
    def sections(self) -> list[str]:
        return list(dict.fromkeys(move.out.node.section for move in self.moves if move.out.node.section))

    @cached_property
    def legs(self) -> list[Leg]:
        return [move.leg for move in self.moves if move.leg]

    @property
    def target(self) -> str:
        return self.line or self.sections[-1]


class Positions(dict[str, Position]):
    """The positions asked for so far, coupled points included."""

    def allows(self, leg: Leg, layout: Layout) -> bool:
        held_in_plus = layout.points[leg.point].key_lock is not None
        return self.get(leg.point, "+" if held_in_plus else leg.position) == leg.position

    def ask(self, leg: Leg, layout: Layout) -> None:
        self.update(layout.legs_with(leg))


def paths_from(signal: Signal, kind: RouteKind, layout: Layout, effort: Effort) -> Iterator[Path]:
    waiting: list[tuple[End, tuple[Move, ...], Positions, tuple[str, ...]]]
    waiting = [(layout.joints[signal.ahead], (), Positions(), ())] if layout.is_approached(signal) else []
    while waiting:
        entered, moves, positions, sections = waiting.pop()
        effort.spend(signal, 1 + len(moves) // 8)
        effort.check_length(signal, "a route", len(moves))
        if layout.is_wrong_way(entered):
            continue
        node, facing = entered.node, layout.signal_facing(entered)
        line = _line_reached(node, kind, layout)
        is_new = node.section is not None and sections[-1:] != (node.section,)
        # A departure signal that stands right at the line takes the first line section as its own.
        if node.kind is Kind.LINE or (line and is_new and (sections or kind == "PC")):
            if sections:
                yield Path(kind, signal, moves, None, line if kind == "VC" else None)
        elif facing and (facing.stops_trains or (kind == "PC" and facing.stops_shunting)):
            if sections:
                # That first line section may be the whole of the first block.
                line = layout.line_led_onto(sections[-1]) if facing.is_block else None
                yield Path(kind, signal, moves, None if line else facing.name, line)
        elif node.kind is Kind.BUFFER:
            if sections and (kind == "PC" or layout.sections[sections[-1]].detected):
                yield Path(kind, signal, moves, None, None)
        elif not (is_new and node.section in sections):
            sections = (*sections, node.section) if node.section and is_new else sections
            for move in reversed(layout.moves(entered)):
                asked = positions
                if move.leg:
                    if not positions.allows(move.leg, layout) or _lacks_curve(moves, move.leg, layout):
                        continue
                    asked = Positions(positions)
                    asked.ask(move.leg, layout)
                if move not in moves:
                    waiting.append((layout.joints[move.out], (*moves, move), asked, sections))


def _line_reached(node: Node, kind: RouteKind, layout: Layout) -> str | None:
    if node.kind is Kind.LINE:
        return node.name
    line = layout.line_at.get(node.section or "")
    return line.name if line and kind == "PC" else layout.line_led_onto(node.section or "")


def _lacks_curve(moves: tuple[Move, ...], leg: Leg, layout: Layout) -> bool:
    slip = layout.points[leg.point].slip
    if not (slip and moves and layout.keys.slips[slip].kind == "single"):
        return False
    return {moves[-1].leg, leg} == {Leg(slip + "a", "-"), Leg(slip + "b", "+")}


def curves(path: Path, layout: Layout) -> list[int]:
    """The speed over each curve: a point's minus leg, or a slip crossed from one track to the other."""
    points = layout.points
    ordinary = [leg for leg in path.legs if not (points[leg.point].slip or points[leg.point].is_derailer)]
    return [points[leg.point].speed for leg in ordinary if leg.position == "-"] + [
        points[one.point].speed
        for one, another in pairwise(path.legs)
        if points[one.point].slip
        and points[one.point].slip == points[another.point].slip
        and one.position != another.position
    ]


def speed_over(path: Path, layout: Layout) -> int:
    limits = [layout.points[leg.point].plus_speed for leg in path.legs if leg.position == "+"]
    limits += [layout.sections[name].speed for name in path.sections]
    return min([layout.keys.speed, *curves(path, layout), *filter(None, limits)])


def via(path: Path, default: Path) -> tuple[Leg, ...]:
    """The facing points at which `path` takes another leg than the default path, or than plus."""
    usual = dict(default.legs)
    facing = [move.leg for move in path.moves if move.leg and move.out.side == move.leg.position]
    return tuple(leg for leg in facing if leg.position != usual.get(leg.point, "+"))
