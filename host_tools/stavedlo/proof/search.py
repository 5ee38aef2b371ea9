"""Looks for lemmas that make the claims inductive, or for a reachable state that breaks one.

The solver names a state that keeps every lemma and yet breaks a goal. If no sample is like it, a small
part of it is guessed to be impossible, and becomes a lemma and a goal in its turn. If one is, the goal
was a wrong guess: it goes, and the state that broke it becomes a sample. This is backward reachability
with guesses that are checked against forward samples, in the manner of the model checker Cubicle.

A wrong guess begets more, so a lemma that would need a rash one is shelved instead. A claim cannot be
shelved: it grows less cautious each time it is stuck. Without any caution nothing is shelved and no guess
is made twice, so the search would end even without its limit.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf

from stavedlo.proof.questions import Assignment, Questions
from stavedlo.proof.samples import Cube, Guess, Samples
from stavedlo.proof.system import System

Goal = int | Cube
"""A bad literal, which must not hold now, or a lemma, whose cube must not hold next."""

_CAUTION, _CAUTION_STEP, _CAUTION_MIN = 30, 4, 0.1
"""Caution is the surprise that a guess must have."""
_CAUTION_GROWTH = 2
"""From a guess to those that it needs."""
_THOROUGH_UP_TO = 4 * _CAUTION
_TRIED_AT_ONCE = 3


@dataclass
class Outcome:
    lemmas: list[Cube] | None = None
    """Unreachable states, if no bad literal can hold outside them."""
    broken: int | None = None
    """A bad literal that can hold. With neither, the search gave up."""


class Search:
    def __init__(self, system: System, samples: Samples, usual: list[int], hints: list[Cube]) -> None:
        """`usual` has each literal's value in an ordinary cycle. `hints` stay if they need no guess."""
        self._system, self._samples, self._questions = system, samples, Questions(system, usual)
        self._lemmas: dict[Cube, None] = {}
        self._caution: dict[Goal, float] = {}
        self._shelved: dict[Cube, float] = {}
        self._is_settled = False
        for lemma in (*filter(samples.has_none, hints), *samples.twins()):
            self._adopt(lemma, inf)

    def run(self, bad: list[int], questions_max: int, progress: Callable[[int], None]) -> Outcome:
        """`progress` hears how many of `bad` have been dealt with."""
        dealt_with = 0
        while not self._is_settled:
            self._is_settled = True
            for goal in list[Goal]([*self._lemmas, *bad]):
                pending = [goal]
                while pending:
                    if self._questions.asked >= questions_max:
                        return Outcome()
                    if (broken := self._work_on(pending)) is not None:
                        return Outcome(broken=broken)
                dealt_with += isinstance(goal, int)
                progress(min(dealt_with, len(bad)))
        return Outcome(lemmas=[*self._questions.evident, *self._lemmas])

    def _work_on(self, pending: list[Goal]) -> int | None:
        """Takes one step towards the last goal. Returns it if it is a claim, and broken."""
        system, goal = self._system, pending[-1]
        wanted = [goal] if isinstance(goal, int) else [system.after(literal) for literal in goal]
        example = self._questions.example(wanted) if isinstance(goal, int) or goal in self._lemmas else None
        if example is None:
            pending.pop()
            return None
        cube, caution = self._questions.cause(wanted, example), self._caution.get(goal, _CAUTION)
        if (state := self._samples.example(cube)) is not None:
            if isinstance(goal, int):
                return goal
            self._refute([int(value > 0) for value in example[1 : system.first_state]], state)
        elif caution < inf and (lemma := self._guess(cube, example, caution)):
            self._adopt(lemma, caution * _CAUTION_GROWTH)
            pending.append(lemma)
        elif isinstance(goal, int):
            self._caution[goal] = caution / _CAUTION_STEP if caution >= _CAUTION_MIN else 0
        else:
            self._shelved[goal] = caution / _CAUTION_GROWTH
            self._withdraw([goal])
        return None

    def _guess(self, cube: Cube, example: Assignment, caution: float) -> Cube | None:
        states = example[self._system.first_state : self._system.first_gate]
        true = tuple(2 * value - 2 for value in states if value > 0)
        for surprise, lemma in self._guesses(cube, true, is_thorough=caution <= _THOROUGH_UP_TO):
            if surprise == inf or (surprise >= caution and caution < self._shelved.get(lemma, inf)):
                return lemma
        return None

    def _guesses(self, cube: Cube, true: Cube, *, is_thorough: bool) -> Iterator[Guess]:
        """What no cycle can enter needs no further lemma, and so goes before a likelier guess that does."""
        short = self._samples.short_guesses(cube, true)
        yield from ((inf, lemma) for _, lemma in short[:_TRIED_AT_ONCE] if self._closed(lemma))
        if closed := self._closed(cube):
            yield inf, self._pared(closed)
        yield from short
        if is_thorough:
            yield from self._largest_closed_part(cube)
            yield from self._samples.long_guesses(cube)

    def _closed(self, cube: Cube) -> Cube | None:
        part = self._questions.closed_part(cube)
        return part if part is None or self._samples.has_none(part) else cube

    def _largest_closed_part(self, cube: Cube) -> Iterator[Guess]:
        """Found as IC3 finds it: by dropping what any way in changes."""
        while self._samples.has_none(cube):
            kept = self._questions.kept_on_entry(cube)
            if kept is None:
                yield inf, self._pared(self._closed(cube) or cube)
                return
            cube = kept

    def _pared(self, closed: Cube) -> Cube:
        for literal in closed:
            fewer = tuple(other for other in closed if other != literal)
            if fewer != closed and self._samples.has_none(fewer):
                closed = self._closed(fewer) or closed
        return tuple(sorted(closed))

    def _adopt(self, lemma: Cube, caution: float) -> None:
        self._lemmas[lemma], self._caution[lemma] = None, caution
        self._questions.rule_out(lemma)

    def _refute(self, free: list[int], state: list[int]) -> None:
        values = self._system.evaluate(free, state)
        reached = [values[literal] for literal in self._system.next]
        self._samples.add(reached)
        holds = {2 * variable + 1 - value for variable, value in enumerate(reached, self._system.first_state)}
        self._withdraw(list(filter(holds.issuperset, self._lemmas)))

    def _withdraw(self, wrong: list[Cube]) -> None:
        """Whatever was shown with their help must be shown again."""
        for lemma in wrong:
            del self._lemmas[lemma]
        self._questions.rule_out_only(self._lemmas)
        self._is_settled = False
