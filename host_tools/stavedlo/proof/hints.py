"""Pairs of state bits that are likely never to hold together, going by their names.

They spare the search its most common questions, and are checked like any other lemma. If the rules come to
name their bits otherwise, proofs only get slower.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.claims.points import reliance
from stavedlo.proof.terms import Term


def hints(observer: Observer) -> Iterator[tuple[Term, Term]]:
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
