"""Orders gates into runs that share a truth table, which a Pico then keeps once for each run."""

from collections import Counter, defaultdict
from functools import cache
from itertools import permutations

from stavedlo.interlocking.compiler.absorbing import Gate
from stavedlo_board.image import GATE_INPUTS


@cache
def _usual_form(table: int, inputs: int) -> tuple[int, tuple[int, ...]]:
    """The least table that some order of the inputs gives, and that order."""

    def reordered(order: tuple[int, ...]) -> int:
        rows = range(1 << GATE_INPUTS)
        old_rows = (sum((row >> new & 1) << old for new, old in enumerate(order)) for row in rows)
        return sum((table >> old_row & 1) << row for row, old_row in enumerate(old_rows))

    return min((reordered(order), order) for order in permutations(range(inputs)))


def usual_form(gate: Gate) -> Gate:
    """Gates that differ only in the order of their inputs get the same table."""
    table, order = _usual_form(gate.table, len(gate.inputs))
    return Gate(tuple(gate.inputs[at] for at in order), table)


def in_runs(gates: dict[int, Gate]) -> list[int]:
    """The gates' cells, each after those that it reads."""
    readers: dict[int, list[int]] = defaultdict(list)
    ready: dict[int, list[int]] = defaultdict(list)
    unknown: dict[int, int] = {}
    for cell, gate in gates.items():
        sources = [source for source in gate.inputs if source in gates]
        unknown[cell] = len(sources)
        for source in sources:
            readers[source].append(cell)
        if not sources:
            ready[gate.table].append(cell)
    left = Counter(gate.table for gate in gates.values())
    order: list[int] = []
    while ready:
        # The table that gains least by waiting for more of its gates.
        table = max(ready, key=lambda table: (len(ready[table]) / left[table], table))
        for cell in ready[table]:  # It grows meanwhile.
            for reader in readers[cell]:
                unknown[reader] -= 1
                if not unknown[reader]:
                    ready[gates[reader].table].append(reader)
        left[table] -= len(ready[table])
        order += ready.pop(table)
    return order
