"""Why the image keeps the rules' properties."""

from itertools import pairwise, product

from stavedlo.proof.claims.points import reliance
from stavedlo.proof.claims.releases import witness
from stavedlo.proof.lemmas.hints import Hints


def about_points(hints: Hints) -> None:
    """A way through a section holds its points."""
    for point, section in reliance(hints.observer):
        in_minus = hints.bit(point, "lies_minus")
        hints.hints += [(step, lies) for step in hints.steps[section] for lies in (in_minus, ~in_minus)]


def about_release(hints: Hints) -> None:
    """A route that its signal still owns has been released nowhere."""
    bit, observer = hints.bit, hints.observer
    for name in observer.layout.sections:
        hints.never(~bit(name, "run_over"), bit(name, "left"), *hints.timer(name, "passage_time")[:1])
    for name, ways in observer.ways_from.items():
        hints.never(bit(name, "cancelling"), bit(name, "called"))
        for way in ways:
            for is_set in hints.routes_over(way):
                hints.never(is_set, *(bit(section, "holds_rear") for section in way.sections[1:]))


def about_order(hints: Hints) -> None:
    """Without NUZ, a route is run over from its start."""
    bit = hints.bit
    for name, first in dict.fromkeys((way.start.name, way.sections[0]) for way in hints.observer.ways):
        signs = (bit(first, "run_over"), bit(first, "holds_rear"))
        hints.hints += [(bit(name, "routed"), sign, ~bit(name, "entered")) for sign in signs]
    for way in hints.observer.ways:
        for is_set, (behind, section) in product(hints.routes_over(way), pairwise(way.sections)):
            hints.hints.append((is_set, hints.bit(section, "run_over"), ~hints.bit(behind, "run_over")))


def about_passage(hints: Hints) -> None:
    """Whatever the image has concluded of a movement, the observer has too."""
    bit, observer, named = hints.bit, hints.observer, hints.observer.named
    for name in hints.observer.layout.sections:
        for fact, own in (("visited", "run_over"), ("has_left", "left")):
            if (term := named.get(f"{name}.{fact}")) is not None:
                hints.never(bit(name, own), ~term.was)
        hints.never(bit(name, "holds_rear"), ~named[f"{name}.in_turn"].was)
    for key, term in named.items():
        name, _, fact = key.rpartition(".")
        kind, *words = fact.split()
        through = [way for way in observer.ways if name in way.sections]
        if kind == "locked_for":
            others = [way for place, way in enumerate(through) if str(place) not in words]
            hints.never_for_a_step(name, ~term.was, unless_of=others)
        elif kind == "seen":
            others = [
                w for w in through if name not in w.to_be_passed or witness(w, name, observer) != words[0]
            ]
            for sign in (
                bit(words[0], "run_over"),
                bit(name, "left"),
                *hints.timer(name, "passage_time")[:1],
            ):
                hints.never_for_a_step(name, sign, ~term.was, unless_of=others)
