"""Lemmas that the gates alone make true after every cycle, whatever the state before it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from pysat.solvers import Minisat22

from stavedlo.proof.lemmas.samples import Samples
from stavedlo.proof.system import Cube, System, signed
from stavedlo.proof.windows import Windows


def evident_lemmas(system: System, samples: Samples, windows: Windows) -> list[Cube]:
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
    uncaused = (
        (effect, *(cause ^ 1 for cause in causes[effect])) for effect in states[::2] if causes[effect]
    )
    return [*lemmas, *_needed_parts(filter(samples.has_none, uncaused), windows)]


def _needed_parts(cubes: Iterable[Cube], windows: Windows) -> Iterator[Cube]:
    """Of those that no cycle can enter: the first literal, and such others as it takes."""
    for window in windows.by_region(cubes, ()):
        with Minisat22(bootstrap_with=window.clauses) as solver:
            for cube, step in zip(window.goals, window.steps, strict=True):
                if not isinstance(cube, int) and not solver.solve(step):
                    core = {step[0], *(solver.get_core() or ())}
                    yield tuple(literal for literal, after in zip(cube, step, strict=True) if after in core)
