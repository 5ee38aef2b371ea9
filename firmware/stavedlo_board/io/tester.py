"""I/O test mode: the interlocking is stopped, and the operator works one output at a time.

The labels of the compiled pinmap are

    inputs    for each pin: its name, what it stands for, its cell, and the cell's value while that holds
    outputs   for each: its name, its pins, and its cell
    lamps     how many of those, from the first, are lamps. NEXT must not reset an axle counter
    points    for each: its name, its two drive outputs, and its place among the machines if it is a servo
    permits   for each output that lets a movement go: its signal, and its cell
"""

from stavedlo_board.console import Console
from stavedlo_board.console.orders import NEXT_CYCLE, Rejected
from stavedlo_board.controller import TEST_MODE, Controller
from stavedlo_board.interfaces import CYCLE_MS
from stavedlo_board.io import wiring
from stavedlo_board.io.field import POINTS, WiredField
from stavedlo_board.io.hardware import SERVO_US_MAX, SERVO_US_MIN
from stavedlo_board.names import fold

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from stavedlo_board.console.orders import Job

# Longer than a coil's longest pulse and its rest, so that a throw is never lost waiting for them.
_DRIVE_CYCLES = 2500 // CYCLE_MS


class Tester:
    def __init__(self, console: Console, controller: Controller, field: WiredField) -> None:
        self._controller, self._field, self._pins = controller, field, field.pins
        self._words, self._say = console.words, console.outbox.line
        self._labels = wiring.read(field.pins.file, wiring.LABELS)
        for signal, cell in self._labels["permits"]:
            if field.pins.cells[cell]:
                raise Rejected("REFUSED " + self._words.message("stop first", signal))
        self._outputs = bytearray(field.image.shape.outputs)
        self._lit = -1
        self._toggles = False
        self._drive_cycles = 0
        self._shown = bytearray(field.pins.cells[label[2]] for label in self._labels["inputs"])
        self._troubles = [""] * len(field.pins.troubles)
        field.halt()
        controller.fault = TEST_MODE
        field.tester = self._cycle

    def _cycle(self, now_ms: int) -> bool:
        if self._controller.fault != TEST_MODE:
            return False
        field, pins = self._field, self._pins
        pins.read_what_works()
        if self._drive_cycles:
            self._drive_cycles -= 1
            if not self._drive_cycles:
                self._all_off()
        field.advance(self._outputs, now_ms)
        pins.cells[field.enable_cell] = self._toggles and not pins.cells[field.enable_cell]
        pins.write_what_works(False)
        self._report()
        return True

    def _report(self) -> None:
        for index, label in enumerate(self._labels["inputs"]):
            if self._shown[index] != self._pins.cells[label[2]]:
                self._shown[index] = self._pins.cells[label[2]]
                self._say("TEST " + self._input_line(label))
        for index, trouble in enumerate(self._pins.troubles):
            if trouble and trouble != self._troubles[index]:
                self._troubles[index] = trouble
                self._say("TEST " + trouble)

    def _input_line(self, label: "Any") -> str:
        pin, name, cell, holds = label
        return "%s %s = %d" % (pin, name, self._pins.cells[cell] == holds)

    def _all_off(self) -> None:
        self._outputs = bytearray(len(self._outputs))
        self._drive_cycles = 0

    def obey(self, operands: "list[str]") -> "Job":
        if operands in ([], ["ON"]):
            yield NEXT_CYCLE
            yield "OK " + self._words.message("test is on")
            for label in self._labels["inputs"]:
                yield "  " + self._input_line(label)
        elif operands == ["OFF"]:
            self._all_off()
            self._toggles = False
            yield "OK"
        elif operands == ["ENABLE"]:
            self._toggles = True
            yield "OK"
        elif len(operands) == 2:
            yield self._move(operands[0], operands[1])
        else:
            yield self._light(" ".join(operands))

    def _find(self, kind: str, name: str) -> int:
        for index, label in enumerate(self._labels[kind]):
            if fold(label[0]) == name:
                return index
        raise Rejected("ERROR " + self._words.message("not wired", name))

    def _light(self, name: str) -> str:
        lamps = self._labels["lamps"]
        if name == "NEXT" and lamps:
            self._lit = self._lit + 1 if self._lit + 1 < lamps else 0
        else:
            self._lit = self._find("outputs", name)
        name, pins, cell = self._labels["outputs"][self._lit]
        self._all_off()
        self._outputs[cell] = 1
        return "OK %s %s" % (pins, name)

    def _move(self, point: str, where: str) -> str:
        _, plus, minus, servo = self._labels["points"][self._find("points", point)]
        if where in ("+", "-"):
            self._all_off()
            self._outputs[plus if where == "+" else minus] = 1
            self._drive_cycles = _DRIVE_CYCLES
            return "OK"
        if servo < 0:
            raise Rejected("ERROR " + self._words.message("not wired", point))
        if not (where.isdigit() and SERVO_US_MIN <= int(where) <= SERVO_US_MAX):
            form = "TEST %s +|-|%d…%d" % (point, SERVO_US_MIN, SERVO_US_MAX)
            raise Rejected("ERROR " + self._words.message("usage", form))
        self._all_off()
        self._field.parts[POINTS].machines[servo].trim(int(where))
        return "OK " + self._words.message("trimmed", where)
