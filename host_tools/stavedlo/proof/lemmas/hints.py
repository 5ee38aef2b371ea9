"""Lemmas that follow from the track plan and from how the rules name their bits, written down at once.

Each is checked like any other guess. If the rules come to name their bits otherwise, proofs only get slower.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import combinations

from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.lemmas.samples import Traits
from stavedlo.proof.system import Cube, System
from stavedlo.proof.terms import ALWAYS, NEVER, Past, Term, every, some
from stavedlo.proof.ways import Way

Hint = tuple[Term, ...]
"""State bits, or their inverses, that are likely never to hold together."""
_AT_WORK = (
    ".emergency",
    ".reset",
    ".nuz",
    ".moving",
    ".permits",
    ".handed_over",
    ".automatic",
    ".shunted",
    ".shunt_lost",
    ".call_on_wanted",
)
_BYSTANDERS = (
    ".shunted",
    ".swamped",
    ".automatic",
    ".ab_tried",
    ".detected",
    ".clear_delay",
    ".going_on",
    ".going_back",
    ".blades+",
    ".blades-",
)


class Hints:
    def __init__(self, observer: Observer) -> None:
        self.observer, self.model = observer, observer.model
        self.hints: list[Hint] = []
        self.summaries: dict[str, Term] = {}
        """The search's own bits. With them, most lemmas are pairs."""
        self.bits: list[Term] = []
        """Those, and what they sum up, which the system must hold."""
        self.routes: dict[str, list[Term]] = defaultdict(list)
        self.steps: dict[str, list[Term]] = defaultdict(list)
        """By signal, that each route is set; by section, that each way through it is locked."""
        self.names: dict[Term, str] = {}
        self.routes_over = cache(self._routes_over)
        self._route_names: dict[str, list[str]] = defaultdict(list)
        automatic: dict[str, list[Term]] = defaultdict(list)
        for name, state in self.model.states.items():
            if name.endswith(".set") and " " in name:
                self.routes[name.split()[1]].append(state)
                self.names[state] = name.removesuffix(".set")
                self._route_names[" ".join(name.removesuffix(".set").split()[:3])].append(name)
            elif name.endswith(".automatic") and " " in name:
                automatic[name.split()[1]].append(state)
            elif name.endswith(".locked") and "#" in name:
                self.steps[name.partition("#")[0]].append(state)
                self.names[state] = name.removesuffix(".locked")
        self._steps_of = self._steps_of_routes()
        # A signal has one route, and a section one way through it.
        for rivals in (*self.routes.values(), *automatic.values(), *self.steps.values()):
            self.hints += combinations(rivals, 2)

        locks = [step for steps in self.steps.values() for step in steps]
        self.at_work = [*locks, *(bit for name, bit in self.model.states.items() if name.endswith(_AT_WORK))]
        self.hints += [(bit,) for bit in self.model.unfit_timers.values()]
        self.never(~self.bit("@", "ready"), *self.at_work)

    def bit(self, element: str, fact: str) -> Term:
        return self.model.states.get(f"{element}.{fact}", NEVER)

    def of(self, element: str, fact: str) -> Term:
        """Like `bit`, for one that may go by another name, as those of coupled points do."""
        return self.model.indication(element, fact).was

    def _routes_over(self, way: Way) -> list[Term]:
        """That the route is set which most likely takes this way."""
        words = f"{way.verb} {way.start.name} {way.target}"
        legs = {str(leg) for leg in way.legs}
        names = (name.removesuffix(".set") for name in self._route_names[words])
        fitting = [name for name in names if legs.issuperset(name.split()[4:])]
        routes = [self.bit(max(fitting, key=len), "set")] if fitting else []
        return [route for route in routes if self._sections_of(route) == {*way.sections}]

    def _sections_of(self, route: Term) -> set[str]:
        return {self.names[step].partition("#")[0] for step in self._steps_of[route]}

    def timer(self, element: str, name: str) -> tuple[Term, ...]:
        """That it ran, and that it had ended. Nothing if there is no such timer."""
        timer = self.model.timers.get(f"{element}.{name}")
        return () if timer is None else (timer.ran, *([timer.done.was] if timer.preset_ms else []))

    def never(self, bit: Term, *others: Term) -> None:
        self.hints += [(bit, other) for other in others]

    def alike(self, bit: Term, other: Term) -> None:
        self.hints += [(bit, ~other), (~bit, other)]

    def under_ab(self, is_set: Term) -> Term:
        return self.bit(self.names[is_set], "automatic")

    def steps_for(self, section: str, ways: Iterable[Way]) -> list[Term]:
        """Those of the section that the routes over these ways lock."""
        routes = [is_set for way in ways for is_set in self.routes_over(way)]
        return [
            step for step in self.steps[section] if any(step in self._steps_of[route] for route in routes)
        ]

    def other_steps(self, section: str, ways: Iterable[Way]) -> list[Term]:
        own = self.steps_for(section, ways)
        return [step for step in self.steps[section] if step not in own]

    def _steps_of_routes(self) -> dict[Term, set[Term]]:
        """All is set and locked, less one step in each run. That unsets the routes which have it."""
        routes, steps = (
            [bit for bits in group.values() for bit in bits] for group in (self.routes, self.steps)
        )
        system, every_lane = System(routes, {self.model.is_ordinary: False}), (1 << len(steps)) - 1
        lanes = dict.fromkeys(routes, every_lane) | {
            step: every_lane ^ 1 << n for n, step in enumerate(steps)
        }
        by_literal = {system.literal(bit): value for bit, value in lanes.items() if bit in system}
        state = [by_literal.get(system.literal(bit), 0) for bit in system.states]
        values = system.evaluate([0] * len(system.free), state, every_lane)
        stays = {
            route: values[system.literal(route.source)]
            for route in routes
            if isinstance(route, Past) and route.source in system
        }
        found: dict[Term, set[Term]] = defaultdict(set)
        for route, kept in stays.items():
            found[route] = {step for n, step in enumerate(steps) if not kept >> n & 1}
        return found

    def any_of(self, name: str, terms: Iterable[Term]) -> Term:
        parts = list(dict.fromkeys(terms))
        either = some(parts)
        if len(parts) > 1:
            self.summaries[name] = either
            self.bits += [term.was for term in (either, *parts)]
            self.hints += [
                (either.was, *(~part.was for part in parts)),
                *((part.was, ~either.was) for part in parts),
            ]
        return either

    def all_of(self, name: str, true: list[Term], false: Iterable[Term] = ()) -> Term:
        parts = {**{term: term.was for term in true}, **{~term: ~term.was for term in false}}
        both = every(parts)
        if len(parts) > 1:
            self.summaries[name] = both
            self.bits += [both.was, *parts.values()]
            self.hints += [(*parts.values(), ~both.was), *((both.was, ~part) for part in parts.values())]
        return both

    def cubes(self, system: System) -> Iterator[Cube]:
        """Those whose bits the system has."""
        for hint in self.hints:
            parts = [term for term in hint if term is not ALWAYS]
            if NEVER not in parts and all(term in system for term in parts):
                cube = tuple(sorted(set(map(system.literal, parts)) - {1}))
                if cube and cube[0] >> 1 >= system.first_state:
                    yield cube

    def shunned(self, system: System) -> Cube:
        """AB does what a command could, so a state that needs it misleads a guess."""
        bits = (
            bit for name, bit in self.model.states.items() if name.endswith(".automatic") and bit in system
        )
        return tuple(literal for literal in map(system.literal, bits) if literal >> 1 >= system.first_state)

    def traits(self, system: System, more: Mapping[str, Term]) -> dict[int, Traits]:
        """By variable. `more` names terms whose last value is a state bit."""
        named: list[tuple[str, Term]] = list(self.model.states.items())
        named += [(name, bit) for name in self.model.timers for bit in self.timer(*name.rsplit(".", 1))]
        named += [(name, term.was) for name, term in {**more, **self.summaries}.items()]
        variables = ((name, system.literal(bit) >> 1) for name, bit in named if bit in system)
        return {
            variable: Traits(
                _element_of(name),
                name in self.summaries or name.endswith(".is_faulty"),
                name.endswith(_BYSTANDERS),
            )
            for name, variable in variables
            if variable >= system.first_state
        }


def _element_of(bit: str) -> str:
    """A route belongs to its signal, and a way through a section to that."""
    words = bit.rpartition(".")[0].split()
    return re.split("[#%]", words[1] if len(words) > 1 else words[0])[0]
