"""Numbers the terms that matter, so that they can be simulated, handed to a solver or exported.

A literal is twice a variable, plus one if inverted. Variable 0 is false; then come the free variables,
the state bits and the gates, each gate after its operands. That is AIGER's order too.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import chain

from stavedlo.proof.terms import Conjunction, Free, Inverse, Past, Term, plain

Cube = tuple[int, ...]
"""The states in which all these literals hold."""
Goal = int | Cube
"""A bad literal, which must not hold now, or a lemma, whose cube must not hold next."""


class System:
    """Holds `roots` and all that they depend on, in this cycle or an earlier one."""

    def __init__(
        self, roots: Iterable[Term], pinned: Mapping[Term, bool] | None = None, loose: Iterable[Term] = ()
    ) -> None:
        """The terms of `pinned` always have these values, and what that makes constant is left out.

        The terms of `loose` may take any value in any cycle. What holds even so, holds.
        """
        roots, cut = [plain(root) for root in roots], {plain(term) for term in loose}
        known = {plain(term): value != isinstance(term, Inverse) for term, value in (pinned or {}).items()}
        known = _constants(_in_order(roots, known, cut), known, cut)
        order = _in_order(roots, known, cut)
        self.free = [term for term in order if isinstance(term, Free) or term in cut]
        self.states = [term for term in order if isinstance(term, Past) and term not in cut]
        self.first_state = 1 + len(self.free)
        self.first_gate = self.first_state + len(self.states)
        self.gates: list[tuple[int, ...]] = []
        """Each is the conjunction of these literals."""
        sources: list[Term] = [*self.free, *self.states]
        self._literals = {term: 2 * variable for variable, term in enumerate(sources, 1)}
        self._literals |= {term: int(value) for term, value in known.items()}
        self._add_gates([term for term in order if isinstance(term, Conjunction) and term not in cut], roots)
        self.next = [self.literal(state.source) for state in self.states]
        self.size = self.first_gate + len(self.gates)

    def _add_gates(self, conjunctions: list[Conjunction], roots: list[Term]) -> None:
        """Equal gates become one, and a gate that feeds only another one is merged into it."""
        uses = Counter(chain(roots, (plain(state.source) for state in self.states)))
        uses.update(chain.from_iterable(term.plain_operands for term in conjunctions))
        inner = {part for term in conjunctions for part in term.operands if isinstance(part, Conjunction)}
        merged: dict[Term, set[int]] = {}
        known: dict[tuple[int, ...], int] = {(): 1}
        for term in conjunctions:
            operands: set[int] = set()
            for part, bare in zip(term.operands, term.plain_operands, strict=True):
                if part in merged:
                    operands |= merged.pop(part)
                else:
                    operands.add(self._literals[bare] ^ isinstance(part, Inverse))
            if uses[term] == 1 and term in inner:
                merged[term] = operands
                continue
            gate = tuple(sorted(operands - {1}))
            if len(gate) == 1:
                known[gate] = gate[0]
            elif gate not in known:
                known[gate] = 2 * (self.first_gate + len(self.gates))
                self.gates.append(gate)
            self._literals[term] = known[gate]

    def __contains__(self, term: Term) -> bool:
        return plain(term) in self._literals

    def literal(self, term: Term) -> int:
        return self._literals[plain(term)] ^ isinstance(term, Inverse)

    def after(self, literal: int) -> int:
        """What a state bit's literal will be in the next cycle."""
        return self.next[(literal >> 1) - self.first_state] ^ literal & 1

    def breaking(self, goal: Goal) -> Cube:
        """What holds in a cycle that breaks it."""
        return (goal,) if isinstance(goal, int) else tuple(map(self.after, goal))

    def evaluate(self, free: Sequence[int], state: Sequence[int], lanes: int = 1) -> list[int]:
        """The value of every literal. Each bit of the mask `lanes` is a run of its own."""
        values = [0, lanes]
        for value in (*free, *state):
            values += (value, value ^ lanes)
        for gate in self.gates:
            value = lanes
            for operand in gate:
                value &= values[operand]
            values += (value, value ^ lanes)
        return values

    def clauses(self, offset: int = 0) -> Iterator[list[int]]:
        """One cycle's gates, for a solver."""
        yield [signed(1, offset)]
        for variable, gate in enumerate(self.gates, self.first_gate):
            result, operands = signed(2 * variable, offset), [signed(operand, offset) for operand in gate]
            yield from ([-result, operand] for operand in operands)
            yield [result, *(-operand for operand in operands)]


def signed(literal: int, offset: int = 0) -> int:
    """A solver numbers its variables from 1, and inverts with a minus sign."""
    number = (literal >> 1) + 1 + offset
    return -number if literal & 1 else number


def _in_order(roots: list[Term], known: Container[Term], cut: Container[Term]) -> list[Term]:
    """Operands before their conjunction. `known` is not looked into."""
    order: dict[Term, None] = {}
    roots, opened = list(roots), set[Term]()
    for root in roots:
        waiting = [] if root in known else [root]
        while waiting:
            term = waiting[-1]
            if term in opened:
                order[waiting.pop()] = None
                continue
            opened.add(term)
            if term in cut:
                continue
            if isinstance(term, Conjunction):
                for operand in term.plain_operands:
                    if operand not in opened and operand not in known:
                        waiting.append(operand)
            elif isinstance(term, Past):
                roots.append(plain(term.source))
    return list(order)


def _constants(order: list[Term], pinned: dict[Term, bool], cut: Container[Term]) -> dict[Term, bool]:
    """All is taken to stay as it is at start-up, until a free bit is seen to be able to change it."""
    values = dict(pinned)
    users: dict[Term, list[tuple[Term, bool]]] = defaultdict(list)
    false_operands: dict[Term, int] = {}
    changing: list[Term] = []
    for term in order:
        count = 0
        if isinstance(term, Free) or term in cut:
            changing.append(term)
        elif isinstance(term, Conjunction):
            for operand, bare in zip(term.operands, term.plain_operands, strict=True):
                is_false = values[bare] == isinstance(operand, Inverse)
                users[bare].append((term, is_false))
                count += is_false
        false_operands[term], values[term] = count, isinstance(term, Conjunction) and not count
    for term in (term for term in order if isinstance(term, Past) and term not in cut):
        users[plain(term.source)].append((term, False))
        changing += [term] if values[plain(term.source)] != isinstance(term.source, Inverse) else []
    while changing:
        if (term := changing.pop()) in values:
            del values[term]
            for user, kept_it_false in users[term]:
                false_operands[user] -= kept_it_false
                if not false_operands[user]:
                    changing.append(user)
    return values
