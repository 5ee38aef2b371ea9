"""A station on the simulated board. docs/scenarios.md says which of its methods users can rely on."""

import math
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, cast

from stavedlo.interlocking.build import Station
from stavedlo.interlocking.indications import Colour, Indications, LampMode
from stavedlo.interlocking.rules.detection import clear_delay
from stavedlo.interlocking.rules.power import SETTLING_S
from stavedlo.interlocking.wording.printed import BarLine, read_bar, without_colour
from stavedlo.sim.processor import LocalProcessor, Processor
from stavedlo.sim.trackside import Trackside
from stavedlo.station.files.problems import did_you_mean
from stavedlo.station.plan.layout import Position
from stavedlo_board.image import FAST_FLASH, SLOW_FLASH, Image
from stavedlo_board.interfaces import CYCLE_MS, Field
from stavedlo_board.names import fold

ACTION_CYCLES = 3
# A run of routes is set one a cycle, so its reply can come later than an action ends.
_LATE_CYCLES_MAX = 30
_TAG = "@sim "
_FLASHERS: dict[LampMode, int] = {"slow": SLOW_FLASH, "fast": FAST_FLASH}
Aspect = Literal["stop", "proceed", "shunt", "call-on", "dark"]


class UnknownName(ValueError):
    """The station has no such element."""


@dataclass
class Reply:
    """It fills as the console answers."""

    text: str = ""
    is_complete: bool = False

    @property
    def word(self) -> str:
        """OK, REFUSED, CONFIRM or ERROR."""
        return self.text.split(maxsplit=1)[0] if self.text else ""


def cycles_in(seconds: float) -> int:
    return math.ceil(round(seconds * 1000 / CYCLE_MS, 6))


