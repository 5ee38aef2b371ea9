"""Finds each of the club's routes among the paths of the recovered track, and corrects the table to them."""

from collections import defaultdict

from stavedlo.station.files.document import Document
from stavedlo.station.hjop.configuration import TRACK, Block, ClubRoute, Type
from stavedlo.station.hjop.equipment import Draft, club_speed
from stavedlo.station.hjop.sheet import Row, listed
from stavedlo.station.plan.ends import plain_name
from stavedlo.station.plan.layout import End, Kind, Layout, Leg, Position
from stavedlo.station.plan.reader import layout_of
from stavedlo.station.table.derive import derive_table
from stavedlo.station.table.effort import Effort
from stavedlo.station.table.model import Route, RouteKind, Table
from stavedlo.station.table.offers import kinds_from, sees_trains_pass, straightest_first
from stavedlo.station.table.paths import Path, Positions, paths_from

POSITIONS: tuple[Position, ...] = ("+", "-")
Ends = tuple[RouteKind, str, str]


def read_back(draft: Draft) -> Layout:
    return layout_of(Document(draft.sheet.text(), f"{plain_name(draft.area.name)}.toml"))


def all_paths(layout: Layout) -> list[Path]:
    effort = Effort(layout)
    starts = ((signal, kind) for signal in layout.signals.values() for kind in kinds_from(signal, layout))
    return straightest_first(
        [path for start in starts for path in paths_from(*start, layout, effort)], layout
    )


def sections_of(route: ClubRoute, draft: Draft) -> list[str]:
    return [draft.blocks.get(section, section.name) for section in route.sections]


def legs_of(route: ClubRoute, draft: Draft) -> list[Leg]:
    """Those on its way and on its flanks, of the points that the station file has."""
    lies = route.flank | route.points
    return [Leg(draft.blocks[point], position) for point, position in lies.items() if point in draft.blocks]


def passed_by(path: Path, layout: Layout) -> list[str]:
    """As hJOP lists them: a departure ends with the first section of the line."""
    on_line = layout.lines[path.line].open_sections[:1] if path.line else ()
    return list(dict.fromkeys([*path.sections, *on_line]))


def match(draft: Draft, layout: Layout) -> dict[ClubRoute, Path]:
    """Of the paths that reach a route's last section, the one that differs least from it."""
    paths, found = all_paths(layout), {}
    for route in draft.routes:
        sections, legs = sections_of(route, draft), legs_of(route, draft)
        own = (
            path
            for path in paths
            if (path.kind, path.start.name) == (route.kind, draft.blocks.get(route.signal))
        )
        differences = {
            path: len({*sections} ^ {*passed_by(path, layout)})
            + sum(leg.opposite in path.legs for leg in legs)
            for path in own
            if sections[-1] in passed_by(path, layout)
        }
        if differences:
            found[route] = min(differences, key=differences.__getitem__)
    return found


def route_over(path: Path, table: Table) -> Route:
    same_ends = (r for r in table.routes if (r.kind, r.start, r.target) == _ends(path))
    return next(r for r in same_ends if r.sections == path.sections and {*r.legs} <= {*path.legs})


def correct(draft: Draft) -> None:
    """Leaves the table with the club's routes alone, and none of them with less than the club gives it."""
    layout = read_back(draft)
    _mark_one_way_track(list(match(draft, layout).values()), layout, draft)
    _mark_fouling(layout, draft)
    layout = read_back(draft)
    matches = match(draft, layout)
    _remove_unwanted(list(matches.values()), layout, draft)
    layout = read_back(draft)
    table = derive_table(layout)
    rows: dict[Route, Row] = {}
    for club, path in matches.items():
        route = route_over(path, table)
        rows.setdefault(route, _corrections(club, route, layout, draft))
    _write(rows, table, draft)


def _ends(path: Path) -> Ends:
    return path.kind, path.start.name, path.target


def _mark_one_way_track(used: list[Path], layout: Layout, draft: Draft) -> None:
    """Track that routes enter at one end only, and that has a signal at the other end only."""
    sides: dict[str, set[str]] = defaultdict(set)
    for node, side in (move.out for path in used for move in path.moves):
        if node.kind is Kind.TRACK:
            sides[node.name].add(side)
    exits: dict[str, set[str]] = defaultdict(set)
    for signal in layout.signals.values():
        before = (end for end in layout.plain_track(signal.behind) if end.node.kind is not Kind.SIGNAL)
        if signal.stops_shunting and (end := next(before, None)) and end.node.kind is Kind.TRACK:
            exits[end.node.name].add(end.side)
    with_points = {point.section for point in layout.points.values()}
    one_way = [name for name in sides if len(sides[name]) == 1 and exits[name] == sides[name]]
    one_way = [name for name in one_way if name not in layout.line_at and name not in with_points]
    for name in one_way:
        draft.sheet.row("sections", name)["one_way"] = sides[name].pop()
    if one_way:
        text = f"{listed(one_way)}: taken to be one-way, as no route or signal leads the other way."
        draft.sheet.note(f"{text} Nothing may then be driven back along them.", "sections")


