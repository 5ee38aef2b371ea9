"""Flattens the rules into a graph of AND nodes, without constants, repeats or state that never sets.

A literal is twice a node's number, plus one if inverted. Node 0 is the constant false.
"""

from collections.abc import Iterable

from stavedlo.logic.bits import All, Bit, Not, Source, Wire
from stavedlo.logic.circuit import Circuit

FALSE, TRUE = 0, 1


def _operands(bit: Bit) -> tuple[Bit, ...]:
    if isinstance(bit, All):
        return bit.operands
    if isinstance(bit, Not):
        return (bit.operand,)
    return (bit.value,) if isinstance(bit, Wire) else ()


def in_order(roots: Iterable[Bit]) -> list[Bit]:
    """Every bit under `roots`, each after its operands."""
    order: list[Bit] = []
    finished: dict[Bit, bool] = {}
    stack: list[tuple[Bit, bool]] = [(root, False) for root in roots][::-1]
    while stack:
        bit, is_leaving = stack.pop()
        if is_leaving:
            finished[bit] = True
            order.append(bit)
        elif bit not in finished:
            finished[bit] = False
            stack.append((bit, True))
            stack += [(operand, False) for operand in reversed(_operands(bit))]
        elif not finished[bit]:
            names = [str(b.name) for b, leaving in stack if leaving and isinstance(b, Wire) and b.name]
            raise RuntimeError(f"the rules go round in a circle, and one must use .was: {' > '.join(names)}")
    return order


class Netlist:
    def __init__(self, circuit: Circuit) -> None:
        self.feeds: dict[Source, Bit] = {state.was: state for state in circuit.states}
        self.feeds |= {timer.done: timer.runs for timer in circuit.timers}
        """What each state takes its next value from, and what runs each timer."""
        self.nodes: list[tuple[int, ...] | Source] = [()]
        self.literals: dict[Bit, int] = {}
        self._known: dict[tuple[int, ...] | Source, int] = {}
        self._dormant: set[Source] = set()
        order = in_order(self.feeds.values())
        self._add(order)
        # Build once more, now that the state which can never set is known to be constant.
        self._dormant = self._find_dormant()
        self.nodes, self.literals, self._known = [()], {}, {}
        self._add(order)

    def literal(self, bit: Bit) -> int:
        if bit not in self.literals:
            for operand in _operands(bit):
                self.literal(operand)
            self._add([bit])
        return self.literals[bit]

    def _add(self, order: list[Bit]) -> None:
        literals = self.literals
        for bit in order:
            if isinstance(bit, Not):
                literals[bit] = literals[bit.operand] ^ 1
            elif isinstance(bit, All):
                literals[bit] = self._all({literals[operand] for operand in bit.operands})
            elif isinstance(bit, Wire):
                literals[bit] = literals[bit.value]
            elif isinstance(bit, Source):
                literals[bit] = FALSE if bit in self._dormant else self._node(bit)

    def _all(self, operands: set[int]) -> int:
        operands.discard(TRUE)
        if FALSE in operands or any(operand ^ 1 in operands for operand in operands):
            return FALSE
        if len(operands) < 2:
            return next(iter(operands), TRUE)
        return self._node(tuple(sorted(operands)))

    def _node(self, node: tuple[int, ...] | Source) -> int:
        if node not in self._known:
            self._known[node] = 2 * len(self.nodes)
            self.nodes.append(node)
        return self._known[node]

    def _find_dormant(self) -> set[Source]:
        """Assumes that no state ever sets, and wakes whatever that assumption does not hold for."""
        dormant = set(self.feeds)
        while True:
            possible = [False, True]  # By literal: whether it can be true.
            for node in self.nodes[1:]:
                if isinstance(node, Source):
                    possible += (node not in dormant, True)
                else:
                    possible += (all(possible[x] for x in node), any(possible[x ^ 1] for x in node))
            woken = {source for source in dormant if possible[self.literals[self.feeds[source]]]}
            if not woken:
                return dormant
            dormant -= woken

    def cone(self, roots: Iterable[int]) -> set[int]:
        """The nodes that `roots` depend on, now or through state and timers."""
        live: set[int] = set()
        waiting = [root >> 1 for root in roots]
        while waiting:
            number = waiting.pop()
            if number not in live:
                live.add(number)
                node = self.nodes[number]
                if not isinstance(node, Source):
                    waiting += [operand >> 1 for operand in node]
                elif node in self.feeds:
                    waiting.append(self.literal(self.feeds[node]) >> 1)
        return live
