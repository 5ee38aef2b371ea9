"""What an hJOP configuration says: its areas, blocks and routes. The file of users is never opened."""

import re
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.hjop.ini import Entry, find, read_ini
from stavedlo.station.plan.layout import Position
from stavedlo.station.table.model import RouteKind

_USUAL_PATHS = {"bloky": r"data\bloky.ini", "JC": r"data\JC.ini", "spnl": r"data\stanice.spnl"}
_UNSECURED_SHUNT_ASPECT = 10


class Type(IntEnum):
    POINT = 0
    SECTION = 1
    SIGNAL = 3
    CROSSING = 4
    LINE = 5
    LINE_END = 6
    LOCK = 7
    UNCOUPLER = 8
    LINE_SECTION = 9
    FREE = 10
    GROUP_SIGNAL = 13
    POST = 14


TRACK = (Type.SECTION, Type.LINE_SECTION)


@dataclass(frozen=True, eq=False)
class Area:
    name: str
    short_name: str
    id: str


@dataclass(eq=False)
class Block:
    id: int
    name: str
    type: int
    entry: Entry
    areas: tuple[str, ...] = ()
    placing: tuple[str, ...] = ()
    """Its further fields in the spnl file."""
    section: "Block | None" = None
    """That in which a point lies, or the one before a signal."""

    def is_flagged(self, field: int) -> bool:
        """A station track, a shunt signal (field 0), or a signal for the even direction (field 1)."""
        return self.placing[field : field + 1] == ("1",)

    @property
    def is_derailer(self) -> bool:
        return self.type == Type.POINT and bool(re.search(r"vk\W?\d*[a-z]?$", self.name, re.IGNORECASE))


@dataclass(frozen=True, eq=False)
class ClubRoute:
    id: int
    name: str
    kind: RouteKind
    signal: Block
    sections: tuple[Block, ...]
    points: dict[Block, Position]
    flank: dict[Block, Position]
    held_with: dict[Block, Block]
    """For a flank point or a lock, the section with which it is released."""
    locks: tuple[Block, ...]
    crossings: tuple[Block, ...]
    next_signal: Block | None
    speed: int | None
    drops_at: Block
    unsecured: bool


