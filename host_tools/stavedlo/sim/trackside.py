"""The simulated track side: detectors, points that take time, barriers, lamps, keys and neighbours."""

from dataclasses import dataclass

from stavedlo.sim.neighbour import Neighbour
from stavedlo.station.plan.layout import Position
from stavedlo.station.table.model import Table
from stavedlo_board.image import Image
from stavedlo_board.interfaces import CYCLE_MS, Field

POINT_CYCLES = 2000 // CYCLE_MS
BARRIER_CYCLES = 3000 // CYCLE_MS
HANDOVER_CYCLES = 3
TRUE_AT_REST = ("clear", "plug_in", "plus", "key_in", "powered")
_DRIVES: dict[str, Position] = {"drive_plus": "+", "drive_minus": "-"}


@dataclass
class Blades:
    position: Position = "+"
    """Where they lie, or are going."""
    cycles_to_go: int = 0
    failed: bool = False
    """The detection has failed; the blades still move."""


class Trackside(Field):
    def __init__(self, table: Table, image: Image) -> None:
        self.input_index: dict[str, int] = {name: at for at, name in enumerate(image.catalogue["inputs"])}
        self.output_index: dict[str, int] = {name: at for at, name in enumerate(image.catalogue["outputs"])}
        facts = [name.rpartition(".")[2] for name in self.input_index]
        self.inputs = bytearray(fact in TRUE_AT_REST or fact.endswith("_sound") for fact in facts)
        self.outputs = bytearray(image.safe_outputs)
        self.forced: dict[int, int] = {}
        """Inputs that are held at a value, whatever the simulation says."""
        self.points = {name: Blades() for name in table.points}
        self.barriers = {name: 0 for name, crossing in table.crossings.items() if crossing.feedback}
        self.stuck_barriers: set[str] = set()
        self.neighbours = {name: Neighbour() for name, line in table.lines.items() if line.consent}
        self.unpowered: set[str] = set()
        """The sections without track power."""
        self._sections = table.sections
        self._moving: set[str] = set()
        in_blocks = (table.lines[name] for name in self.neighbours if table.lines[name].block)
        self._outermost = {f"{line.sections[-1]}.clear": line.name for line in in_blocks}
        self._handover_cycles = HANDOVER_CYCLES + round(table.timing.clear_delay * 1000 / CYCLE_MS)
        for point in reversed(table.points.values()):
            for name, position in point.legs_in("+"):
                self.points[name].position = position
                self.show_point(name)

    def set(self, name: str, value: bool) -> None:
        """Sets the input, if the station has it."""
        if value and name in self._outermost and not self.inputs[self.input_index[name]]:
            self._hand_over(self._outermost[name])
        if name in self.input_index:
            self.inputs[self.input_index[name]] = value

    def _hand_over(self, line: str) -> None:
        """A train that leaves our last block has reached the neighbour, who says so."""
        if line in self.neighbours and not self.output(f"{line}.our_grant"):
            self.neighbours[line].cycles_with_train = self._handover_cycles
            self._exchange(line, self.neighbours[line])

    def switch_power(self, district: str | None, *, on: bool) -> None:
        """Everywhere, if no district is given."""
        for name, section in self._sections.items():
            if district in (None, section.district):
                (self.unpowered.discard if on else self.unpowered.add)(name)
                self.set(f"{section.district}.powered", on)

    def output(self, name: str) -> bool:
        return name in self.output_index and bool(self.outputs[self.output_index[name]])

    def show_point(self, name: str) -> None:
        blades = self.points[name]
        is_detected = not (blades.cycles_to_go or blades.failed)
        self.set(f"{name}.plus", is_detected and blades.position == "+")
        self.set(f"{name}.minus", is_detected and blades.position == "-")

    def show_barriers(self, crossing: str) -> None:
        is_down = self.barriers[crossing] >= BARRIER_CYCLES and crossing not in self.stuck_barriers
        self.set(f"{crossing}.barriers_down", is_down)

    def read(self, inputs: bytearray) -> None:
        inputs[:] = self.inputs
        for name in self.unpowered:
            if self._sections[name].detection == "KO":
                inputs[self.input_index[f"{name}.clear"]] = 1
        for index, value in self.forced.items():
            inputs[index] = value

    def write(self, outputs: bytearray, now_ms: int) -> None:
        outputs = outputs[: len(self.outputs)]
        if outputs != self.outputs:
            for name, index in self.output_index.items():
                if outputs[index] > self.outputs[index]:
                    self._switched_on(name)
            self.outputs = outputs
        self._let_a_cycle_pass()

    def shut_down(self, safe_outputs: bytearray, now_ms: int) -> None:
        self.write(safe_outputs, now_ms)

    def _switched_on(self, output: str) -> None:
        element, _, fact = output.rpartition(".")
        if fact == "reset":
            self.set(f"{element}.clear", True)
        elif fact in _DRIVES and self.points[element].position != _DRIVES[fact]:
            # Like a real machine, it finishes a stroke that it has begun.
            blades = self.points[element]
            blades.position, blades.cycles_to_go = _DRIVES[fact], POINT_CYCLES - blades.cycles_to_go
            self._moving.add(element)

    def _let_a_cycle_pass(self) -> None:
        for name in list(self._moving):
            self.points[name].cycles_to_go = max(0, self.points[name].cycles_to_go - 1)
            self.show_point(name)
            if not self.points[name].cycles_to_go:
                self._moving.remove(name)
        for name, cycles in self.barriers.items():
            self.barriers[name] = cycles + 1 if self.output(f"{name}.close") else 0
            self.show_barriers(name)
        for name, neighbour in self.neighbours.items():
            self._exchange(name, neighbour)

    def _exchange(self, line: str, neighbour: Neighbour) -> None:
        for level, value in neighbour.levels(lambda level: self.output(f"{line}.our_{level}")).items():
            self.set(f"{line}.their_{level}", value)
