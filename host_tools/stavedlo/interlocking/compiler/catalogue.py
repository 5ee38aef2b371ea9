"""Writes the catalogue: the names, conditions and texts that the console looks up in the image.

`stavedlo_board.catalogue` describes its records and reads them.
"""

from collections import defaultdict

from stavedlo.interlocking.compiler.netlist import in_order
from stavedlo.interlocking.compiler.program import Program
from stavedlo.interlocking.logic.bits import All, Bit, Name, Not, Pulse, Source, Timer, Wire
from stavedlo.interlocking.logic.circuit import BarTime, Cell, Circuit
from stavedlo.interlocking.wording import facts
from stavedlo.interlocking.wording.console import AIDS, MESSAGES, VERBS
from stavedlo_board.catalogue import ALL, CALLED, NOT
from stavedlo_board.image import FAST_FLASH, SLOW_FLASH
from stavedlo_board.names import fold

_INLINE_TOKENS_MAX = 8
_TERM = Name("logic", "", "term")
_ROUTE_LOCKS = [(kind, "locked") for kind in ("section", "step", "point", "derailer")]


class _Tokens:
    """Turns bits into the postfix expressions that the console evaluates."""

    def __init__(self, program: Program) -> None:
        self.labels: list[tuple[int, Bit, int]] = []
        """Each label's number, its bit, and whether its cell holds the inverse."""
        self._program = program
        self._numbers: dict[object, int] = {}
        self._free: dict[int, int] = {}
        self._known: dict[Bit, list[int]] = {}

    def of(self, bit: Bit) -> list[int]:
        if bit not in self._known:
            for each in in_order([bit], self._settle):
                self._known[each] = self._spell_out(each)
        return self._known[bit]

    def definition(self, bit: Bit) -> list[int]:
        if isinstance(bit, Wire):
            return self.of(bit.value)
        assert isinstance(bit, All)
        parts = [part for part in map(self.of, bit.operands) if part != [1]]
        if [0] in parts or not parts:
            return [0] if parts else [1]
        return (
            parts[0] if len(parts) == 1 else [*(token for part in parts for token in part), ALL - len(parts)]
        )

    def _settle(self, bit: Bit) -> bool:
        """Finds the expression of a bit that one token stands for, whatever its operands. True if known."""
        if bit not in self._known:
            literal, name = self._program.netlist.literal(bit), _name(bit)
            if literal < 2:
                self._known[bit] = [literal]
            elif isinstance(bit, Pulse) or (name is not None and name.kind == "command"):
                self._known[bit] = [0]  # It is true for one scan only, and explains no state.
            elif name is not None and (stored := self._program.cell_literal(bit)) is not None:
                self._known[bit] = [2 * self._label(bit, bit, stored) + stored % 2]
        return bit in self._known

    def _spell_out(self, bit: Bit) -> list[int]:
        if isinstance(bit, Not):
            inner = self.of(bit.operand)
            return [inner[0] ^ 1] if len(inner) == 1 else inner[:-1] if inner[-1] == NOT else [*inner, NOT]
        inner = self.definition(bit)
        if _name(bit) is not None and inner not in ([0], [1]):
            return [*inner, 2 * self._label(bit, bit, 0), CALLED]
        if len(inner) > _INLINE_TOKENS_MAX and (stored := self._program.cell_literal(bit)) is not None:
            # The flashers stay in plain sight, so that a lamp's definition tells how it burns.
            flashes = any(token >> 1 in (SLOW_FLASH, FAST_FLASH) for token in inner)
            return inner if flashes else [2 * self._label(tuple(inner), bit, stored) + stored % 2]
        return inner

    def _label(self, identity: object, bit: Bit, stored: int) -> int:
        """Several bits may share a cell: a label is the cell, plus any multiple of the cell count."""
        if identity not in self._numbers:
            cell, count = stored >> 1, self._program.shape.cells
            number = self._free.get(cell, cell or count)
            self._free[cell] = number + count
            self._numbers[identity] = number
            self.labels.append((number, bit, stored % 2))
        return self._numbers[identity]


