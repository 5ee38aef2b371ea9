"""I/O test mode: the interlocking is stopped, and the operator works one output at a time.

A large station's labels would not fit in memory, so they are read from the compiled pinmap one at a time.
The record after its tables is an index: for each kind of label, where each lies after that record.

    inputs    a pin, what it stands for, and its cell's value while that holds
    outputs   a name, its pins, and its cell
    points    a name, its two drive outputs, and its place among the machines if it is a servo
    permits   the signal of an output that lets a movement go

The index also has the `input cells` and the `permit cells`, and says how many of the first outputs are
`lamps`. NEXT keeps to those, so that it resets no axle counter.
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
    from collections.abc import Generator
    from typing import Any

    from stavedlo_board.console.orders import Job

# Longer than a coil's longest pulse and its rest, so that a throw is never lost waiting for them.
_DRIVE_CYCLES = 2500 // CYCLE_MS


class Tester:
    def __init__(self, console: Console, controller: Controller, field: WiredField) -> None:
        self._controller, self._field, self._pins = controller, field, field.pins
        self._words, self._say = console.words, console.outbox.line
        file = field.pins.file
        file.seek(field.pins.labels_at)
        self._index, self._labels_at = wiring.next_record(file), file.tell()
        for at, cell in enumerate(self._index["permit cells"]):
            if field.pins.cells[cell]:
                raise Rejected("REFUSED " + self._words.message("stop first", self._label("permits", at)))
        self._outputs = bytearray(field.image.shape.outputs)
        self._lit = -1
        self._toggles = False
        self._drive_cycles = 0
        self._shown = bytearray(field.pins.cells[cell] for cell in self._index["input cells"])
        self._troubles = [""] * len(field.pins.troubles)
        field.halt()
        controller.fault = TEST_MODE
        field.tester = self._cycle

    def _label(self, kind: str, at: int) -> "Any":
        self._pins.file.seek(self._labels_at + self._index[kind][at])
        return wiring.next_record(self._pins.file)

    def _cycle(self, now_ms: int) -> bool:
        if self._controller.fault != TEST_MODE:
            return False
        field, pins = self._field, self._pins
        pins.read_what_works()
        field.sense()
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
        for at, cell in enumerate(self._index["input cells"]):
            if self._shown[at] != self._pins.cells[cell]:
                self._shown[at] = self._pins.cells[cell]
                self._say("TEST " + self._input_line(at))
        for index, trouble in enumerate(self._pins.troubles):
            if trouble and trouble != self._troubles[index]:
                self._troubles[index] = trouble
                self._say("TEST " + trouble)

    def _input_line(self, at: int) -> str:
        pin, name, holds = self._label("inputs", at)
        return "%s %s = %d" % (pin, name, self._shown[at] == holds)

    def _all_off(self) -> None:
        self._outputs = bytearray(len(self._outputs))
        self._drive_cycles = 0

    def obey(self, operands: "list[str]") -> "Job":
        if operands in ([], ["ON"]):
            yield NEXT_CYCLE
            yield "OK " + self._words.message("test is on")
            for at in range(len(self._shown)):
                yield "  " + self._input_line(at)
        elif operands == ["OFF"]:
            self._all_off()
            self._toggles = False
            yield "OK"
        elif operands == ["ENABLE"]:
            self._toggles = True
            yield "OK"
        elif len(operands) == 2:
            yield self._move((yield from self._find("points", operands[0])), operands[1])
        elif operands == ["NEXT"] and self._index["lamps"]:
            yield self._light(self._lit + 1 if self._lit + 1 < self._index["lamps"] else 0)
        else:
            yield self._light((yield from self._find("outputs", " ".join(operands))))

    def _find(self, kind: str, name: str) -> "Generator[None, None, int]":
        for at in range(len(self._index[kind])):
            if fold(self._label(kind, at)[0]) == name:
                return at
            yield None
        raise Rejected("ERROR " + self._words.message("not wired", name))

    def _light(self, at: int) -> str:
        self._lit = at
        name, pins, cell = self._label("outputs", at)
        self._all_off()
        self._outputs[cell] = 1
        return "OK %s %s" % (pins, name)

    def _move(self, at: int, where: str) -> str:
        point, plus, minus, servo = self._label("points", at)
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
