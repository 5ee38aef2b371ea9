"""What a solver is told when it looks at one region of a station: a window on the whole system.

Each clause of a window is true of the whole. So what is impossible in a window is impossible, however
badly the window was chosen. What is possible in it may only want a wider one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from stavedlo.proof.regions import EVERYWHERE, Regions
from stavedlo.proof.rivals import Rivals
from stavedlo.proof.system import Cube, Goal, System

_HUB_SECTIONS = 48
"""A gate that reads so many is a hub, such as "no route is asked for"."""
_FAR = 1 << 30


class Window(NamedTuple):
    """It numbers its variables afresh, as a solver does: from 1, and inverted by a minus sign."""

    goals: list[Goal]
    steps: list[list[int]]
    """For each goal, what holds in a cycle that breaks it."""
    clauses: list[list[int]]
    lemmas: frozenset[Cube]
    """Those that are among its clauses."""


class Windows:
    def __init__(
        self, system: System, regions: Regions, homes: Mapping[int, int], code: Sequence[int]
    ) -> None:
        """`homes` has the section of some variables, as a mask. The literals of `code` spell the command."""
        self._system, self._regions, self._code = system, regions, code
        self._homes = _nearest_homes(system, homes)
        self._spans = self._homes[: system.first_gate]
        """For each variable, the homes of what it reads in this cycle, other than through a hub."""
        self._is_wide = [False] * system.first_gate
        """It is a hub, or reads one."""
        for variable, gate in enumerate(system.gates, system.first_gate):
            span, is_wide = homes.get(variable, 0), False
            for operand in gate:
                span |= self._spans[operand >> 1]
                is_wide |= self._is_wide[operand >> 1]
            is_a_hub = span.bit_count() >= _HUB_SECTIONS
            self._spans.append(0 if is_a_hub else span)
            self._is_wide.append(is_wide or is_a_hub)

    @property
    def ever_wider(self) -> list[Callable[[list[Goal], Iterable[Cube]], Iterator[Window]]]:
        """A goal that fails in its region's window may still hold in the whole."""
        return [self.by_region, self._whole] if len(self._regions.all) > 1 else [self._whole]

    def by_region(self, goals: Iterable[Goal], lemmas: Iterable[Cube]) -> Iterator[Window]:
        """One for the goals of each region. It sees as far beyond them as a route reaches."""
        by_home, by_region, homes = defaultdict(list), defaultdict(list), defaultdict[int, int](int)
        for lemma in lemmas:
            by_home[self._home_of(lemma)].append(lemma)
        for goal in goals:
            home = self._home_of((goal,) if isinstance(goal, int) else goal)
            by_region[number := self._regions.number_of(home)].append(goal)
            homes[number] |= home
        for number, own in by_region.items():
            yield self._onto(self._regions.around(homes[number]), own, by_home)

    def _whole(self, goals: list[Goal], lemmas: Iterable[Cube]) -> Iterator[Window]:
        """One that leaves nothing out, if there is a goal."""
        if goals:
            yield self._onto(EVERYWHERE, goals, {0: list(lemmas)})

    def _home_of(self, literals: Cube) -> int:
        return reduce(or_, [self._homes[literal >> 1] for literal in literals], 0)

    def _onto(self, near: int, goals: list[Goal], lemmas_by_home: Mapping[int, list[Cube]]) -> Window:
        """The gates that lead to the goals, less what they read far from `near`."""
        first_gate, gates, numbers = self._system.first_gate, self._system.gates, _Numbers()
        clauses, seen = [[numbers[1]]], near
        steps = [[numbers[literal] for literal in self._system.breaking(goal)] for goal in goals]
        for variable in numbers.variables:
            if variable < first_gate:
                seen |= self._homes[variable]
                continue
            result, gate = numbers[2 * variable], gates[variable - first_gate]
            operands = [numbers[operand] for operand in self._near_part(variable, gate, near)]
            clauses += [[-result, operand] for operand in operands]
            if len(operands) == len(gate):
                clauses.append([result, *[-operand for operand in operands]])
        kept = [lemma for home, own in lemmas_by_home.items() if not home & ~seen for lemma in own]
        rivals = [] if near == EVERYWHERE else self._rivals.among(numbers.variables)
        clauses += [[-numbers[literal] for literal in cube] for cube in (*kept, *rivals)]
        return Window(goals, steps, clauses, frozenset(kept))

    def _near_part(self, variable: int, gate: Cube, near: int) -> Sequence[int]:
        """What is far away is left out of a hub, and out of the far gates that lead to one."""
        spans, is_wide = self._spans, self._is_wide
        if near == EVERYWHERE or not is_wide[variable] or spans[variable] & near:
            return gate
        # A wide operand that is not inverted is a part of the same long conjunction.
        return [
            operand
            for operand in gate
            if spans[operand >> 1] & near
            or not spans[operand >> 1]
            or (is_wide[operand >> 1] and not operand & 1)
        ]

    @cached_property
    def _rivals(self) -> Rivals:
        """They make up for what is left out of the hubs."""
        return Rivals(self._system, self._code, self._is_wide, self._spans)


class _Numbers(dict[int, int]):
    """The solver's number for each literal, given when it is first asked for."""

    def __init__(self) -> None:
        self.variables: list[int] = []

    def __missing__(self, literal: int) -> int:
        self.variables.append(literal >> 1)
        self[literal & ~1], self[literal | 1] = len(self.variables), -len(self.variables)
        return self[literal]


def _nearest_homes(system: System, homes: Mapping[int, int]) -> list[int]:
    """A variable without a home takes that of the nearest one that it is made of."""
    nearest = [(_FAR, 0)] * system.size
    made_of = [*((literal,) for literal in system.next), *system.gates]
    for variable, home in homes.items():
        nearest[variable] = (0 if home else _FAR, home)
    # The state bits come before the gates that make them, so they need a second round.
    for variable, operands in [*enumerate(made_of, system.first_state)] * 2:
        if variable not in homes:
            distance, home = min([nearest[operand >> 1] for operand in operands])
            nearest[variable] = (distance + 1, home)
    return [home for _, home in nearest]
