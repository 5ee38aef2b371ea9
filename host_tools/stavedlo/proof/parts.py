"""The three parts of a proof. Each stands by itself, so they can run side by side."""

import io
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from stavedlo.proof.claims import claims_about, locks
from stavedlo.proof.claims.observer import Claim, Observer
from stavedlo.proof.lemmas import rule_hints, train_hints
from stavedlo.proof.lemmas.evident import evident_lemmas
from stavedlo.proof.lemmas.hints import Hints
from stavedlo.proof.lemmas.loosening import Loose, Topic
from stavedlo.proof.lemmas.lures import lures
from stavedlo.proof.lemmas.operators import Operators, at_rest
from stavedlo.proof.lemmas.samples import Samples
from stavedlo.proof.lemmas.search import Search
from stavedlo.proof.memory import Memory
from stavedlo.proof.model import Model
from stavedlo.proof.problem import Problem
from stavedlo.proof.regions import Regions
from stavedlo.proof.system import Cube, Goal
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
_GLANCE = Attempt(False, 4096, 130, 0)


@dataclass(frozen=True)
class Answer:
    """With neither a memory nor a broken claim, it is unknown."""

    claims: int
    broken: tuple[int, ...] = ()
    """Their places among the part's claims."""
    memory: Memory | None = None
    steps_reused: int = 0


class Part:
    def __init__(self, topic: Topic, layout: Layout, image: bytes) -> None:
        self.topic, self.model = topic, Model(Image(io.BytesIO(image)))
        self._observer = observer = Observer(layout, self.model)
        self.scene = set_the_scene(observer)
        self.claims = self.claims_of(topic)
        self._regions = Regions(self.scene)

    def claims_of(self, topic: Topic) -> list[Claim]:
        if topic == "trains":
            return accidents(self.scene)
        claims = locks.claims(self._observer) if topic == "locks" else claims_about(self._observer)
        return [claim for claim in claims if claim.broken is not NEVER]

    def decide(self, progress: Progress, earlier: Memory | None = None) -> Answer:
        """Each attempt guesses from other samples. What breaks only with loosened bits proves nothing."""
        hints, may_loosen = self._hints(), True
        problem_of = cache(partial(Problem, self.topic, self.scene, self.claims, hints, self._regions))
        recalled: dict[bool, list[Cube]] = {}
        if earlier:
            progress("Checking what has changed", 0)
            problem = problem_of(is_loose=earlier.is_loose)
            recalled[earlier.is_loose] = lemmas = problem.recall(earlier)
            if not problem.induction.doubts(lemmas, lambda done: progress("Checking what has changed", 0)):
                return self._proved(problem, lemmas)
        for seed, attempt in enumerate(_ATTEMPTS):
            if may_loosen or not attempt.is_loose:
                problem, known = problem_of(is_loose=attempt.is_loose), recalled.get(attempt.is_loose, [])
                answer = self._attempt(problem, hints, known, attempt, seed, progress)
                if answer.memory or (answer.broken and not attempt.is_loose):
                    return answer
                may_loosen &= not answer.broken
        return Answer(len(self.claims))

    def glance(self, progress: Progress) -> Answer:
        """Only what random runs break."""
        runs = self._random_runs([], {}, _GLANCE, 0, progress)
        return Answer(len(self.claims), next((broken for broken, _ in runs if broken), ()))

    def _hints(self) -> Hints:
        hints = Hints(self._observer)
        rule_hints.about_points(hints)
        rule_hints.about_detection(hints)
        if self.topic != "trains":
            rule_hints.about_commands(hints)
            rule_hints.about_routes(hints)
            rule_hints.about_signals(hints)
            rule_hints.about_blocks(hints)
        if self.topic == "rules":
            rule_hints.about_emergency_locks(hints)
            rule_hints.about_spaces(hints)
        else:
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

    def _attempt(
        self,
        problem: Problem,
        hints: Hints,
        known: list[Cube],
        attempt: Attempt,
        seed: int,
        progress: Progress,
    ) -> Answer:
        """`known` has the lemmas of an earlier proof."""
        system, batches = problem.system, list[list[int]]()
        for broken, state in self._random_runs(system.states, problem.loose, attempt, seed, progress):
            if broken:
                return Answer(len(self.claims), broken)
            batches.append(state)
        traits = hints.traits(system, {**self.scene.named, **self._observer.named})
        samples = Samples(system, batches[::-1], attempt.lanes, traits)
        del batches
        # In one order, so that a lemma is known again after an edit.
        evident, likely = (
            dict.fromkeys(tuple(sorted(cube)) for cube in cubes)
            for cubes in (evident_lemmas(system, samples, problem.windows), (*hints.cubes(system), *known))
        )
        lemmas = [*evident, *(cube for cube in likely if cube not in evident and samples.has_none(cube))]
        return self._completed(
            problem,
            lemmas,
            lambda doubts: Search(
                system, samples, at_rest(self.model, system), lemmas, doubts, hints.shunned(system)
            ),
            attempt.questions * len(system.states) + 100,
            lambda done: progress("Proving", _SAMPLING_SHARE + (1 - _SAMPLING_SHARE) * done),
        )

    def _completed(
        self,
        problem: Problem,
        lemmas: list[Cube],
        begin_search: Callable[[Collection[Goal]], Search],
        questions_max: int,
        progress: Callable[[float], None],
    ) -> Answer:
        """The induction says what is still in doubt, and the search mends that, until nothing is."""
        search = None
        while doubts := dict.fromkeys(problem.induction.doubts(lemmas, progress)):
            search = search or begin_search(doubts)
            outcome = search.run(doubts, questions_max, progress)
            if outcome.lemmas is None or outcome.lemmas == lemmas:
                broken = (place for place, literal in enumerate(problem.bad) if literal == outcome.broken)
                return Answer(len(self.claims), tuple(broken))
            lemmas = outcome.lemmas
        return self._proved(problem, lemmas)

    def _proved(self, problem: Problem, lemmas: list[Cube]) -> Answer:
        return Answer(len(self.claims), memory=problem.memory_of(lemmas), steps_reused=problem.steps_reused)

    def _random_runs(
        self, bits: Sequence[Term], loose: dict[Term, Loose], attempt: Attempt, seed: int, progress: Progress
    ) -> Iterator[tuple[tuple[int, ...], list[int]]]:
        """For each cycle that is to be a sample or breaks claims: their places, and the values of `bits`."""
        terms, lanes, cycles = [claim.broken for claim in self.claims], attempt.lanes, attempt.cycles
        # Trains run further through a route than random inputs do, so they begin some runs for the locks.
        with_trains = None if self.topic == "locks" else self.topic == "trains"
        regions = self._regions if attempt.is_loose else None
        operators = Operators(
            self.model, [*terms, *bits], seed, lures(self.scene), with_trains, loose, lanes, regions
        )
        states, watched = (list(map(operators.system.literal, each)) for each in (bits, terms))
        for cycle, values in enumerate(operators.run(cycles)):
            progress("Trying random operators", _SAMPLING_SHARE * cycle / cycles)
            broken = tuple(place for place, literal in enumerate(watched) if values[literal])
            if broken or cycle % min(5, max(2, lanes * cycles // _SAMPLES)) == 0:
                yield broken, [values[literal] for literal in states]
