"""Lemmas that the gates alone make true after every cycle, whatever the state before it."""

from collections import defaultdict

from pysat.solvers import Minisat22

from stavedlo.proof.system import Cube, System, signed


def evident_lemmas(system: System) -> list[Cube]:
    """One bit forces another, or is never true without one of those that force it."""
    solver = Minisat22(bootstrap_with=system.clauses())
    states = range(2 * system.first_state, 2 * system.first_gate)
    ruled_out = {-signed(system.after(literal)): literal for literal in states}
    alike = ((one, ruled_out[-signed(system.after(one))]) for one in states)
    lemmas: list[Cube] = [(one, other ^ 1) for one, other in alike if one != other and one & 1 == other & 1]
    causes: dict[int, list[int]] = defaultdict(list)
    for one in states[::2]:
        _, implied = solver.propagate([signed(system.after(one))])
        for other in (ruled_out[literal] for literal in implied[1:] if literal in ruled_out):
            lemmas.append((one, other))
            causes[other ^ 1].append(one)
    for effect in states[::2]:
        absent = {signed(system.after(cause ^ 1)): cause ^ 1 for cause in causes[effect]}
        if absent and not solver.solve([signed(system.after(effect)), *absent]):
            lemmas.append(
                (effect, *(absent[literal] for literal in solver.get_core() or [] if literal in absent))
            )
    return lemmas
