"""Gives every live bit a cell, and lays out the program that a channel scans."""

import math
from collections.abc import Iterator
from functools import cache

from stavedlo.interlocking.compiler.gates import Packer
from stavedlo.interlocking.compiler.netlist import Netlist
from stavedlo.interlocking.compiler.sharing import share
from stavedlo.interlocking.logic.bits import Bit, Source
from stavedlo.interlocking.logic.circuit import Circuit
from stavedlo_board.image import FAST_FLASH, FIRST_INPUT, GATE_INPUTS, PRESET_MS, SLOW_FLASH, Shape


def _watched(circuit: Circuit) -> Iterator[Bit]:
    """What the console looks at in every cycle, and so must find in one cell."""
    yield from circuit.notices
    for times in circuit.bars.values():
        for time in times:
            yield from (time.shown, time.counting, *(bit for bit, _ in time.parts))


class Program:
    def __init__(self, circuit: Circuit) -> None:
        self.netlist = netlist = Netlist(circuit)
        outputs = [netlist.literal(output.bit) for output in circuit.outputs]
        watched = [netlist.literal(bit) for bit in _watched(circuit)]
        bar_timers = [t.done for times in circuit.bars.values() for time in times for _, t in time.parts]
        conditions = [netlist.literal(command.allowed) for command in circuit.commands]
        named = [netlist.literal(bit) for bit in circuit.named.values()]
        warnings = [netlist.literal(c.unremarkable) for c in circuit.commands if c.unremarkable is not None]
        # State that only the console reads must be kept up too.
        read = [netlist.nodes[node] for node in sorted(netlist.cone([*named, *conditions, *warnings]))]
        sources = [netlist.literal(bit) for bit in (*read, *bar_timers) if isinstance(bit, Source)]
        live = netlist.cone([*outputs, *watched, *sources]) - {0}

        self.timers = [timer for timer in circuit.timers if netlist.literal(timer.done) >> 1 in live]
        self.states = [state for state in circuit.states if netlist.literal(state.was) >> 1 in live]
        self.cells: dict[Source, int] = {circuit.slow_flash: SLOW_FLASH, circuit.fast_flash: FAST_FLASH}
        rest = [*circuit.inputs, *(command.given for command in circuit.commands)]
        rest += [*(timer.done for timer in self.timers), *(state.was for state in self.states)]
        self.cells |= {source: FIRST_INPUT + index for index, source in enumerate(rest)}

        runs = [netlist.literal(timer.runs) for timer in self.timers]
        results = [*runs, *(netlist.literal(state) for state in self.states), *outputs]
        kept = {literal >> 1 for literal in (*results, *watched)}
        nodes = {node: netlist.nodes[node] for node in sorted(live)}
        terms = {node: set(operands) for node, operands in nodes.items() if isinstance(operands, tuple)}
        share(terms, len(netlist.nodes), kept)
        source_cells = {netlist.literal(source) >> 1: cell for source, cell in self.cells.items()}
        self._packer = Packer(source_cells, FIRST_INPUT + len(rest))
        self._packer.pack(terms, kept, results)
        self._result_cells = [self._packer.result_cell(literal) for literal in results]

        self.shape = Shape(
            inputs=len(circuit.inputs),
            commands=len(circuit.commands),
            timers=len(self.timers),
            states=len(self.states),
            gates=len(self._packer.gates),
            outputs=len(outputs),
        )

    def cell_literal(self, bit: Bit) -> int | None:
        """Twice the cell in which a scan leaves `bit`, plus one if inverted. None if it has no cell."""
        literal = self.netlist.literal(bit)
        return self._packer.cell_literal(literal) if literal >> 1 in self._packer.stored else None

    def words(self, *, dual: bool) -> list[int]:
        """Channel A's program, or channel B's, whose every gate is the dual of A's."""
        words: list[int] = []
        for gate in self._packer.gates:
            # An unused input reads cell 0, and the table does not depend on it.
            words += [*gate.inputs, *[0] * (GATE_INPUTS - len(gate.inputs))]
            words.append(_dual(gate.table) if dual else gate.table)
        presets = [math.ceil(round(timer.seconds * 1000, 3) / PRESET_MS) for timer in self.timers]
        return [*words, *self._result_cells, *presets]


@cache
def _dual(table: int) -> int:
    """The table of `not f(not a, not b, not c, not d)`."""
    return int(f"{table:016b}"[::-1], 2) ^ 0xFFFF
