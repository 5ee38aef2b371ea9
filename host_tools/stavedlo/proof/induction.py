"""The last word on a proof. It trusts nothing of the search, and asks another solver.

Start-up is outside the cube of every lemma. From outside them all, no cycle leads into one, or makes a
bad literal true. Each lemma and each bad literal is a goal, and is shown by one step of that argument.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, compress, pairwise
from multiprocessing.pool import ThreadPool
from typing import NamedTuple

from pysat.solvers import Glucose4

from stavedlo.proof.system import Cube, Goal, System
from stavedlo.proof.windows import Window, Windows

_STEPS_WORTH_A_CORE = 2000


class Shown(NamedTuple):
    """These steps are impossible wherever these lemmas hold."""

    steps: list[Cube]
    lemmas: frozenset[Cube]


class Induction:
    def __init__(self, system: System, bad: list[int], windows: Windows) -> None:
        self._system, self._bad, self._windows = system, bad, windows
        self.shown: list[Shown] = []
        """Nothing is shown twice, for as long as the lemmas that it rests on stay."""

    def doubts(self, lemmas: Sequence[Cube], progress: Callable[[float], None]) -> list[Goal]:
        """The goals that fail. With none, the lemmas are a proof. `progress` hears 0 to 1."""
        # Every state bit starts false.
        if false_at_start_up := [cube for cube in lemmas if all(literal & 1 for literal in cube)]:
            return [*false_at_start_up]
        standing = frozenset(lemmas)
        self.shown = [each for each in self.shown if each.lemmas <= standing]
        goals = self._not_shown([*lemmas, *self._bad])
        count, done = len(goals), 0
        for covering in self._windows.ever_wider:
            for window in covering(goals, lemmas):
                if impossible := list(compress(window.goals, _are_impossible(window))):
                    self.shown.append(Shown(list(map(self._system.breaking, impossible)), window.lemmas))
                progress((done := done + len(impossible)) / count)
            goals = self._not_shown(goals)
        return goals

    def _not_shown(self, goals: list[Goal]) -> list[Goal]:
        shown = {step for each in self.shown for step in each.steps}
        return [goal for goal in goals if self._system.breaking(goal) not in shown]


def _are_impossible(window: Window) -> Iterator[bool]:
    """For each step. Those in a row go to one core, as what a solver learns helps it with the next."""
    count = max(1, min(os.cpu_count() or 1, len(window.steps) // _STEPS_WORTH_A_CORE))
    ends = [len(window.steps) * number // count for number in range(count + 1)]
    batches = [window.steps[first:end] for first, end in pairwise(ends)]
    with ThreadPool(count) as threads:
        return chain.from_iterable(threads.map(partial(_solve, window.clauses), batches))


def _solve(clauses: list[list[int]], steps: list[list[int]]) -> list[bool]:
    with Glucose4(bootstrap_with=clauses) as solver:
        # Only in this form does the solver let other threads run.
        return [solver.solve_limited(step, expect_interrupt=True) is False for step in steps]
