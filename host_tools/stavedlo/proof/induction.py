"""The last word on a proof. It trusts nothing of the search, and asks another solver."""

from dataclasses import dataclass, replace
from itertools import pairwise

from pysat.solvers import Glucose4

from stavedlo.proof.system import Cube, System, signed


@dataclass(frozen=True)
class Induction:
    """Plain numbers, so that any process can check a share of it."""

    premises: list[list[int]]
    """The clauses of one cycle, from any state that is outside every lemma's cube."""
    steps: list[Cube]
    """The literals of each must be unable to hold together."""

    def holds(self) -> bool:
        with Glucose4(bootstrap_with=self.premises) as solver:
            return not any(solver.solve(list(map(signed, step))) for step in self.steps)

    def shares(self, count: int) -> list["Induction"]:
        """Neighbours stay together, as what the solver learns from one step helps it with the next."""
        ends = [len(self.steps) * number // count for number in range(count + 1)]
        return [replace(self, steps=self.steps[first:end]) for first, end in pairwise(ends)]


def induction(system: System, lemmas: list[Cube], bad: list[int]) -> Induction:
    """Start-up is outside every cube; from outside them all, no cycle leads into one or makes `bad` true."""
    if any(all(literal & 1 for literal in cube) for cube in lemmas):
        # Every state bit starts false, so start-up is in that cube. This step can never be shown.
        return Induction([], [()])
    premises = [*system.clauses(), *([-signed(literal) for literal in cube] for cube in lemmas)]
    enters = (tuple(map(system.after, cube)) for cube in lemmas)
    return Induction(premises, [*enters, *((literal,) for literal in bad)])
