"""Flattens the rules into a graph of AND nodes, without constants, repeats or state that never sets.

A literal is twice a node's number, plus one if inverted. Node 0 is the constant false.
"""

from collections.abc import Callable, Iterable, Iterator

from stavedlo.interlocking.logic.bits import All, Bit, Not, Source, Wire
from stavedlo.interlocking.logic.circuit import Circuit

FALSE, TRUE = 0, 1


def _operands(bit: Bit) -> tuple[Bit, ...]:
    if isinstance(bit, All):
        return bit.operands
    if isinstance(bit, Not):
        return (bit.operand,)
    return (bit.value,) if isinstance(bit, Wire) else ()


def in_order(roots: Iterable[Bit], is_settled: Callable[[Bit], bool] = lambda bit: False) -> Iterator[Bit]:
    """Every bit under `roots`, each after its operands. It leaves out, and does not look under, the settled.

    It does not recurse, as some chains of bits are as long as the station is large.
    """
    finished: dict[Bit, bool] = {}
    stack: list[tuple[Bit, bool]] = [(root, False) for root in roots][::-1]
    while stack:
        bit, is_leaving = stack.pop()
        if is_leaving:
            finished[bit] = True
            yield bit
        elif bit not in finished:
            finished[bit] = is_settled(bit)
            if not finished[bit]:
                stack.append((bit, True))
                for operand in reversed(_operands(bit)):
                    if not finished.get(operand):
                        stack.append((operand, False))
        elif not finished[bit]:
            names = [str(b.name) for b, leaving in stack if leaving and isinstance(b, Wire) and b.name]
            raise RuntimeError(f"the rules go round in a circle, and one must use .was: {' > '.join(names)}")


class Netlist:
    def __init__(self, circuit: Circuit) -> None:
        self.feeds: dict[Source, Bit] = {state.was: state for state in circuit.states}
        self.feeds |= {timer.done: timer.runs for timer in circuit.timers}
        """What each state takes its next value from, and what runs each timer."""
        self.nodes: list[tuple[int, ...] | Source] = [()]
        self.literals: dict[Bit, int] = {}
        self._known: dict[tuple[int, ...] | Source, int] = {}
        self._dormant: set[Source] = set()
        order = list(in_order(self.feeds.values()))
        self._add(order)
        # Build once more, now that the state which can never set is known to be constant.
        self._dormant = self._find_dormant()
        self.nodes, self.literals, self._known = [()], {}, {}
        self._add(order)

    def literal(self, bit: Bit) -> int:
        if bit not in self.literals:
            self._add(in_order([bit], self.literals.__contains__))
        return self.literals[bit]

    def _add(self, order: Iterable[Bit]) -> None:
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
        """Finds the literals that can be true, going from the inputs and from all state being false."""
        users: list[list[int]] = [[] for _ in range(2 * len(self.nodes))]
        needs = [1] * len(users)  # By literal: how many more of those that lead to it must be possible.
        possible = [TRUE]
        for number, node in enumerate(self.nodes):
            literal = 2 * number
            if not isinstance(node, Source):
                needs[literal] = len(node)
                for operand in node:
                    users[operand].append(literal)
                    users[operand ^ 1].append(literal ^ 1)
            elif node in self.feeds:
                users[self.literals[self.feeds[node]]].append(literal)
                possible.append(literal ^ 1)
            else:
                possible += (literal, literal ^ 1)
        for literal in possible:  # It grows meanwhile.
            for user in users[literal]:
                needs[user] -= 1
                if not needs[user]:
                    possible.append(user)
        found = set(possible)
        return {source for source, feed in self.feeds.items() if self.literals[feed] not in found}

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
