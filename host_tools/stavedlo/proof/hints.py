"""What the names of state bits suggest about them.

This spares the search its most common questions. It is checked like any other guess. If the rules come to
name their bits otherwise, proofs only get slower.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.claims.points import reliance
from stavedlo.proof.model import Model
from stavedlo.proof.samples import Cube
from stavedlo.proof.system import System
from stavedlo.proof.terms import Term


def pairs(observer: Observer, system: System) -> list[Cube]:
    """Literals that are likely never to hold together."""
    present = (pair for pair in _pairs(observer) if all(term in system for term in pair))
    return [tuple(sorted(map(system.literal, pair))) for pair in present]


def _pairs(observer: Observer) -> Iterator[tuple[Term, Term]]:
    """A signal has one route, a section one way through it, and that way holds its points."""
    states = observer.model.states
    rivals: dict[str, list[Term]] = defaultdict(list)
    for name, state in states.items():
        if name.endswith(".set") and " " in name:
            rivals[name.split()[1]].append(state)
        elif name.endswith(".locked") and "#" in name:
            rivals[name.partition("#")[0]].append(state)
    for group in rivals.values():
        yield from combinations(group, 2)
    for point, section in reliance(observer):
        if (in_minus := states.get(f"{point}.lies_minus")) is not None:
            yield from ((step, lies) for step in rivals[section] for lies in (in_minus, ~in_minus))


def elements(model: Model, system: System) -> dict[int, str]:
    """By variable. The bits of one element have the most to do with each other."""
    named: list[tuple[str, Term]] = list(model.states.items())
    named += [(name, timer.ran) for name, timer in model.timers.items()]
    return {system.literal(bit) >> 1: name.rpartition(".")[0] for name, bit in named if bit in system}
