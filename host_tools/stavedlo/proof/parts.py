"""The three parts of a proof. Each stands by itself, so they can run side by side."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from stavedlo.proof.claims import claims_about, locks
from stavedlo.proof.claims.observer import Claim, Observer
from stavedlo.proof.induction import holds_for_ever
from stavedlo.proof.lemmas import rule_hints, train_hints
from stavedlo.proof.lemmas.hints import Hints
from stavedlo.proof.lemmas.loosening import Topic, loosened
from stavedlo.proof.lemmas.lures import lures
from stavedlo.proof.lemmas.operators import Operators, at_rest
from stavedlo.proof.lemmas.samples import Samples
from stavedlo.proof.lemmas.search import Search
from stavedlo.proof.model import Model
from stavedlo.proof.system import System
from stavedlo.proof.terms import NEVER
from stavedlo.proof.trains import set_the_scene
from stavedlo.proof.trains.accidents import accidents
from stavedlo.station.plan.layout import Layout
from stavedlo_board.image import Image

Progress = Callable[[str, float], None]
"""Hears what is being done, and how much of the whole has been."""

_SAMPLING_SHARE, _SAMPLES = 0.3, 250_000


class Attempt(NamedTuple):
    is_loose: bool
    lanes: int
    cycles: int
    questions: int
    """Hard ones, for each state bit. A proof needs less than one, but a wrong guess can take for ever."""


_ATTEMPTS = (
    Attempt(True, 4096, 110, 2),
    Attempt(True, 8192, 200, 5),
    Attempt(False, 8192, 200, 5),
    Attempt(True, 16384, 300, 20),
    Attempt(False, 16384, 300, 20),
    Attempt(False, 16384, 500, 500),
)


@dataclass(frozen=True)
class Answer:
    """With neither a proof nor a broken claim, it is unknown."""

    claims: int
    is_proved: bool = False
    broken: tuple[int, ...] = ()
    """Their places among the part's claims."""


class Part:
    def __init__(self, topic: Topic, layout: Layout, image: bytes) -> None:
        self.topic, self.model = topic, Model(Image(io.BytesIO(image)))
        self._observer = observer = Observer(layout, self.model)
        self.scene = set_the_scene(observer)
        self.claims = self.claims_of(topic)

    def claims_of(self, topic: Topic) -> list[Claim]:
        if topic == "trains":
            return accidents(self.scene)
        claims = locks.claims(self._observer) if topic == "locks" else claims_about(self._observer)
        return [claim for claim in claims if claim.broken is not NEVER]

    def decide(self, progress: Progress) -> Answer:
        """Each attempt guesses from other samples. What breaks only with loosened bits proves nothing."""
        hints, may_loosen = self._hints(), True
        for seed, attempt in enumerate(_ATTEMPTS):
            if may_loosen or not attempt.is_loose:
                answer = self._attempt(hints, attempt, seed, progress)
                if answer.is_proved or (answer.broken and not attempt.is_loose):
                    return answer
                may_loosen &= not answer.broken
        return Answer(len(self.claims))

    def glance(self, progress: Progress) -> Answer:
        """Only what random runs break."""
        return self._attempt(Hints(self._observer), Attempt(False, 4096, 130, 0), 0, progress)

    def _hints(self) -> Hints:
        hints = Hints(self._observer)
        rule_hints.about_points(hints)
        rule_hints.about_detection(hints)
        if self.topic != "trains":
            rule_hints.about_routes(hints)
            rule_hints.about_signals(hints)
        if self.topic != "rules":
            rule_hints.about_release(hints)
        if self.topic == "locks":
            rule_hints.about_passage(hints)
            rule_hints.about_unseen_passage(hints)
        if self.topic == "trains":
            rule_hints.about_order(hints)
            rule_hints.about_chains(hints)
            train_hints.about_trains(self.scene, hints)
        return hints

    def _attempt(self, hints: Hints, attempt: Attempt, seed: int, progress: Progress) -> Answer:
        is_loose, lanes, cycles, questions = attempt
        model, count, has_trains = self.model, len(self.claims), self.topic == "trains"
        terms = [claim.broken for claim in self.claims]
        roots = [*terms, *hints.bits]
        loose = loosened(self.scene, self.topic) if is_loose else {}
        system = System(roots, {model.is_ordinary: has_trains}, loose)
        # Trains run further through a route than random inputs do, so they begin some runs for the locks.
        with_trains = None if self.topic == "locks" else has_trains
        observed = [*roots, *system.states]
        operators = Operators(model, observed, seed, lures(self.scene), with_trains, loose, lanes)
        states, watched = (list(map(operators.system.literal, each)) for each in (system.states, terms))
        batches = []
        for cycle, values in enumerate(operators.run(cycles)):
            progress("Trying random operators", _SAMPLING_SHARE * cycle / cycles)
            if broken := tuple(place for place, literal in enumerate(watched) if values[literal]):
                return Answer(count, broken=broken)
            if cycle % min(5, max(2, lanes * cycles // _SAMPLES)) == 0:
                batches.append([values[literal] for literal in states])
        if not questions:
            return Answer(count)

        traits = hints.traits(system, {**self.scene.named, **self._observer.named})
        samples = Samples(system, batches[::-1], lanes, traits)
        search = Search(system, samples, at_rest(model, system), hints.cubes(system), hints.shunned(system))
        bad = list(map(system.literal, terms))
        outcome = search.run(
            bad,
            questions * len(system.states) + 100,
            lambda done: progress("Proving", _SAMPLING_SHARE + (1 - _SAMPLING_SHARE) * done),
        )
        if outcome.lemmas is None:
            return Answer(
                count, broken=tuple(place for place, each in enumerate(bad) if each == outcome.broken)
            )
        return Answer(count, holds_for_ever(system, outcome.lemmas, bad))
