"""Packs the AND nodes into gates of four inputs and a truth table, as an FPGA's tools do.

With one kind of gate the scan never branches on a bit's value, so it takes the same time every cycle.
"""

from collections import Counter, deque
from collections.abc import Iterable
from graphlib import TopologicalSorter
from typing import NamedTuple

from stavedlo.interlocking.compiler.absorbing import Gate, absorb
from stavedlo.interlocking.compiler.ordering import in_groups
from stavedlo.interlocking.compiler.sharing import Terms
from stavedlo_board.image import GATE_INPUTS, INPUT_PATTERNS, TABLE_MASK

_BINS_MAX = 8  # Keeps the packing of a wide term linear.


class _Cone(NamedTuple):
    """Logic that is not yet a gate, and may still fit into its user's."""

    cells: frozenset[int]
    operands: "tuple[_Cone | int, ...]"
    """Cones, and literals of cells."""
    inverted: bool = False


class Packer:
    def __init__(self, sources: dict[int, int], first_gate: int) -> None:
        """`sources` gives the cell of each source node."""
        self.gates: list[Gate] = []
        self.stored = {node: 2 * cell for node, cell in sources.items()} | {0: 0}
        """For each node that has a cell: twice that cell, plus one if it holds the inverse."""
        self._first_gate = first_gate
        self._copies: dict[int, int] = {}

    def pack(self, terms: Terms, kept: set[int], upright: Iterable[int]) -> None:
        """Nodes in `kept` get a cell each. The literals in `upright` are stored as they are, if possible."""
        inverted = {literal >> 1: literal & 1 for literal in upright}
        uses = Counter(operand >> 1 for operands in terms.values() for operand in operands)
        graph = {node: [x >> 1 for x in sorted(terms[node]) if x >> 1 in terms] for node in sorted(terms)}
        open_cones: dict[int, _Cone] = {}
        for node in TopologicalSorter(graph).static_order():
            cone = self._combine([self._operand(x, open_cones) for x in sorted(terms[node])])
            if node not in kept and uses[node] == 1:
                open_cones[node] = cone
            else:
                flip = inverted.get(node, 0)
                self.stored[node] = self._close(cone._replace(inverted=bool(flip))) ^ flip
        self._drop(
            absorb(self.gates, self._first_gate, {self.stored[n] >> 1 for n in kept & self.stored.keys()})
        )

    def _drop(self, unused: set[int]) -> None:
        """Also puts the rest in their final order."""
        kept = {cell: gate for cell, gate in enumerate(self.gates, self._first_gate) if cell not in unused}
        self.gates, new = in_groups(kept, self._first_gate)
        self.stored = {node: 2 * new[x >> 1] + x % 2 for node, x in self.stored.items() if x >> 1 in new}

    def cell_literal(self, literal: int) -> int:
        return self.stored[literal >> 1] ^ literal & 1

    def result_cell(self, literal: int) -> int:
        """A cell that holds `literal` itself, is false before the first scan, and only a scan writes."""
        stored = self.cell_literal(literal)
        if stored == 0 or (stored % 2 == 0 and stored >> 1 >= self._first_gate):
            return stored >> 1
        if stored not in self._copies:
            self._copies[stored] = self._close(_leaf(stored)) >> 1
        return self._copies[stored]

    def _operand(self, literal: int, open_cones: dict[int, _Cone]) -> _Cone:
        if literal >> 1 in open_cones:
            return open_cones[literal >> 1]._replace(inverted=bool(literal & 1))
        return _leaf(self.cell_literal(literal))

    def _combine(self, operands: list[_Cone]) -> _Cone:
        """First-fit packing, then the fullest bin becomes a gate and joins the rest, until one is left."""
        waiting = deque(sorted(operands, key=lambda cone: -len(cone.cells)))
        bins: list[_Cone] = []
        while waiting or len(bins) > 1:
            if waiting and len(bins) < _BINS_MAX:
                _fit(waiting.popleft(), bins)
            else:
                fullest = max(range(len(bins)), key=lambda index: len(bins[index].cells))
                waiting.append(_leaf(self._close(bins.pop(fullest))))
        return bins[0]

    def _close(self, cone: _Cone) -> int:
        cells = sorted(cone.cells)
        table = _truth(cone, dict(zip(cells, INPUT_PATTERNS, strict=False)))
        self.gates.append(Gate(tuple(cells), table))
        return 2 * (self._first_gate + len(self.gates) - 1)


def _leaf(literal: int) -> _Cone:
    return _Cone(frozenset([literal >> 1]), (literal,))


def _fit(operand: _Cone, bins: list[_Cone]) -> None:
    fitting = [i for i, existing in enumerate(bins) if len(existing.cells | operand.cells) <= GATE_INPUTS]
    if fitting:
        index = max(fitting, key=lambda i: len(bins[i].cells & operand.cells))
        bins[index] = _Cone(bins[index].cells | operand.cells, (*bins[index].operands, operand))
    else:
        bins.append(_Cone(operand.cells, (operand,)))


def _truth(cone: _Cone, patterns: dict[int, int]) -> int:
    table = TABLE_MASK
    for operand in cone.operands:
        if isinstance(operand, _Cone):
            table &= _truth(operand, patterns)
        else:
            table &= patterns[operand >> 1] ^ (TABLE_MASK if operand & 1 else 0)
    return table ^ TABLE_MASK if cone.inverted else table
