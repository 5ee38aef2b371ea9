"""Finds a short run that breaks a claim, and that a board with real timers can follow."""

from collections.abc import Callable, Collection, Iterator
from itertools import takewhile
from typing import NamedTuple

from stavedlo.proof.model import Model
from stavedlo.proof.system import System
from stavedlo.proof.terms import Chance, Free, Term, every, since, some
from stavedlo.proof.unrolling import Unrolling

_LENGTHS = (1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 33, 42, 54)


class Step(NamedTuple):
    timers: list[str]
    """Those that must be waited for, as they end in this cycle."""
    inputs: dict[str, bool]
    """Those that change."""
    commands: list[str]
    chances: list[Chance]


class Tracer:
    def __init__(self, model: Model, broken: Term, also: list[Term]) -> None:
        """The system holds `also` too, for whoever follows a trace."""
        self._model, self._broken, self._in_order = model, since(broken), _timers_end_in_order(model)
        self._changes = {name: value ^ value.was for name, value in model.readings.items()}
        self._endings = {name: timer.done.rises for name, timer in model.timers.items()}
        events = [*self._endings.values(), *self._changes.values(), model.commands.none, model.strays]
        self.system = System([self._broken, self._in_order, *events, *model.commands.given, *also])
        self.chances = [free for free in self.system.free if isinstance(free, Chance)]

    def traces(
        self, state: list[int], false: Collection[Free], has_time: Callable[[], bool]
    ) -> Iterator[list[Step]]:
        """From `state`, the shorter first. The free bits of `false` are never true."""
        run = Unrolling(self.system, state, false)
        for length in takewhile(lambda _: has_time(), _LENGTHS):
            self._lengthen(run, length)
            if run.is_possible([(self._broken, length - 1)]):
                self._make_plain(run)
                yield [self._step(run, cycle) for cycle in range(length)]
                run = Unrolling(self.system, state, false)

    def _lengthen(self, run: Unrolling, length: int) -> None:
        while len(run) < length:
            run.add_cycle()
            run.require(self._in_order, len(run) - 1)

    def _make_plain(self, run: Unrolling) -> None:
        """Does without each event that it can do without: first altogether, then in each cycle."""
        run.require(self._broken, len(run) - 1)
        events = [
            *self._model.commands.given,
            *self.chances,
            *self._changes.values(),
            *self._endings.values(),
        ]
        cycles = range(len(run))
        needed = [event for event in events if not _leave_out(run, event, cycles)]
        for cycle in cycles:
            for event in (~self._model.commands.none, *needed):
                _leave_out(run, event, [cycle])

    def _step(self, run: Unrolling, cycle: int) -> Step:
        readings, commands = self._model.readings, self._model.commands
        changed = (name for name, changes in self._changes.items() if run.holds(changes, cycle))
        return Step(
            [name for name, ends in self._endings.items() if run.holds(ends, cycle)],
            {name: run.holds(readings[name], cycle) for name in changed},
            [
                words
                for words, given in zip(commands.words, commands.given, strict=True)
                if run.holds(given, cycle)
            ],
            [chance for chance in self.chances if run.holds(chance, cycle)],
        )


def _leave_out(run: Unrolling, event: Term, cycles: Collection[int]) -> bool:
    absent = [(~event, cycle) for cycle in cycles]
    if can_do_without := all(run.holds(*each) for each in absent) or run.is_possible(absent):
        for each in absent:
            run.require(*each)
    return can_do_without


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