class Configuration:
    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise BadInput(Problem(str(folder), 0, "no such folder", "Give the folder that has inidata.ini"))
        self.folder = folder
        settings = read_ini(file) if (file := find(folder, "inidata.ini")) else {}
        self._paths = settings.get("pathsdata", Entry("", ""))
        drivers = settings.get("rcs", Entry("", "")).values
        self.drivers = {
            int(key[3:] or 0): name for key, name in drivers.items() if re.fullmatch(r"lib\d?", key)
        }
        """The file name of each bus system's driver."""
        files = self._files()
        self.blocks = {block.id: block for block in map(_block, read_ini(files["bloky"]).values())}
        placing = read_ini(files["spnl"])
        self.areas = _areas(placing.pop("or", Entry("OR", str(files["spnl"]))))
        for entry in placing.values():
            self._place(entry)
        self.routes = [self._route(entry) for entry in read_ini(files["JC"]).values()]
        if not self.routes:
            raise BadInput(Problem(str(files["JC"]), 0, "it has no routes, so the track cannot be recovered"))

    def of(self, area: Area, *types: Type) -> list[Block]:
        return [block for block in self.blocks.values() if area.id in block.areas and block.type in types]

    def block(self, entry: Entry, key: str, number: int, *types: Type) -> Block:
        block = self.blocks.get(number)
        if block is None or block.type not in types:
            kind = types[0].name.lower().replace("_", " ")
            entry.refuse(key, f"names block {number} in {key}, but the blocks have no such {kind}")
        return block

    def named(self, entry: Entry, key: str, *types: Type) -> list[Block]:
        """The blocks that a key lists. hJOP writes -1 for none."""
        return [self.block(entry, key, number, *types) for number in entry.numbers(key) if number >= 0]

    def panel_files(self) -> list[Path]:
        return sorted(
            file
            for pattern in ("*", "*/*", "*/*/*")
            for file in self.folder.glob(pattern)
            if file.suffix.lower() == ".opnl"
        )

    def _files(self) -> dict[str, Path]:
        files, missing = {}, []
        for key, usual in _USUAL_PATHS.items():
            written = self._paths.text(key)
            places = [written] if written else [usual, usual.removeprefix("data\\")]
            if file := next(filter(None, (find(self.folder, place) for place in places)), None):
                files[key] = file
            else:
                fix = "Give hJOPserver's whole folder, the one that has inidata.ini"
                missing.append(Problem(str(self.folder), 0, f"the folder has no {places[0]}", fix))
        if missing:
            raise BadInput(*missing)
        return files

    def _place(self, entry: Entry) -> None:
        for key, value in entry.values.items():
            block = self.blocks.get(int(key)) if re.fullmatch("[0-9]{1,9}", key) else None
            if block is None:
                continue
            areas, *placing = _fields(value)
            block.areas, block.placing = tuple(re.split("[,;]", areas)), tuple(placing)
            field = {Type.POINT.value: 0, Type.SIGNAL.value: 2}.get(block.type)
            if field is not None and len(placing) <= field:
                entry.refuse(key, f"has too few fields for block {key}")
            if field is not None and (number := entry.parse(key, placing[field] or "-1")) >= 0:
                block.section = self.block(entry, key, number, *TRACK)

    def _route(self, entry: Entry) -> ClubRoute:
        def positions(key: str) -> dict[Block, Position]:
            return {
                self.block(entry, key, n, Type.POINT): "-" if p else "+" for n, p, *_ in entry.tuples(key, 2)
            }

        def firsts(key: str, type_: Type) -> tuple[Block, ...]:
            return tuple(self.block(entry, key, numbers[0], type_) for numbers in entry.tuples(key, 1))

        signal = self.block(entry, "nav", entry.number("nav"), Type.SIGNAL)
        sections = tuple(self.named(entry, "useky", *TRACK))
        if not sections:
            entry.refuse("useky", "has no sections")
        points = positions("vyhybky")
        for block in (signal, *points):
            if block.section is None:
                entry.refuse("", f"uses {block.name}, which the spnl file does not place")
        references = [*entry.tuples("odvraty", 3), *entry.tuples("podm-zamky", 2)]
        speeds = re.findall(
            r"(?:^|[(,])\s*([0-9]{1,3})(?=,\{|$)", entry.text("rychDalsiN") or entry.text("rychNoDalsiN")
        )
        following = self.named(entry, "dalsiN", Type.SIGNAL) if entry.number("dalsiNTyp", 0) == 2 else []
        return ClubRoute(
            id=entry.parse("its name", entry.name),
            name=entry.text("nazev"),
            kind="PC" if entry.number("typ") == 2 else "VC",
            signal=signal,
            sections=sections,
            points=points,
            flank=positions("odvraty"),
            locks=firsts("podm-zamky", Type.LOCK),
            held_with={self.blocks[n[0]]: self.blocks[n[-1]] for n in references if n[-1] in self.blocks},
            crossings=firsts("prj", Type.CROSSING),
            next_signal=following[0] if following else None,
            speed=max(map(int, speeds), default=0) or None,
            drops_at=sections[max(0, min(entry.number("rusNavestUsek", 0), len(sections) - 1))],
            unsecured=entry.number("navest", 0) == _UNSECURED_SHUNT_ASPECT,
        )


def _block(entry: Entry) -> Block:
    number = entry.parse("its name", entry.name)
    return Block(number, entry.text("nazev") or f"B{number}", entry.number("typ"), entry)


def _fields(value: str) -> list[str]:
    """Braces keep a field together."""
    return [braced or bare for braced, bare in re.findall(r"(?:\{([^{}]*)\}|([^,;]*))[,;]?", value)]


def _areas(entry: Entry) -> list[Area]:
    areas = []
    for key, value in entry.values.items():
        fields = _fields(value)
        if len(fields) < 3 or not (fields[0].strip() and fields[2]):
            entry.refuse(key, f"has too few fields for area {key}")
        areas.append(Area(" ".join(fields[0].split()), fields[1], fields[2]))
    if not areas:
        entry.refuse("", "lists no station")
    return areas
