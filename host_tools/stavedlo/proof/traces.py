"""Finds a short run that breaks a claim, and that a board with real timers can follow."""

from collections.abc import Iterator
from typing import NamedTuple

from pysat.solvers import Glucose4

from stavedlo.proof.model import Model
from stavedlo.proof.system import System, signed
from stavedlo.proof.terms import Term, every, some

_STEPS_MAX = 30
_CONFLICTS_A_QUESTION_MAX = 30_000


class Step(NamedTuple):
    timers: list[str]
    """Those that must be waited for, as they end in this cycle."""
    inputs: dict[str, bool]
    """Those that change."""
    commands: list[str]


class Tracer:
    def __init__(self, model: Model, broken: Term, also: list[Term]) -> None:
        """The system holds `also` too, for whoever follows a trace."""
        self._model, self._broken, self._in_order = model, broken, _timers_end_in_order(model)
        self._changes = {name: value ^ value.was for name, value in model.inputs.items()}
        self._endings = {name: timer.done.rises for name, timer in model.timers.items()}
        self._events = [*self._endings.values(), *self._changes.values(), ~model.commands.none]
        self.system = System([broken, self._in_order, *self._events, *model.commands.given, *also])

    def traces(self, state: list[int]) -> Iterator[list[Step]]:
        """From `state`: at most one of each length, the shortest first."""
        system = self.system
        with Glucose4() as solver:
            first = enumerate(state, system.first_state)
            solver.append_formula([signed(2 * variable + 1 - value)] for variable, value in first)
            for last in range(_STEPS_MAX):
                self._add_cycle(solver, last * system.size)
                goal = signed(system.literal(self._broken), last * system.size)
                is_possible = _solve(solver, [goal])
                if is_possible is None:
                    return
                if is_possible:
                    model = self._plainest(solver, goal, last + 1)
                    yield [self._step(model, step * system.size) for step in range(last + 1)]

    def _add_cycle(self, solver: Glucose4, offset: int) -> None:
        system = self.system
        solver.append_formula(system.clauses(offset))
        solver.add_clause([signed(system.literal(self._in_order), offset)])
        for variable, source in enumerate(system.next if offset else [], system.first_state):
            now, before = signed(2 * variable, offset), signed(source, offset - system.size)
            solver.append_formula([[now, -before], [-now, before]])

    def _plainest(self, solver: Glucose4, goal: int, steps: int) -> list[int]:
        """Does without each event that it can do without."""
        system, model, kept = self.system, list(solver.get_model()), [goal]
        for step in range(steps):
            for event in self._events:
                absent = -signed(system.literal(event), step * system.size)
                if model[abs(absent) - 1] == absent:
                    kept.append(absent)
                elif _solve(solver, [*kept, absent]):
                    kept.append(absent)
                    model = list(solver.get_model())
        return model

    def _step(self, model: list[int], offset: int) -> Step:
        def holds(term: Term) -> bool:
            literal = signed(self.system.literal(term), offset)
            return model[abs(literal) - 1] == literal

        inputs, commands = self._model.inputs, self._model.commands
        return Step(
            [name for name, ends in self._endings.items() if holds(ends)],
            {name: holds(inputs[name]) for name, changes in self._changes.items() if holds(changes)},
            [words for words, given in zip(commands.words, commands.given, strict=True) if holds(given)],
        )


def _solve(solver: Glucose4, wanted: list[int]) -> bool | None:
    solver.conf_budget(_CONFLICTS_A_QUESTION_MAX)
    answer: bool | None = solver.solve_limited(wanted)
    return answer


def _timers_end_in_order(model: Model) -> Term:
    """A timer ends only after a cycle that could have been repeated, and not before a shorter one."""
    timers = model.timers.values()
    states = [*model.states.values(), *(timer.ran for timer in timers)]
    at_rest = every(~(state ^ state.source) for state in states) & model.commands.none
    rules, may_end = [], at_rest.was
    for preset_ms in sorted({timer.preset_ms for timer in timers} - {0}):
        alike = [timer for timer in timers if timer.preset_ms == preset_ms]
        rules.append(may_end | ~some(timer.done.rises for timer in alike))
        may_end &= every(timer.done | ~timer.ran for timer in alike)
    return every(rules)
