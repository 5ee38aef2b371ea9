"""Several cycles in a row from a known state, for a solver. What is constant is left out."""

from collections.abc import Collection
from itertools import count

from pysat.solvers import Cadical153

from stavedlo.proof.system import System
from stavedlo.proof.terms import Free, Term

_TRUE = 1
_CONFLICTS_A_QUESTION_MAX = 20_000


class Unrolling:
    def __init__(self, system: System, state: list[int], false: Collection[Free]) -> None:
        """The free bits of `false` are so in every cycle."""
        self._system, self._false, self._variables = system, false, count(_TRUE + 1)
        self._solver = Cadical153(bootstrap_with=[[_TRUE]])
        self._state = [_TRUE if value else -_TRUE for value in state]
        self._cycles: list[list[int]] = []
        self._answer: list[int] = []

    def __len__(self) -> int:
        return len(self._cycles)

    def add_cycle(self) -> None:
        system, values = self._system, [-_TRUE, _TRUE]
        free = (-_TRUE if bit in self._false else next(self._variables) for bit in system.free)
        for value in (*free, *self._state):
            values += (value, -value)
        for gate in system.gates:
            value = self._conjunction({values[operand] for operand in gate} - {_TRUE})
            values += (value, -value)
        self._cycles.append(values)
        self._state = [values[literal] for literal in system.next]

    def _conjunction(self, operands: set[int]) -> int:
        if -_TRUE in operands:
            return -_TRUE
        if len(operands) < 2:
            return next(iter(operands), _TRUE)
        result = next(self._variables)
        self._solver.add_clause([result, *(-operand for operand in operands)])
        for operand in operands:
            self._solver.add_clause([-result, operand])
        return result

    def _literal(self, term: Term, cycle: int) -> int:
        return self._cycles[cycle][self._system.literal(term)]

    def require(self, term: Term, cycle: int) -> None:
        self._solver.add_clause([self._literal(term, cycle)])

    def is_possible(self, wanted: Collection[tuple[Term, int]]) -> bool:
        """That these all hold, each in its cycle. False too if that is too hard to tell."""
        self._solver.conf_budget(_CONFLICTS_A_QUESTION_MAX)
        if is_possible := bool(self._solver.solve_limited([self._literal(*each) for each in wanted])):
            self._answer = self._solver.get_model()
        return is_possible

    def holds(self, term: Term, cycle: int) -> bool:
        """In the last run that was found."""
        literal = self._literal(term, cycle)
        is_set = abs(literal) <= len(self._answer) and self._answer[abs(literal) - 1] > 0
        return is_set == (literal > 0)
