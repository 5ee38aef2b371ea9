"""The last word on a proof. It trusts nothing of the search, and asks another solver."""

from pysat.solvers import Glucose4

from stavedlo.proof.system import Cube, System, signed


def holds_for_ever(system: System, lemmas: list[Cube], bad: list[int]) -> bool:
    """Start-up is outside every cube; from outside them all, no cycle leads into one or makes `bad` true."""
    starts_outside = all(any(literal & 1 == 0 for literal in cube) for cube in lemmas)
    with Glucose4(bootstrap_with=system.clauses()) as solver:
        solver.append_formula([-signed(literal) for literal in cube] for cube in lemmas)
        enters = ([signed(system.after(literal)) for literal in cube] for cube in lemmas)
        breaks = ([signed(literal)] for literal in bad)
        return starts_outside and not any(solver.solve(wanted) for wanted in (*enters, *breaks))
