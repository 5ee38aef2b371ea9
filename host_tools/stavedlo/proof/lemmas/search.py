"""Looks for lemmas that make the claims inductive, or for a reachable state that breaks one.

The solver names a state that keeps every lemma and yet breaks a goal. If no sample is like it, a small
part of it is guessed to be impossible, and becomes a lemma and a goal in its turn. If one is, the goal
was a wrong guess: it goes, and the state that broke it becomes a sample. This is backward reachability
with guesses that are checked against forward samples, in the manner of the model checker Cubicle.

A wrong guess begets more, so each goal has credit for only so many unlikely guesses in a row, and is
shelved when that is spent. A claim cannot be shelved: it gets more credit each time it is stuck.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from stavedlo.proof.lemmas.questions import Assignment, Questions
from stavedlo.proof.lemmas.samples import Guess, Samples
from stavedlo.proof.system import Cube, Goal, System

_SURE, _LIKELY = 50, 3
"""Degrees of surprise."""
_CREDIT_FROM = (30, 500)
"""A guess has one credit for each of these that its surprise reaches."""
_GOALS_STUCK_MAX = 16
"""A lemma may take only such a part of all the questions, as a wrong one can take any number."""


@dataclass
class Outcome:
    lemmas: list[Cube] | None = None
    """Unreachable states, with which the doubts are settled."""
    broken: int | None = None
    """A bad literal that can hold. With neither, the search gave up."""


class Search:
    def __init__(
        self,
        system: System,
        samples: Samples,
        usual: list[int],
        lemmas: Sequence[Cube],
        doubts: Collection[Goal],
        shunned: Cube = (),
    ) -> None:
        """`usual` has each literal's value in an ordinary cycle. States with one of `shunned` come last.

        It begins with `lemmas`, of which those that are not among `doubts` will most likely stay.
        """
        self._plain = [literal ^ 1 for literal in shunned]
        self._system, self._samples = system, samples
        self._needed_by: dict[Cube, Goal | None] = dict.fromkeys(lemmas)
        """The lemmas, each with the goal for which it was guessed."""
        self._credit: dict[Goal, int] = {lemma: len(_CREDIT_FROM) for lemma in lemmas}
        self._shelved: dict[Cube, int] = {}
        """With the credit that was not enough."""
        self._questions = Questions(system, usual, [lemma for lemma in lemmas if lemma not in doubts])
        for lemma in (lemma for lemma in lemmas if lemma in doubts):
            self._questions.rule_out(lemma)
        self._holding: set[Goal] = {*lemmas}
        """Goals that are left alone until someone doubts them."""
        for lemma in samples.twins():
            if lemma not in self._needed_by:
                # Nothing has asked for it yet, so it goes at the first doubt.
                self._adopt(lemma, 0, ())

    def run(self, doubts: Collection[Goal], questions_max: int, progress: Callable[[float], None]) -> Outcome:
        """Settles `doubts`, and all that it guesses for them. What it withdraws may unsettle other goals.

        `questions_max` counts all that the solver has answered with a state. `progress` hears 0 to 1.
        """
        rounds, bad = 0, [goal for goal in doubts if isinstance(goal, int)]
        self._holding.difference_update(doubts)
        while goals := self._unsettled(bad):
            for number, goal in enumerate(goals):
                pending, patience = [goal], self._questions.answered + questions_max // _GOALS_STUCK_MAX
                while pending:
                    if self._questions.answered >= questions_max:
                        return Outcome()
                    if self._questions.answered >= patience and not isinstance(goal, int):
                        self._shelve(goal)
                        break
                    if (broken := self._work_on(pending)) is not None:
                        return Outcome(broken=broken)
                    progress(1 - (1 - 0.8 * number / len(goals)) * 0.2**rounds)
            rounds += 1
        return Outcome(lemmas=list(self._needed_by))

    def _unsettled(self, bad: list[int]) -> list[Goal]:
        goals: list[Goal] = [*(lemma for lemma in self._needed_by if lemma not in self._holding), *bad]
        return [goal for goal in goals if not self._questions.is_settled(self._system.breaking(goal))]

    def _work_on(self, pending: list[Goal]) -> int | None:
        """Takes one step towards the last goal. Returns it if it is a claim, and broken."""
        system, samples, goal = self._system, self._samples, pending[-1]
        wanted = system.breaking(goal)
        example = self._questions.example(wanted) if self._is_standing(goal) else None
        if example is None:
            pending.pop()
            return None
        if not isinstance(goal, int) and not self._is_standing(self._needed_by[goal]):
            self._withdraw([goal])
            return None
        if any((example[literal >> 1] > 0) == literal & 1 for literal in self._plain):
            example = self._questions.example((*self._plain, *wanted)) or example
        free, cube = self._questions.cause(wanted, example)
        guesses = samples.short_guesses(cube)
        if self._try(guesses, _SURE, pending):
            return None
        cube = self._questions.needed_of(samples.rarest_first(cube), free, wanted)
        if (state := samples.example(cube)) is None:
            self._guess_harder(cube, example, guesses, pending)
        elif isinstance(goal, int):
            return goal
        else:
            self._refute([int(value > 0) for value in example[1 : system.first_state]], state)
        return None

    def _is_standing(self, goal: Goal | None) -> bool:
        return goal is None or isinstance(goal, int) or goal in self._needed_by

    def _guess_harder(self, cube: Cube, example: Assignment, short: list[Guess], pending: list[Goal]) -> None:
        samples, goal = self._samples, pending[-1]
        kin = tuple(2 * variable + (example[variable] < 0) for variable in samples.kin_of(cube))
        guesses = sorted({*short, *samples.short_guesses((*cube, *kin))}, reverse=True)
        if self._try(guesses, _SURE, pending):
            return
        for more in samples.long_guesses(cube, kin):
            guesses = sorted({*guesses, *more}, reverse=True)
            if self._try(guesses, _SURE, pending):
                return
        if closed := self._closed(cube):
            self._adopt(self._pared(closed), 0, goal)
        elif not self._try(guesses, _LIKELY, pending):
            self._spend_credit([*(lemma for _, lemma in guesses[:1]), tuple(sorted(cube))], pending)

    def _try(self, guesses: list[Guess], surprise_min: float, pending: list[Goal]) -> bool:
        for surprise, lemma in guesses:
            if surprise >= surprise_min and lemma not in self._shelved:
                self._adopt(lemma, sum(surprise >= step for step in _CREDIT_FROM), pending[-1])
                pending.append(lemma)
                return True
        return False

    def _spend_credit(self, unlikely: list[Cube], pending: list[Goal]) -> None:
        goal = pending[-1]
        credit = self._credit.get(goal, 0)
        if lemma := next((lemma for lemma in unlikely if self._shelved.get(lemma, -1) < credit - 1), None):
            self._adopt(lemma, credit - 1, goal)
            pending.append(lemma)
        elif isinstance(goal, int):
            self._credit[goal] = credit + 1
        else:
            self._shelve(goal)

    def _shelve(self, lemma: Cube) -> None:
        """What was guessed for its sake goes with it."""
        self._shelved[lemma], gone = self._credit[lemma], {lemma} & self._needed_by.keys()
        for other, needed_by in self._needed_by.items():
            if needed_by in gone:
                gone.add(other)
        self._withdraw(gone)

    def _closed(self, cube: Cube) -> Cube | None:
        """What no cycle can enter needs no further lemma."""
        part = self._questions.closed_part(cube)
        return part if part is None or self._samples.has_none(part) else cube

    def _pared(self, closed: Cube) -> Cube:
        for literal in reversed(closed):
            fewer = tuple(other for other in closed if other != literal)
            if fewer != closed and self._samples.has_none(fewer):
                closed = self._closed(fewer) or closed
        return tuple(sorted(closed))

    def _adopt(self, lemma: Cube, credit: int, needed_by: Goal | None) -> None:
        self._needed_by[lemma], self._credit[lemma] = needed_by, credit
        self._questions.rule_out(lemma)

    def _refute(self, free: list[int], state: list[int]) -> None:
        values = self._system.evaluate(free, state)
        reached = [values[literal] for literal in self._system.next]
        self._samples.add(reached)
        holds = {2 * variable + 1 - value for variable, value in enumerate(reached, self._system.first_state)}
        self._withdraw(set(filter(holds.issuperset, self._needed_by)))

    def _withdraw(self, wrong: Collection[Cube]) -> None:
        for lemma in wrong:
            del self._needed_by[lemma]
        self._holding.difference_update(wrong)
        self._questions.withdraw(wrong)