def _mark_fouling(layout: Layout, draft: Draft) -> None:
    """hJOP names the section that fouls a leg. We need its leg: the one that joins the other leg."""
    entries = []
    for point in draft.having(Type.POINT):
        for position in POSITIONS:
            if section := fouling_section(point, position, draft):
                leg = Leg(draft.blocks[point], position)
                *_, (far, side) = layout.plain_track(
                    End(layout.point_nodes[leg.point], leg.opposite.position)
                )
                if far.section == draft.blocks.get(section) and side in POSITIONS and not point.is_derailer:
                    entries.append({"leg": far.name + side, "fouls": str(leg)})
    if entries:
        draft.sheet.top["fouling"] = entries


def fouling_section(point: Block, position: Position, draft: Draft) -> Block | None:
    key = "npPlus" if position == "+" else "npMinus"
    return next(iter(draft.configuration.named(point.entry, key, *TRACK)), None)


def _remove_unwanted(used: list[Path], layout: Layout, draft: Draft) -> None:
    wanted: dict[Ends, set[tuple[str | None, tuple[Leg, ...]]]] = defaultdict(set)
    for path in used:
        wanted[_ends(path)].add((path.end_signal, tuple(path.legs)))
    has_choice = any(len({signal for signal, _ in ways}) < len(ways) for ways in wanted.values())
    if has_choice:
        draft.sheet.top = {"format": 1, "name": "", "path_choice": True} | draft.sheet.top
    offered: set[tuple[Ends, str | None]] = set()
    for path in all_paths(layout):
        ends = _ends(path)
        if (path.end_signal, tuple(path.legs)) in wanted.get(ends, ()):
            offered.add((ends, path.end_signal))
        elif ends not in wanted:
            # The shortest words that cover no wanted route.
            size = next(size for size in (1, 2, 3) if all(other[:size] != ends[:size] for other in wanted))
            draft.sheet.row("routes", " ".join(ends[:size]))["remove"] = True
        elif has_choice or (ends, path.end_signal) not in offered:
            draft.sheet.row("routes", _words(ends, _facing(path)))["remove"] = True


def _facing(path: Path) -> list[Leg]:
    return [leg for out, leg in path.moves if leg and out.side == leg.position]


def _words(ends: Ends, via: list[Leg]) -> str:
    return " ".join([*ends, *(["VIA"] if via else []), *map(str, via)])


def _corrections(club: ClubRoute, route: Route, layout: Layout, draft: Draft) -> Row:
    positions = Positions()
    for leg in (*route.legs, *route.flank):
        positions.ask(leg, layout)
    needs: list[str] = []
    for lock in (draft.blocks[lock] for lock in club.locks if lock in draft.blocks):
        held = [Leg(point.name, "+") for point in layout.points.values() if point.key_lock == lock]
        if any(leg.point not in positions for leg in held) and all(
            positions.allows(leg, layout) for leg in held
        ):
            needs.append(lock)
            positions.update(held)
    for leg in legs_of(club, draft):
        if leg.point not in positions and positions.allows(leg, layout):
            needs.append(str(leg))
            positions.ask(leg, layout)
    row: Row = {"needs": needs} if needs else {}
    if (speed := club_speed(club)) and speed < route.speed:
        row["speed"] = speed
    drops_at = draft.blocks.get(club.drops_at, "")
    may_drop_later = club.kind == "VC" and sees_trains_pass(layout.signals[route.start], layout)
    if may_drop_later and drops_at in route.sections[1:] and layout.sections[drops_at].detected:
        row["drops_at"] = drops_at
    if club.kind == "PC" and club.unsecured:
        row["unsecured"] = True
    return row


def _write(rows: dict[Route, Row], table: Table, draft: Draft) -> None:
    """What holds for all routes of a kind from a signal is said once."""
    for route, row in rows.items():
        siblings = [other for other in table.routes if (other.kind, other.start) == (route.kind, route.start)]
        has_variants = sum(other.target == route.target for other in siblings) > 1
        own = _words((route.kind, route.start, route.target), route.legs if has_variants else [])
        for key, value in row.items():
            is_common = len(siblings) > 1 and all(rows.get(other, {}).get(key) == value for other in siblings)
            draft.sheet.row("routes", f"{route.kind} {route.start}" if is_common else own)[key] = value
