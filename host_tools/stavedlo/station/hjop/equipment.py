"""Writes a recovered track and its equipment into a station file. `routes` then corrects its table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from stavedlo.station.hjop.addresses import detectors, of_free, of_point
from stavedlo.station.hjop.configuration import TRACK, Area, Block, ClubRoute, Configuration, Type
from stavedlo.station.hjop.lines import LineHalf
from stavedlo.station.hjop.names import Names
from stavedlo.station.hjop.sheet import Row, Sheet
from stavedlo.station.hjop.track import Track, in_number_order
from stavedlo.station.plan.keys import SPEED_MAX
from stavedlo.station.plan.layout import Kind, Position, other

_SPEED_MIN = 5
_SECONDS_MAX = 600
_UNCOUPLER_SECONDS = 2
TABLES = ("points", "derailers", "diamonds", "sections", "signals", "crossings", "local_control", "lines")


@dataclass
class Draft:
    """One station on its way from hJOP."""

    configuration: Configuration
    area: Area
    routes: list[ClubRoute]
    names: Names
    sheet: Sheet
    lines: dict[LineHalf, str]
    blocks: dict[Block, str]
    """Those that the station file has, each with its name there."""

    def having(self, *types: Type) -> list[Block]:
        found = (block for block in self.blocks if block.type in types)
        return sorted(found, key=lambda block: in_number_order(self.blocks[block]))

    def adopt(self, block: Block) -> str:
        self.blocks[block] = self.names(block)
        return self.blocks[block]

    def point_row(self, point: Block) -> Row:
        return self.sheet.row(table_of(point), self.blocks[point])


def table_of(point: Block) -> str:
    return "derailers" if point.is_derailer else "points"


def club_speed(route: ClubRoute) -> int | None:
    return max(_SPEED_MIN, min(route.speed, SPEED_MAX)) if route.speed and route.kind == "VC" else None


def write_equipment(track: Track, draft: Draft) -> None:
    sheet = draft.sheet
    for piece in track.pieces:
        if piece.block:
            draft.adopt(piece.block)
            if piece.block.type == Type.POINT and piece.block.section:
                draft.adopt(piece.block.section)
    halves = [(piece.name, piece) for piece in track.pieces if piece.kind is Kind.DIAMOND]
    for name, section in track.diamonds.items():
        own = draft.names.fresh(name)
        sheet.row("diamonds", own)["section"] = draft.adopt(section)
        for piece in (piece for its_name, piece in halves if its_name == name):
            piece.name = own
    sheet.top["name"] = draft.area.name[:60]
    if speeds := [speed for route in draft.routes if (speed := club_speed(route))]:
        sheet.top["speed"] = max(speeds)
    sheet.top["tracks"] = track.strings(draft.names.of)
    _points(draft)
    _locks(_couplings(draft), draft)
    _sections_and_signals(draft)
    _crossings(draft)
    _posts(draft)
    _accessories(draft)
    for key, hints in track.hints.items():
        names = [draft.blocks[point] + suffix for point, suffix in hints if point in draft.blocks]
        sheet.tables["relief"][key] = sorted(names, key=in_number_order)


def _points(draft: Draft) -> None:
    for point in draft.having(Type.POINT):
        row = draft.point_row(point)
        row["section"] = draft.blocks[point.section] if point.section else ""
        speeds = [speed for r in draft.routes if r.points.get(point) == "-" and (speed := club_speed(r))]
        if speeds and max(speeds) != 40 and not point.is_derailer:
            row["speed"] = max(speeds)
    if any("speed" in draft.point_row(point) for point in draft.having(Type.POINT)):
        draft.sheet.note(
            "A point's speed is taken from the fastest train route over its minus leg.", "points"
        )


def _couplings(draft: Draft) -> dict[Block, list[Block]]:
    """Gives, for each point, all that move with it."""
    points = draft.having(Type.POINT)
    groups = {point: [point] for point in points}

    def couple(point: Block, partner: Block, position: Position) -> bool:
        if partner in groups[point] or "coupled" in draft.point_row(point):
            return False
        draft.point_row(point)["coupled"] = draft.blocks[partner] + "-" * (position == "-")
        together = groups[point] + groups[partner]
        groups.update(dict.fromkeys(together, together))
        return True

    for point in points:
        for partner in draft.configuration.named(point.entry, "spojka", Type.POINT):
            if partner in groups:
                couple(point, partner, "+")
    for point in reversed(points):
        for partner in points:
            position = _by_shared_contacts(point, partner, draft.routes)
            if position and couple(point, partner, position):
                name, how = draft.blocks[point], "alike" if position == "+" else "in opposite positions"
                pair = f"{name} and {draft.blocks[partner]}"
                text = f"{pair} share their contacts, so they are taken to be coupled, {how}."
                draft.sheet.note(text, table_of(point), name)
    return groups


def _by_shared_contacts(point: Block, partner: Block, routes: Iterable[ClubRoute]) -> Position | None:
    """How `partner` lies while `point` is in plus, unless a route says otherwise."""
    own, theirs = ([of_point(block, key) for key in ("in+", "in-")] for block in (point, partner))
    position: Position | None = "+" if own == theirs else "-" if own == theirs[::-1] else None
    if position is None or None in own:
        return None
    wanted = (route.points | route.flank for route in routes)
    both = [(lie[point], lie[partner]) for lie in wanted if point in lie and partner in lie]
    return position if all(b == (position if a == "+" else other(position)) for a, b in both) else None


def _locks(groups: dict[Block, list[Block]], draft: Draft) -> None:
    for point in draft.having(Type.POINT):
        for lock in draft.configuration.named(point.entry, "zamek", Type.LOCK):
            rows = [draft.point_row(moved) for moved in groups[point]]
            is_in_minus = any((r.points | r.flank).get(p) == "-" for r in draft.routes for p in groups[point])
            is_opposite = any(str(row.get("coupled")).endswith("-") for row in rows)
            if is_in_minus or is_opposite or point.entry.number("zamek-pol", 0):
                text = f"{draft.blocks[point]} is not put under {lock.name}, as a lock here holds only plus."
                draft.sheet.note(text, table_of(point), draft.blocks[point])
                continue
            has_motor = any(of_point(moved, "out+") for moved in groups[point])
            for row in rows:
                row.update({"key_lock": draft.adopt(lock)} | ({"motor": True} if has_motor else {}))


def _sections_and_signals(draft: Draft) -> None:
    sheet = draft.sheet
    for section in draft.having(*TRACK):
        if not detectors(section):
            sheet.row("sections", draft.blocks[section])["detection"] = "none"
    on_lines = {
        signal: half for half in draft.lines for signal in (*half.outward.values(), *half.inward.values())
    }
    for signal in draft.having(Type.SIGNAL, Type.GROUP_SIGNAL):
        name = draft.blocks[signal]
        kind = "shunt" if signal.is_flagged(0) else "main"
        kind = "group" if signal.type == Type.GROUP_SIGNAL else "block" if signal in on_lines else kind
        if not (name.startswith("Se") if kind == "shunt" else kind == "main" and name[:2].lower() != "se"):
            sheet.row("signals", name)["kind"] = kind
        if kind == "block" and on_lines[signal].is_block_post:
            sheet.row("signals", name)["lamps"] = ["red", "green", "white"]
        if kind == "group":
            sheet.note(
                f"{name} is placed where the tracks that it serves have come together.", "signals", name
            )
    for half, name in draft.lines.items():
        has_entry = any(
            route.signal.section is half.sections[0] and route.kind == "VC" for route in draft.routes
        )
        if half.neighbour and has_entry and all(map(detectors, half.sections)):
            sheet.row("lines", name).update(consent=True, next_signal=True)
            signals = [*half.outward.values(), *half.inward.values()]
            if signals and not any(signal in draft.blocks for signal in signals):
                sheet.row("lines", name)["block"] = True
        else:
            sheet.note(f"Line {name} has no consent: that needs a neighbour, an entry signal and detection.")


def _crossings(draft: Draft) -> None:
    configuration = draft.configuration
    for crossing in (block for block in configuration.blocks.values() if block.type == Type.CROSSING):
        entry = crossing.entry
        keys = [key for key in entry.values if key.endswith("-middle")]
        sections = [s for key in keys for s in configuration.named(entry, key, *TRACK) if s in draft.blocks]
        if sections:
            row = draft.sheet.row("crossings", draft.adopt(crossing))
            row["sections"] = [draft.blocks[section] for section in dict.fromkeys(sections)]
            if entry.text("preringTime").isdecimal():
                row["warning_time"] = min(entry.number("preringTime"), _SECONDS_MAX)
            if entry.number("closedRequired", 0):
                row["feedback"] = True


def _posts(draft: Draft) -> None:
    configuration = draft.configuration
    for post in configuration.of(draft.area, Type.POST):
        sections = configuration.named(post.entry, "tracks", *TRACK)
        frees = configuration.named(post.entry, "turnouts", Type.POINT)
        refugees = re.findall(r"\(([0-9]{1,9}),([^()]*)\)", post.entry.text("refugees"))
        holds = {configuration.block(post.entry, "refugees", int(n), Type.POINT): p for n, p in refugees}
        if sections and all(block in draft.blocks for block in (*sections, *frees, *holds)):
            row = draft.sheet.row("local_control", draft.adopt(post))
            row["sections"] = [draft.blocks[section] for section in sections]
            row["holds"] = [
                draft.blocks[point] + ("-" if position == "-" else "+") for point, position in holds.items()
            ]
            row["frees"] = [
                draft.blocks[point] for point in frees if "key_lock" not in draft.point_row(point)
            ]


def _accessories(draft: Draft) -> None:
    for block in draft.configuration.of(draft.area, Type.FREE, Type.UNCOUPLER):
        is_input = of_free(block, "in") and not of_free(block, "out")
        row = draft.sheet.row("accessories", draft.adopt(block))
        row["kind"] = "input" if is_input else "output"
        seconds = _UNCOUPLER_SECONDS if block.type == Type.UNCOUPLER else block.entry.number("nullTime", 0)
        if seconds > 0 and not is_input:
            row["seconds"] = min(seconds, _SECONDS_MAX)