class SimulatedBoard:
    """Starts ready for commands: all clear, points in plus. An action takes 0.3 s, a question no time."""

    def __init__(
        self, station: Station, *, processor: Callable[[Image, Field], Processor] = LocalProcessor
    ) -> None:
        image = station.open_image()
        self.station = station
        self.trackside = Trackside(station.table, image)
        self.processor, self._new_processor = processor(image, self.trackside), processor
        self.listeners: list[Callable[[str], None]] = []
        """Each is given every line that the console prints, except the replies to `command`."""
        self.before_cycle: list[Callable[[], None]] = []
        self.cycles = 0
        self.has_scanned = False
        """Since the power came on."""
        self._indications = Indications(image)
        self._typed = b""
        self._replies: deque[Reply] = deque()
        self._bars: dict[str, BarLine] = {}
        self._settle()

    def _settle(self) -> None:
        """Until every section counts as clear, and has power. Each timer in a row ends up to 0.2 s late."""
        table = self.station.table
        waits = [
            (clear_delay(name, table), section.tail_time, SETTLING_S * bool(section.district))
            for name, section in table.sections.items()
            if section.detected
        ]
        waits.append((0, 0, SETTLING_S * bool(table.districts)))
        self.wait(max((sum(times) + 0.2 * sum(map(bool, times[1:])) for times in waits), default=0) + 0.3)
        self.command("START")
        self.command("ASDF")
        self.cycles = 0

    @property
    def seconds(self) -> float:
        """Simulated time since it became ready."""
        return self.cycles * CYCLE_MS / 1000

    def step(self, cycles: int = 1) -> None:
        for _ in range(cycles):
            for hook in self.before_cycle:
                hook()
            typed, self._typed = self._typed, b""
            printed = self.processor.cycle(typed)
            self.cycles, self.has_scanned = self.cycles + 1, True
            for line in printed.decode(errors="replace").split("\r\n")[:-1]:
                self._heard(line)

    def wait(self, seconds: float) -> None:
        self.step(cycles_in(seconds))

    def restart(self) -> None:
        """A power cycle, which takes no time. The track side stays as it is, and the start-up wait begins."""
        image = self.station.open_image()
        self.trackside.outputs = bytearray(image.safe_outputs)
        before, self.processor = self.processor, self._new_processor(image, self.trackside)
        if isinstance(before, LocalProcessor) and isinstance(self.processor, LocalProcessor):
            self.processor.notebook.write(before.notebook.read())
        self.has_scanned = False
        self._typed = b""
        self._replies.clear()
        self._bars.clear()

    def type(self, data: bytes) -> None:
        """Puts raw bytes on the console's input. Takes no time."""
        self._typed += data

    def command(self, text: str) -> Reply:
        reply = Reply()
        self._replies.append(reply)
        self.type(f"{_TAG}{' '.join(text.split())}\n".encode())
        self.step(ACTION_CYCLES)
        for _ in range(_LATE_CYCLES_MAX):
            if not reply.is_complete:
                self.step()
        return reply

    @property
    def awaits_reply(self) -> bool:
        return bool(self._replies)

    def _heard(self, line: str) -> None:
        if line.startswith(_TAG) and self._replies:
            reply, text = self._replies[0], without_colour(line).removeprefix(_TAG)
            if text == ".":
                self._replies.popleft().is_complete = True
            else:
                reply.text += "\n" + text if reply.text else text
            return
        if bar := read_bar(line, self.station.table.bar_name):
            self._bars[bar[0]] = bar[1]
        for listener in self.listeners:
            listener(line)

    def name(self, typed: str, among: Iterable[str], what: str) -> str:
        """The station's own spelling of a name. Raises UnknownName."""
        known = list(among)
        for name in [typed] if typed in known else known:
            if fold(name) == fold(typed):
                return name
        raise UnknownName(f"there is no {what} '{typed}'. {did_you_mean(typed, known)}".rstrip(". "))

    def _set(self, elements: Iterable[str], fact: str, value: bool, what: str) -> None:
        having = [name.removesuffix(fact) for name in self.trackside.input_index if name.endswith(fact)]
        for name in [self.name(element, having, what) for element in elements]:
            self.trackside.set(name + fact, value)
        self.step(ACTION_CYCLES)

    def occupy(self, *sections: str) -> None:
        self._set(self._detected(sections), ".clear", False, "section")

    def vacate(self, *sections: str) -> None:
        self._set(self._detected(sections), ".clear", True, "section")

    def _detected(self, sections: Iterable[str]) -> list[str]:
        """A vehicle may stand on track without detection, and nothing shows it."""
        return [name for name in map(self._section, sections) if self.station.table.sections[name].detected]

    def unplug(self, *sections: str) -> None:
        self._set(sections, ".plug_in", False, "section with a possession plug named")

    def plug(self, *sections: str) -> None:
        self._set(sections, ".plug_in", True, "section with a possession plug named")

    def power(self, on: bool, district: str | None = None) -> None:
        """Track power, everywhere if no district is named."""
        name = district and self.name(district, self.station.table.districts, "power district")
        self.trackside.switch_power(name, on=on)
        self.step(ACTION_CYCLES)

    def fail(self, *things: str) -> None:
        """A point loses detection, barriers stay up, or a proved lamp such as `L.green` goes out."""
        self._break(things, True)

    def mend(self, *things: str) -> None:
        self._break(things, False)

    def _break(self, things: Iterable[str], is_broken: bool) -> None:
        side = self.trackside
        lamps = [name.removesuffix("_sound") for name in side.input_index if name.endswith("_sound")]
        known = [*side.points, *side.barriers, *lamps]
        for name in [self.name(thing, known, "point, barrier or proved lamp") for thing in things]:
            if name in side.points:
                side.points[name].failed = is_broken
                side.show_point(name)
            elif name in side.barriers:
                (side.stuck_barriers.add if is_broken else side.stuck_barriers.discard)(name)
                side.show_barriers(name)
            else:
                side.set(f"{name}_sound", not is_broken)
        self.step(ACTION_CYCLES)

    def set_input(self, name: str, value: bool | None) -> None:
        """Holds any input, such as `EZ1.key_in`, at a value. None hands it back to the simulation."""
        index = self.trackside.input_index[self.name(name, self.trackside.input_index, "input")]
        if value is None:
            self.trackside.forced.pop(index, None)
        else:
            self.trackside.forced[index] = value
        self.step(ACTION_CYCLES)

    def output(self, name: str) -> bool:
        """Any output, such as `P1.close`."""
        return self.trackside.output(self.name(name, self.trackside.output_index, "output"))

    @property
    def indications(self) -> Indications:
        self._indications.cells = self.processor.cells()
        return self._indications

    def _section(self, name: str) -> str:
        return self.name(name, self.station.table.sections, "section")

    def _signal(self, name: str) -> str:
        return self.name(name, self.station.table.signals, "signal")

    def signal(self, name: str) -> Aspect:
        """What the outputs show."""
        name = self._signal(name)
        shown = {"proceed": "proceed", "authority": "dark", "shunt": "shunt", "call_on": "call-on"}
        lit = (aspect for output, aspect in shown.items() if self.trackside.output(f"{name}.{output}"))
        is_out = self.station.table.signals[name].kind == "block" and not self.lamps(name)
        return cast(Aspect, next(lit, "dark" if is_out else "stop"))

    def lamps(self, signal: str) -> dict[str, LampMode]:
        """The lamps that burn. The outputs decide: one flashes only if it is in step with its flasher."""
        entry, indications = self.station.table.signals[self._signal(signal)], self.indications
        burning: dict[str, LampMode] = {}
        for lamp in entry.lamps:
            mode, is_lit = indications.lamp(entry.name, lamp), self.trackside.output(f"{entry.name}.{lamp}")
            if mode in _FLASHERS and is_lit == indications.cells[_FLASHERS[mode]]:
                burning[lamp] = mode
            elif is_lit:
                burning[lamp] = "steady"
        return burning

    def bar(self, signal: str) -> BarLine:
        """The top-bar line that the console last printed for the signal."""
        name = self._signal(signal)
        return self._bars.get(name, BarLine(f"{self.station.table.bar_name} {name}", None))

    def locked(self, section: str) -> bool:
        return self.indications.holds(self._section(section), "locked")

    def point(self, name: str) -> Position | None:
        """The position in which the interlocking detects it."""
        name, indications = self.name(name, self.station.table.points, "point"), self.indications
        if indications.holds(name, "in_plus"):
            return "+"
        return "-" if indications.holds(name, "in_minus") else None

    def colour(self, section: str) -> Colour:
        return self.indications.colour(self._section(section))
