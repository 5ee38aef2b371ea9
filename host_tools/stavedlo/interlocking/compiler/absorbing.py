"""Does away with a gate if every gate that reads it has room to work it out for itself."""

from collections import defaultdict
from typing import NamedTuple

from stavedlo_board.image import GATE_INPUTS, INPUT_PATTERNS, TABLE_MASK


class Gate(NamedTuple):
    inputs: tuple[int, ...]
    """Up to four cells."""
    table: int
    """Bit n is the result when the inputs, first one lowest, spell n."""


def absorb(gates: list[Gate], first_gate: int, kept: set[int]) -> set[int]:
    """Rewrites `gates` in place, and returns the cells that nothing reads any more."""
    readers: dict[int, set[int]] = defaultdict(set)
    for index, gate in enumerate(gates):
        for cell in gate.inputs:
            readers[cell].add(index)
    unused = set()
    # The smallest first: they take the least room from the others.
    for index in sorted(
        range(len(gates)), key=lambda at: (len(gates[at].inputs), len(readers[first_gate + at]))
    ):
        cell, gate = first_gate + index, gates[index]
        if cell in kept or any(
            len({*gates[r].inputs, *gate.inputs}) > GATE_INPUTS + 1 for r in readers[cell]
        ):
            continue
        unused.add(cell)
        for reader in readers[cell]:
            gates[reader] = _merged(gates[reader], cell, gate)
        for source in gate.inputs:
            readers[source].discard(index)
            readers[source] |= readers[cell]
    return unused


def _merged(reader: Gate, cell: int, gate: Gate) -> Gate:
    inputs = tuple(sorted({*reader.inputs, *gate.inputs} - {cell}))
    patterns = dict(zip(inputs, INPUT_PATTERNS, strict=False))
    return Gate(inputs, _truth(reader, patterns | {cell: _truth(gate, patterns)}))


def _truth(gate: Gate, patterns: dict[int, int]) -> int:
    """The gate's table over other inputs, given each of its own as a table over those."""
    rows = [TABLE_MASK]
    for cell in gate.inputs:
        rows = [row & ~patterns[cell] for row in rows] + [row & patterns[cell] for row in rows]
    return sum(row for number, row in enumerate(rows) if gate.table >> number & 1)
