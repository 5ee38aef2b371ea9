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
from itertools import count
from math import inf

from pysat.solvers import Minisat22

from stavedlo.proof.evident import evident_lemmas
from stavedlo.proof.samples import Cube, Guess, Samples
from stavedlo.proof.system import System, signed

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
        self._system, self._samples, self._hints = system, samples, hints
        self._solver = Minisat22(bootstrap_with=system.clauses())
        self._phases = [signed(literal) for literal, value in enumerate(usual) if value]
        self._variables = count(system.size + 1)
        self._switch = next(self._variables)
        """The solver's variable under which the present lemmas hold."""
        self._lemmas: dict[Cube, None] = {}
        self._caution: dict[Goal, float] = {}
        self._shelved: dict[Cube, float] = {}
        self._questions = 0
        self._price = [0] * system.first_state + [1] * len(system.states)
        """Roughly how many state bits it takes to explain each variable's value."""
        for gate in system.gates:
            self._price.append(sum(self._price[operand >> 1] for operand in gate))

    def run(self, bad: list[int], questions_max: int, progress: Callable[[int], None]) -> Outcome:
        """`progress` hears how many of `bad` have been dealt with."""
        with self._solver:
            evident = evident_lemmas(self._system, self._solver)
            self._solver.append_formula([-signed(literal) for literal in lemma] for lemma in evident)
            for lemma in (*filter(self._samples.has_none, self._hints), *self._samples.twins()):
                self._adopt(lemma, inf)
            switch, dealt_with = None, 0
            # Whatever was shown with the help of a withdrawn lemma must be shown again.
            while switch != self._switch:
                switch, goals = self._switch, list[Goal]([*self._lemmas, *bad])
                for goal in goals:
                    pending = [goal]
                    while pending:
                        if self._questions >= questions_max:
                            return Outcome()
                        if (broken := self._work_on(pending)) is not None:
                            return Outcome(broken=broken)
                    dealt_with += isinstance(goal, int)
                    progress(min(dealt_with, len(bad)))
        return Outcome(lemmas=[*evident, *self._lemmas])

    def _work_on(self, pending: list[Goal]) -> int | None:
        """Takes one step towards the last goal. Returns it if it is a claim, and broken."""
        system, goal = self._system, pending[-1]
        wanted = [goal] if isinstance(goal, int) else [system.after(literal) for literal in goal]
        model = self._ask(wanted) if isinstance(goal, int) or goal in self._lemmas else None
        if model is None:
            pending.pop()
            return None
        cube = self._cause(wanted, model)
        if (state := self._samples.example(cube)) is not None:
            if isinstance(goal, int):
                return goal
            self._refute([int(value > 0) for value in model[1 : system.first_state]], state)
        elif self._caution.get(goal) != inf and (lemma := self._guess(cube, model, goal)):
            pending.append(lemma)
        elif isinstance(goal, int):
            caution = self._caution.get(goal, _CAUTION) / _CAUTION_STEP
            self._caution[goal] = caution if caution >= _CAUTION_MIN else 0
        else:
            self._shelved[goal] = self._caution[goal] / _CAUTION_GROWTH
            self._withdraw([goal])
        return None

    def _ask(self, wanted: list[int], *switches: int) -> list[int] | None:
        # Left to itself, the solver answers with states that are absurd in many ways at once.
        self._solver.set_phases(self._phases)
        self._questions += 1
        is_possible = self._solver.solve([self._switch, *switches, *map(signed, wanted)])
        model: list[int] | None = self._solver.get_model() if is_possible else None
        return model

    def _cause(self, wanted: list[int], model: list[int]) -> Cube:
        """State literals that, with the model's free values, are enough to make `wanted` true."""
        system, price = self._system, self._price
        waiting, explained, cube = list(dict.fromkeys(wanted)), set(wanted), []
        while waiting:
            literal = waiting.pop()
            variable = literal >> 1
            if variable < system.first_gate:
                cube += [literal] if variable >= system.first_state else []
                continue
            reasons = list(system.gates[variable - system.first_gate])
            if literal & 1:
                false = [operand ^ 1 for operand in reasons if (model[operand >> 1] > 0) == operand & 1]
                reasons = [min(false, key=lambda reason: 0 if reason in explained else price[reason >> 1])]
            waiting += [reason for reason in reasons if reason not in explained]
            explained.update(reasons)
        return tuple(cube)

    def _guess(self, cube: Cube, model: list[int], goal: Goal) -> Cube | None:
        caution, system = self._caution.get(goal, _CAUTION), self._system
        true = tuple(2 * value - 2 for value in model[system.first_state : system.first_gate] if value > 0)
        for surprise, lemma in self._guesses(cube, true, is_thorough=caution <= _THOROUGH_UP_TO):
            if surprise == inf or (surprise >= caution and caution < self._shelved.get(lemma, inf)):
                self._adopt(lemma, caution * _CAUTION_GROWTH)
                return lemma
        return None

    def _guesses(self, cube: Cube, true: Cube, *, is_thorough: bool) -> Iterator[Guess]:
        """What no cycle can enter needs no further lemma, and so goes before a likelier guess that does."""
        short = self._samples.short_guesses(cube, true)
        yield from ((inf, lemma) for _, lemma in short[:_TRIED_AT_ONCE] if self._narrowed(lemma)[0])
        yield from self._closed_part(cube, rounds=1)
        yield from short
        if is_thorough:
            yield from self._closed_part(cube, rounds=len(cube))
            yield from self._samples.long_guesses(cube)

    def _closed_part(self, cube: Cube, rounds: int) -> Iterator[Guess]:
        """A part of `cube` that no cycle can enter, if there is one. It is found as IC3 would."""
        for _ in range(rounds):
            if not self._samples.has_none(cube):
                return
            is_closed, cube = self._narrowed(cube)
            if is_closed:
                for literal in cube:
                    fewer = tuple(other for other in cube if other != literal)
                    if (
                        fewer != cube
                        and self._samples.has_none(fewer)
                        and (answer := self._narrowed(fewer))[0]
                    ):
                        cube = answer[1]
                yield inf, tuple(sorted(cube))
                return

    def _narrowed(self, cube: Cube) -> tuple[bool, Cube]:
        """Whether no cycle enters `cube`, and the literals that this needs, or that a way in keeps."""
        outside = next(self._variables)
        self._solver.add_clause([-outside, *(-signed(literal) for literal in cube)])
        model = self._ask([self._system.after(literal) for literal in cube], outside)
        core = set() if model else set(self._solver.get_core() or [])
        self._solver.add_clause([-outside])
        if model:
            return False, tuple(literal for literal in cube if model[literal >> 1] == signed(literal))
        needed = tuple(literal for literal in cube if signed(self._system.after(literal)) in core)
        return True, needed if self._samples.has_none(needed) else cube

    def _adopt(self, lemma: Cube, caution: float) -> None:
        self._lemmas[lemma], self._caution[lemma] = None, caution
        self._assert(lemma)

    def _assert(self, lemma: Cube) -> None:
        self._solver.add_clause([-self._switch, *(-signed(literal) for literal in lemma)])

    def _refute(self, free: list[int], state: list[int]) -> None:
        values = self._system.evaluate(free, state)
        reached = [values[literal] for literal in self._system.next]
        self._samples.add(reached)
        holds = {2 * variable + 1 - value for variable, value in enumerate(reached, self._system.first_state)}
        self._withdraw(list(filter(holds.issuperset, self._lemmas)))

    def _withdraw(self, wrong: list[Cube]) -> None:
        for lemma in wrong:
            del self._lemmas[lemma]
        self._solver.add_clause([-self._switch])
        self._switch = next(self._variables)
        for lemma in self._lemmas:
            self._assert(lemma)
