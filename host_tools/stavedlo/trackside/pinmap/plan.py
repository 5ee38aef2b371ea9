"""Collects what a pinmap binds, and refuses whatever is bound twice."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

from stavedlo.interlocking.build import Station
from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import Doubt, did_you_mean
from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.trackside.pinmap import pins
from stavedlo.trackside.pinmap.devices import BOARDS, Device, Level
from stavedlo.trackside.pinmap.keys import PinmapKeys
from stavedlo.trackside.pinmap.pins import BOARD, BadPin, Chip, Pin, Role, Use
from stavedlo_board.names import fold

Entry = TypeVar("Entry")


class WireBank(NamedTuple):
    """A bank whose driver makes something else of its cells than levels."""

    driver: str
    follows: list[tuple[int, bool]]
    """For each bit of its word, the cell, and whether that is inverted."""
    settings: list[object]


class Plan:
    """Cells are the firmware's: see stavedlo_board.io.wiring."""

    def __init__(self, station: Station, keys: PinmapKeys, document: Document) -> None:
        self.station, self.keys, self.image = station, keys, station.open_image()
        self.complain, self.line = document.complain, document.line
        self.inputs: dict[str, int] = {name: at for at, name in enumerate(self.image.catalogue["inputs"])}
        self.outputs: dict[str, int] = {name: at for at, name in enumerate(self.image.catalogue["outputs"])}
        self.devices: dict[str, Device] = {BOARD: BOARDS[keys.board]}
        self.chips: dict[str, Chip] = {}
        self.buses: dict[int, list[int]] = {}
        """SDA, SCL and kHz."""
        self.uses: dict[Pin, Use] = {}
        self.cells = list(self.image.safe_outputs)
        """The value of each at the start."""
        self.zero, self.enable = self.new_cell(), self.new_cell()
        self.contacts: dict[str, list[int]] = {}
        """For each bound input, the one or two cells that give it."""
        self.detectors: dict[str, list[list[int]]] = {}
        """For each input that has several, the contacts of each."""
        self.wire_banks: list[WireBank] = []
        self.warnings: list[Doubt] = []
        self.simulated: dict[str, int] = {}
        self.parts: dict[str, list[list[object]]] = {}
        self.servos: dict[str, int] = {}
        """For each point with a servo, its place among the machines."""
        self.driven: set[str] = set()
        """The outputs that reach a pin, directly or through a part."""
        self.extensions: list[tuple[str, object]] = []
        self.modules: set[str] = set()
        self._file = document.file
        self._lines: dict[str, int] = {}
        self._paths: dict[Pin, KeyPath] = {}

    def warn(self, path: KeyPath, cause: str, fix: str) -> None:
        self.warnings.append(Doubt(self._file, self.line(path), cause, fix))

    def path_of(self, pin: Pin) -> KeyPath:
        return self._paths[pin]

    def detectors_of(self, name: str) -> list[list[int]]:
        return self.detectors.get(name, [self.contacts[name]])

    def new_cell(self, value: int = 0) -> int:
        self.cells.append(value)
        return len(self.cells) - 1

    def element(self, path: KeyPath, typed: str, among: Iterable[str], what: str) -> str | None:
        """The station's own spelling of a name."""
        known = list(among)
        name = typed if typed in known else next((n for n in known if fold(n) == fold(typed.strip())), None)
        if name is None:
            self.complain(
                path, f"{self.station.table.name} has no {what} '{typed}'", did_you_mean(typed, known)
            )
        return name

    def named(
        self, table: KeyPath, entries: Mapping[str, Entry], among: Iterable[str], what: str
    ) -> Iterator[tuple[KeyPath, str, Entry]]:
        """Each entry of a table that names something, with its path and the station's spelling."""
        for typed, entry in entries.items():
            if name := self.element((*table, typed), typed, among, what):
                yield (*table, typed), name, entry

    def claim(
        self, path: KeyPath, text: str, role: Role, name: str, level: Level, *, inverted: bool = False
    ) -> Use | None:
        try:
            use = replace(pins.parse(text, role, name, level, self.devices), inverted=inverted)
        except BadPin as problem:
            self.complain(path, *problem.args)
            return None
        if use.pin in self.uses:
            first = f"{self.uses[use.pin].name} on line {self.line(self._paths[use.pin])}"
            self.complain(path, f"{use.written} is used twice: for {name} here, and for {first}", "Move one")
            return None
        self.uses[use.pin], self._paths[use.pin] = use, path
        return use

    def sense(self, path: KeyPath, texts: list[str], name: str, *, inverted: bool = False) -> list[int]:
        """A cell for each pin, which is 1 while the pin is on, or if inverted while it is off."""
        cells = []
        for text in texts:
            cells.append(self.new_cell())
            if use := self.claim(path, text, "input", name, "low", inverted=inverted):
                self.uses[use.pin] = replace(use, cell=cells[-1])
        return cells

    def drive(self, path: KeyPath, texts: list[str], name: str, cell: int, level: Level = "high") -> None:
        for text in texts:
            if use := self.claim(path, text, "output", name, level):
                self.uses[use.pin] = replace(use, cell=cell)
                if not self.cells[cell]:  # A red lamp, or a closed crossing, may well be on.
                    self._check_off_at_power_up(path, use)

    def _check_off_at_power_up(self, path: KeyPath, use: Use) -> None:
        device = self.devices[use.pin.chip]
        if use.level == ("high" if use.pin.number in device.pulled_up else device.starts):
            other = "low" if use.level == "high" else "high"
            self.complain(
                path,
                f"{use.name} would be on at every power-up: {use.written} starts {use.level}",
                f'Wire it to be on while the pin is {other} and write "{use.written} {other}", or move it',
            )

    def reserve(self, path: KeyPath, text: str, purpose: str) -> int | None:
        """A pin of the board that something else than the drivers will work."""
        use = self.claim(path, text, "reserved", purpose, "high")
        return use.pin.number if use else None

    def bind(self, path: KeyPath, name: str, cells: list[int]) -> None:
        """The input `name` is 1 while all of `cells` are."""
        if name in self.contacts:
            self.complain(path, f"{name} is given twice: here and on line {self._lines[name]}", "Remove one")
        self.contacts[name], self._lines[name] = cells, self.line(path)

    def bind_elsewhere(self, path: KeyPath, name: str) -> None:
        """For an input that a wrapper of the field will overwrite."""
        self.bind(path, name, [self.zero])

    def add_part(self, module: str, *settings: object) -> None:
        self.parts.setdefault(f"stavedlo_board.io.{module}", []).append(list(settings))

    def extend(self, module: str, settings: object, *other_modules: str) -> None:
        """The board will call `module.extend(field, image, settings, hardware)` for a wrapped field."""
        self.extensions.append((module, settings))
        self.modules.update((module, *other_modules))

    def place(self, use: Use) -> int:
        is_low = (use.level == "low") != use.inverted
        return 64 * self.banks().index(use.pin.chip) + 2 * use.pin.number + is_low

    def banks(self) -> list[str]:
        """The devices with a pin to drive or read. The board is first, so it is the first to be made safe."""
        used = {pin.chip for pin, use in self.uses.items() if use.role not in ("reserved", "scom")}
        return [name for name in self.devices if name in used]


def split(name: str) -> tuple[str, str]:
    """The element and the fact of an input or an output, such as `L.green`."""
    element, _, fact = name.rpartition(".")
    return element, fact
