"""Orders gates so that neighbours are alike: a Pico keeps only what differs. See stavedlo_board.packing."""

from collections import defaultdict
from functools import cache
from itertools import permutations

from stavedlo.interlocking.compiler.absorbing import Gate
from stavedlo_board.image import GATE_INPUTS
from stavedlo_board.packing import PAGE_CELLS

_Order = tuple[int, ...]


@cache
def _old_rows(order: _Order) -> list[int]:
    """Where each row of a table comes from, when its inputs are put in this order."""
    return [sum((row >> new & 1) << old for new, old in enumerate(order)) for row in range(1 << GATE_INPUTS)]


@cache
def _usual_form(table: int, inputs: int) -> tuple[int, list[_Order]]:
    """The least table that some order of the inputs gives, and every order that gives it."""

    def reordered(order: _Order) -> int:
        return sum((table >> old_row & 1) << row for row, old_row in enumerate(_old_rows(order)))

    tables = {order: reordered(order) for order in permutations(range(inputs))}
    least = min(tables.values())
    return least, [order for order in tables if tables[order] == least]


def _renumbered(gate: Gate, numbers: dict[int, int]) -> Gate:
    """Gates that differ only in the order of their inputs get the same table."""
    table, orders = _usual_form(gate.table, len(gate.inputs))
    inputs = [numbers[cell] for cell in gate.inputs]
    return Gate(min(tuple([inputs[at] for at in order]) for order in orders), table)


def in_groups(gates: dict[int, Gate], first_gate: int) -> tuple[list[Gate], dict[int, int]]:
    """`gates` are by cell, each after those that it reads. Returns their order, and the new numbers."""
    readers: dict[int, list[int]] = defaultdict(list)
    for cell, gate in gates.items():
        for source in gate.inputs:
            readers[source].append(cell)
    chain: dict[int, int] = {}  # The longest row of gates that waits for each.
    for cell in reversed(gates):
        chain[cell] = 1 + max((chain[reader] for reader in readers[cell]), default=0)

    numbers: dict[int, int] = {}
    unknown = {cell: len(gate.inputs) for cell, gate in gates.items()}
    ready: dict[int, list[tuple[Gate, int]]] = defaultdict(list)
    urgency: dict[int, int] = defaultdict(int)

    def number(cell: int) -> None:
        numbers[cell] = len(numbers)
        for reader in readers[cell]:
            unknown[reader] -= 1
            if not unknown[reader]:
                gate = _renumbered(gates[reader], numbers)
                ready[gate.table].append((gate, reader))
                urgency[gate.table] = max(urgency[gate.table], chain[reader])

    for cell in range(first_gate):
        number(cell)
    ordered: list[Gate] = []
    table = -1
    while ready:
        if table not in ready:
            # The longest chain goes on, and every other table waits and gathers more gates.
            table = max(ready, key=lambda table: (urgency[table], len(ready[table]), table))
        del urgency[table]
        for gate, cell in sorted(ready.pop(table), key=lambda entry: (_pages(entry[0]), entry)):
            ordered.append(gate)
            number(cell)
    return ordered, numbers


def _pages(gate: Gate) -> list[int]:
    return [cell // PAGE_CELLS for cell in gate.inputs]