def _name(bit: Bit) -> Name | None:
    return bit.name if isinstance(bit, Source | Wire) else None


def records(circuit: Circuit, program: Program) -> dict[str, object]:
    tokens = _Tokens(program)
    timers = {timer: number for number, timer in enumerate(program.timers)}
    result: dict[str, object] = {
        "station": [circuit.title, round(circuit.confirm_seconds * 1000)],
        "inputs": [str(source.name) for source in circuit.inputs],
        "outputs": [str(output.name) for output in circuit.outputs],
        "commands": [command.words for command in circuit.commands],
        "timers": [str(timer.name) for timer in program.timers],
        "states": [str(state.name) for state in program.states],
        "bars": [[_bar_time(time, program, timers) for time in times] for times in circuit.bars.values()],
        "notices": [token for bit in circuit.notices if (token := tokens.of(bit)[0]) > 1],
        "verbs": list(VERBS),
    }
    result |= {f"verb {verb}": list(entry) for verb, entry in VERBS.items()}
    result |= {f"message {key}": texts for key, texts in MESSAGES.items()}
    result |= {f"aid {verb}": aid for aid, verbs in AIDS.items() for verb in verbs}
    result |= {key: _filled(record, tokens, program) for key, record in circuit.guide.items()}
    result |= {f"bar {index}": signal for index, signal in enumerate(circuit.bars)}
    for index, command in enumerate(circuit.commands):
        risk = [] if command.unremarkable is None else [tokens.of(command.unremarkable)]
        result[f"command {fold(command.words)}"] = [index, tokens.of(command.allowed), *risk]
    result |= {f"after {fold(words)}": fold(signal) for words, signal in circuit.onward.items()}
    result |= _elements(circuit, tokens)
    return result | _labels(tokens)


def _filled(record: object, tokens: _Tokens, program: Program) -> object:
    if isinstance(record, list):
        return [_filled(item, tokens, program) for item in record]
    if isinstance(record, Cell):
        return program.cell_literal(record.bit)
    return tokens.of(record) if isinstance(record, Bit) else record


def _bar_time(time: BarTime, program: Program, timers: dict[Timer, int]) -> list[object]:
    parts = [(program.cell_literal(bit), timers[timer]) for bit, timer in time.parts if timer in timers]
    flat = [number for part in parts if part[0] for number in part]
    return [time.label, program.cell_literal(time.shown), program.cell_literal(time.counting), *flat]


def _elements(circuit: Circuit, tokens: _Tokens) -> dict[str, object]:
    own: dict[str, dict[str, list[int]]] = defaultdict(dict)
    for name, bit in circuit.named.items():
        element, _, fact = name.rpartition(".")
        if (expression := tokens.of(bit)) != [0]:
            own[element][fact] = expression
    by_kind: dict[str, list[str]] = defaultdict(list)
    result: dict[str, object] = {}
    for name, kind in circuit.elements.items():
        by_kind[kind].append(name)
        result[f"element {fold(name)}"] = [kind, name, own[name]]
    result |= {f"status {kind}": summary for kind, summary in facts.SUMMARIES.items() if kind in by_kind}
    return result | {"kinds": list(by_kind)} | {f"all {kind}": names for kind, names in by_kind.items()}


def _labels(tokens: _Tokens) -> dict[str, object]:
    result: dict[str, object] = {}
    numbers: dict[tuple[str, str], int] = {}
    for number, bit, inverted in tokens.labels:  # Writing a definition may add to them.
        kind, element, fact, label = _name(bit) or _TERM
        if (kind, fact) not in numbers:
            numbers[kind, fact] = len(numbers)
            result[f"fact {numbers[kind, fact]}"] = facts.record(kind, fact)
        definition = [] if isinstance(bit, Source) else [tokens.definition(bit)]
        result[str(number)] = [numbers[kind, fact], label or element, inverted, *definition]
    return result | {"locks": [numbers[lock] for lock in _ROUTE_LOCKS if lock in numbers]}
