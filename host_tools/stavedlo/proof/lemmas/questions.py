"""What the search asks of the SAT solver, about one cycle from any state that keeps the lemmas."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import count

from pysat.solvers import Cadical153

from stavedlo.proof.system import Cube, System, signed

Assignment = list[int]
"""For each variable in turn, the solver's literal that holds."""

_MANY_EASY_QUESTIONS = {"stabilize": 0, "inprocessing": 0, "lucky": 0, "rephase": 0, "walk": 0}
"""An answer takes about one conflict, so its cost is that of picking variables: a queue beats a heap."""


_GROUP_MAX = 100


class Questions:
    def __init__(self, system: System, usual: list[int], firm: Iterable[Cube]) -> None:
        """`usual` has each literal's value in an ordinary cycle.

        The lemmas of `firm` make quicker questions, but to withdraw one takes a new solver.
        """
        self._system, self._gates = system, list(system.clauses())
        self._usual = [signed(literal) for literal, value in enumerate(usual) if value]
        self._firm = {cube: _clause(cube) for cube in firm}
        self.answered = 0
        """How often the solver has found a state. That takes far longer than to find none."""
        self._groups: dict[int, list[Cube]] = {}
        """A clause cannot be taken back, so each group holds only under a variable that can be turned off."""
        self._switch_of: dict[Cube, int] = {}
        self._start()
        self._price = [0] * system.first_state + [1] * len(system.states)
        """Roughly how many state bits it takes to explain each variable's value."""
        for gate in system.gates:
            self._price.append(sum(self._price[operand >> 1] for operand in gate))

    def _start(self) -> None:
        self._solver, self._new_switches = Cadical153(), count(self._system.size + 1)
        self._solver.configure(_MANY_EASY_QUESTIONS)
        self._solver.append_formula([*self._gates, *self._firm.values()])
        # Left to itself, the solver answers with states that are absurd in many ways at once.
        self._solver.set_phases(self._usual)
        self._groups.clear()
        self._impossible: dict[Cube, list[int]] = {}
        """What has been shown so, with the switches of the groups that it took."""
        for cube in list(self._switch_of):
            self.rule_out(cube)

    def rule_out(self, cube: Cube) -> None:
        switch = next(reversed(self._groups), None)
        if switch is None or len(self._groups[switch]) >= _GROUP_MAX:
            switch = next(self._new_switches)
        self._groups.setdefault(switch, []).append(cube)
        self._switch_of[cube] = switch
        self._solver.add_clause([-switch, *_clause(cube)])

    def withdraw(self, cubes: Collection[Cube]) -> None:
        others = []
        for switch in {self._switch_of.pop(cube) for cube in cubes if cube in self._switch_of}:
            self._solver.add_clause([-switch])
            others += [cube for cube in self._groups.pop(switch) if cube not in cubes]
        for cube in others:
            self.rule_out(cube)
        if [self._firm.pop(cube) for cube in cubes if cube in self._firm]:
            self._start()

    @contextmanager
    def _for_now(self, clause: list[int]) -> Iterator[None]:
        self._groups[switch := next(self._new_switches)] = []
        self._solver.add_clause([-switch, *clause])
        yield
        del self._groups[switch]
        self._solver.add_clause([-switch])

    def _is_possible(self, wanted: Iterable[int]) -> bool:
        is_possible = bool(self._solver.solve([*self._groups, *map(signed, wanted)]))
        self.answered += is_possible
        return is_possible

    def is_settled(self, wanted: Cube) -> bool:
        """It was shown to be impossible, by lemmas that still stand."""
        return wanted in self._impossible and all(each in self._groups for each in self._impossible[wanted])

    def example(self, wanted: Cube) -> Assignment | None:
        if self._is_possible(wanted):
            assignment: Assignment = self._solver.get_model()
            return assignment
        self._impossible[wanted] = [each for each in self._solver.get_core() or () if each in self._groups]
        return None

    def closed_part(self, cube: Cube) -> Cube | None:
        """If no cycle enters `cube`: the literals that keep them out."""
        enters = [self._system.after(literal) for literal in cube]
        with self._for_now(_clause(cube)):
            is_closed = not self._is_possible(enters)
            core = set(self._solver.get_core() or []) if is_closed else set()
        needed = tuple(literal for literal, after in zip(cube, enters, strict=True) if signed(after) in core)
        return needed if is_closed else None

    def cause(self, wanted: Cube, example: Assignment) -> tuple[Cube, Cube]:
        """Free and state literals of the example that are enough to make `wanted` true."""
        system, price = self._system, self._price
        first_state, first_gate, gates = system.first_state, system.first_gate, system.gates
        waiting, explained, cube = list(dict.fromkeys(wanted)), set(wanted), []
        choices: list[int] = []
        while waiting or choices:
            literal = (waiting or choices).pop()
            variable = literal >> 1
            if variable < first_gate:
                cube.append(literal)
                continue
            reasons = gates[variable - first_gate]
            if literal & 1:
                false = [operand ^ 1 for operand in reasons if (example[operand >> 1] > 0) == operand & 1]
                if not explained.isdisjoint(false):
                    continue
                if len(false) > 1 and waiting:
                    choices.append(literal)
                    continue
                reasons = (min(false, key=lambda reason: price[reason >> 1]),)
            waiting += [reason for reason in reasons if reason not in explained]
            explained.update(reasons)
        cube.sort()
        split = bisect_left(cube, 2 * first_state)
        return tuple(cube[:split]), tuple(cube[split:])

    def needed_of(self, cube: Cube, free: Cube, wanted: Cube) -> Cube:
        """The part of `cube` that is enough where the lemmas hold. Earlier literals are preferred."""
        with self._for_now(_clause(wanted)):
            for first, last in (((), free), (free, ())):
                self._is_possible([*first, *cube, *last])
                core = set(self._solver.get_core() or [])
                cube = tuple(literal for literal in cube if signed(literal) in core)
        return cube


def _clause(cube: Cube) -> list[int]:
    return [-signed(literal) for literal in cube]
