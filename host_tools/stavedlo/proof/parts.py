"""The three parts of a proof. Each stands by itself, so they can run side by side."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from stavedlo.proof.claims import claims_about, locks
from stavedlo.proof.claims.observer import Claim, Observer
from stavedlo.proof.induction import Induction, induction
from stavedlo.proof.lemmas import rule_hints, train_hints
from stavedlo.proof.lemmas.hints import Hints
from stavedlo.proof.lemmas.loosening import Loose, Topic, loosened
from stavedlo.proof.lemmas.lures import lures
from stavedlo.proof.lemmas.operators import Operators, at_rest
from stavedlo.proof.lemmas.samples import Samples
from stavedlo.proof.lemmas.search import Search
from stavedlo.proof.memory import Memory
from stavedlo.proof.model import Model
from stavedlo.proof.naming import Naming
from stavedlo.proof.system import System
from stavedlo.proof.terms import NEVER, Term
from stavedlo.proof.trains import set_the_scene
from stavedlo.proof.trains.accidents import accidents
from stavedlo.proof.workers import Progress
from stavedlo.station.plan.layout import Layout
from stavedlo_board.image import Image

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
    """With neither a memory nor a broken claim, it is unknown."""

    claims: int
    broken: tuple[int, ...] = ()
    """Their places among the part's claims."""
    memory: Memory | None = None
    unchecked: Induction | None = None
    """The memory is a proof only once this holds."""
    steps_reused: int = 0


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

    def decide(self, progress: Progress, earlier: Memory | None = None) -> Answer:
        """Each attempt guesses from other samples. What breaks only with loosened bits proves nothing."""
        hints, may_loosen = self._hints(), True
        if earlier and (answer := self._as_before(hints, earlier, progress)):
            return answer
        for seed, attempt in enumerate(_ATTEMPTS):
            if may_loosen or not attempt.is_loose:
                answer = self._attempt(hints, attempt, seed, progress)
                if answer.memory or (answer.broken and not attempt.is_loose):
                    return answer
                may_loosen &= not answer.broken
        return Answer(len(self.claims))

    def _as_before(self, hints: Hints, earlier: Memory, progress: Progress) -> Answer | None:
        """If the lemmas of the last proof still do, only the steps that the edit touched are checked."""
        progress("Checking what has changed", 0)
        system, _ = self._system(hints, is_loose=earlier.is_loose)
        naming = self._naming(system, hints)
        lemmas = naming.lemmas_of(earlier)
        whole = induction(system, lemmas, [system.literal(claim.broken) for claim in self.claims])
        changed = naming.changed(lemmas, whole, earlier)
        if changed.steps and not changed.holds():
            return None
        memory = naming.memory_of(lemmas, whole, is_loose=earlier.is_loose)
        return Answer(len(self.claims), memory=memory, steps_reused=len(memory.steps & earlier.steps))

    def _system(self, hints: Hints, *, is_loose: bool) -> tuple[System, dict[Term, Loose]]:
        loose = loosened(self.scene, self.topic) if is_loose else {}
        roots = [*(claim.broken for claim in self.claims), *hints.bits]
        return System(roots, {self.model.is_ordinary: self.topic == "trains"}, loose), loose

    def _naming(self, system: System, hints: Hints) -> Naming:
        return Naming(
            system, {**self.model.named(), **self.scene.named, **self._observer.named, **hints.summaries}
        )

    def glance(self, progress: Progress) -> Answer:
        """Only what random runs break."""
        return self._attempt(Hints(self._observer), Attempt(False, 4096, 130, 0), 0, progress)

    def _hints(self) -> Hints:
        hints = Hints(self._observer)
        rule_hints.about_points(hints)
        rule_hints.about_detection(hints)
        if self.topic != "trains":
            rule_hints.about_commands(hints)
            rule_hints.about_routes(hints)
            rule_hints.about_signals(hints)
            rule_hints.about_blocks(hints)
        if self.topic != "rules":
            rule_hints.about_release(hints)
        if self.topic == "locks":
            rule_hints.about_authorities(hints)
            rule_hints.about_passage(hints)
            rule_hints.about_unseen_passage(hints)
        if self.topic == "trains":
            rule_hints.about_order(hints)
            rule_hints.about_chains(hints)
            train_hints.about_trains(self.scene, hints)
        return hints

    def _attempt(self, hints: Hints, attempt: Attempt, seed: int, progress: Progress) -> Answer:
        system, loose = self._system(hints, is_loose=attempt.is_loose)
        count, batches = len(self.claims), list[list[int]]()
        for broken, state in self._random_runs(system, loose, attempt, seed, progress):
            if broken:
                return Answer(count, broken)
            batches.append(state)
        if not attempt.questions:
            return Answer(count)

        bad, likely = [system.literal(claim.broken) for claim in self.claims], hints.cubes(system)
        traits = hints.traits(system, {**self.scene.named, **self._observer.named})
        samples = Samples(system, batches[::-1], attempt.lanes, traits)
        outcome = Search(system, samples, at_rest(self.model, system), likely, hints.shunned(system)).run(
            bad,
            attempt.questions * len(system.states) + 100,
            lambda done: progress("Proving", _SAMPLING_SHARE + (1 - _SAMPLING_SHARE) * done),
        )
        if outcome.lemmas is None:
            return Answer(count, tuple(place for place, each in enumerate(bad) if each == outcome.broken))
        whole = induction(system, outcome.lemmas, bad)
        memory = self._naming(system, hints).memory_of(outcome.lemmas, whole, is_loose=attempt.is_loose)
        return Answer(count, memory=memory, unchecked=whole)

    def _random_runs(
        self, system: System, loose: dict[Term, Loose], attempt: Attempt, seed: int, progress: Progress
    ) -> Iterator[tuple[tuple[int, ...], list[int]]]:
        """For each cycle that is to be a sample or breaks claims: their places, and the state."""
        terms, lanes, cycles = [claim.broken for claim in self.claims], attempt.lanes, attempt.cycles
        # Trains run further through a route than random inputs do, so they begin some runs for the locks.
        with_trains = None if self.topic == "locks" else self.topic == "trains"
        observed = [*terms, *system.states]
        operators = Operators(self.model, observed, seed, lures(self.scene), with_trains, loose, lanes)
        states, watched = (list(map(operators.system.literal, each)) for each in (system.states, terms))
        for cycle, values in enumerate(operators.run(cycles)):
            progress("Trying random operators", _SAMPLING_SHARE * cycle / cycles)
            broken = tuple(place for place, literal in enumerate(watched) if values[literal])
            if broken or cycle % min(5, max(2, lanes * cycles // _SAMPLES)) == 0:
                yield broken, [values[literal] for literal in states]
