"""Flank protection, flank areas and fouling sections of a path."""

from collections import defaultdict
from dataclasses import dataclass, field

from stavedlo.station.plan.layout import End, Kind, Layout, Leg, Move, Node, other
from stavedlo.station.table.effort import Effort
from stavedlo.station.table.model import Hazard
from stavedlo.station.table.paths import Path, Positions

FLANK_AREA_ABOVE = 120  # km/h, TS 3/2008-Z 3.2


@dataclass
class Protection:
    """What guards one section of a path."""

    legs: list[Leg] = field(default_factory=list)
    signals: list[str] = field(default_factory=list)
    hazards: list[Hazard] = field(default_factory=list)


def protect(
    path: Path, speed: int, needs: tuple[Leg, ...], layout: Layout, effort: Effort
) -> dict[str, Protection]:
    """The protection of each section of `path`, with the positions that a correction `needs`."""
    with_area = path.kind == "VC" and speed > FLANK_AREA_ABOVE
    settled: list[Leg] = []
    while True:
        search = _Search(path, needs, settled, layout, effort, with_area=with_area)
        result = _along(path, search, layout)
        if (leg := search.first_dilemma()) is None:
            break
        settled.append(leg)
    for leg in needs:
        # Held with its own section, or else for as long as any of the route is.
        section = layout.points[leg.point].section
        result[section if section in path.sections else path.sections[-1]].legs += layout.legs_with(leg)
    return result


def _along(path: Path, search: "_Search", layout: Layout) -> dict[str, Protection]:
    result: dict[str, Protection] = defaultdict(Protection)
    for move in path.moves:
        node = move.out.node
        if node.section is None:
            continue
        protection = result[node.section]
        for unused in _unused_ends(move, layout):
            search.follow(unused, move.leg, protection)
        protection.legs += layout.legs_with(move.leg)[1:] if move.leg else []
        protection.hazards += [_fouling(leg, layout) for leg in fouling_legs(move.leg, layout)]
    own = set(path.sections)
    for protection in result.values():
        protection.hazards = [
            hazard
            for hazard in protection.hazards
            if hazard.section not in own and layout.sections[hazard.section].detected
        ]
    return result


def fouling_legs(leg: Leg | None, layout: Layout) -> list[Leg]:
    """TS 3/2008-Z 2.3: if a vehicle on one leg reaches into the gauge of another, the reverse is true too."""
    declared = [entry.leg for entry in layout.fouling if entry.fouls == leg]
    return [*declared, *(entry.fouls for entry in layout.fouling if entry.leg == leg)]


def _unused_ends(move: Move, layout: Layout) -> list[End]:
    node = move.out.node
    if node.kind is Kind.DIAMOND:
        return [End(layout.across[node], "left"), End(layout.across[node], "right")]
    return [End(node, other(move.leg.position))] if move.leg and node.kind is Kind.POINT else []


class _Search:
    def __init__(
        self,
        path: Path,
        needs: tuple[Leg, ...],
        settled: list[Leg],
        layout: Layout,
        effort: Effort,
        *,
        with_area: bool,
    ) -> None:
        self._start, self._layout, self._effort, self._with_area = path.start, layout, effort, with_area
        self._own = {move.out.node for move in path.moves}
        self._settled = {moved for leg in settled for moved in layout.legs_with(leg)}
        self._given = Positions()
        for leg in (*path.legs, *needs, *settled):
            self._given.ask(leg, layout)
        self._positions = Positions(self._given)
        self._wanted: list[tuple[Leg, Node]] = []
        """Each position that would guard a flank, with the point or diamond whose flank that is."""

    def first_dilemma(self) -> Leg | None:
        """How to hold a point that would send a vehicle onto the route whichever way it lay, as in a
        scissors crossover: turned from the diamond, or else in plus."""
        layout = self._layout
        torn = next((leg for leg, _ in self._wanted if not self._positions.allows(leg, layout)), None)
        if torn is None:
            return None
        either = {*layout.legs_with(torn), *layout.legs_with(torn.opposite)}
        from_diamond = (leg for leg, node in self._wanted if leg in either and node.kind is Kind.DIAMOND)
        # Where a derailer is coupled to it, that goes on the rail.
        first = max(layout.legs_with(torn), key=lambda leg: layout.points[leg.point].is_derailer)
        return next(from_diamond, Leg(first.point, "+"))

    def follow(self, unused: End, used: Leg | None, protection: Protection) -> None:
        """Walks out to the first point or derailer that can turn a vehicle away, or to a signal."""
        layout = self._layout
        waiting: list[tuple[End, tuple[Node, ...]]] = [(layout.joints[unused], ())]
        seen: set[End] = set()
        while waiting:
            entered, way = waiting.pop()
            self._effort.spend(self._start, 1 + len(way) // 8)
            node, signal = entered.node, layout.signal_opposing(entered)
            if entered in seen or node in self._own or layout.only_leads_on(entered):
                continue
            seen.add(entered)
            away = _turning_away(entered)
            if away and self._given.allows(away, layout):
                self._wanted.append((away, unused.node))
            if signal and signal.stops_shunting:
                protection.signals.append(signal.name)
            elif away and self._positions.allows(away, layout):
                self._positions.ask(away, layout)
                protection.legs += layout.legs_with(away)
                if self._with_area:
                    protection.hazards.append(_hazard(node, away, unused.node, used, way, layout))
            else:
                if away and away.opposite in self._settled:
                    protection.legs += layout.legs_with(away.opposite)
                if self._with_area and node.section and not _is_tail_of_point(entered, layout):
                    protection.hazards.append(Hazard(node.section))
                waiting += [(layout.joints[move.out], (*way, node)) for move in layout.moves(entered)]


def _turning_away(entered: End) -> Leg | None:
    if entered.node.kind is Kind.DERAILER:
        return Leg(entered.node.name, "+")
    if entered.side == "+" or entered.side == "-":
        return Leg(entered.node.name, other(entered.side))
    return None


def _is_tail_of_point(entered: End, layout: Layout) -> bool:
    """Plain track in the section of the point right ahead, which then answers for the whole section."""
    if entered.node.kind is not Kind.TRACK:
        return False
    ahead = layout.joints[layout.moves(entered)[0].out].node
    return ahead.kind is Kind.POINT and ahead.section == entered.node.section


def _hazard(
    point: Node, away: Leg, far: Node, closing: Leg | None, way: tuple[Node, ...], layout: Layout
) -> Hazard:
    """`point` decides; the space runs over `way` to `far`, which `closing` shuts if it is given."""
    section = layout.points[point.name].section
    ends = (section, far.section)
    inside = [node for node in way if node.kind is not Kind.TRACK or node.section not in ends]
    between = [node.section for node in (*inside, *([] if closing else [far])) if node.section]
    watched = [*between, *([far.section] if far.section else [])]
    if point.kind is Kind.DERAILER or not all(layout.sections[name].detected for name in watched):
        return Hazard(section)
    return Hazard(section, away, closing, tuple(dict.fromkeys(between)))


def _fouling(leg: Leg, layout: Layout) -> Hazard:
    point = layout.point_nodes[leg.point]
    *way, far = layout.plain_track(End(point, leg.position))
    return _hazard(point, leg.opposite, far.node, _turning_away(far), tuple(e.node for e in way), layout)
