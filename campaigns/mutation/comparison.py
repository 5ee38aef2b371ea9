"""Whether a mutant behaves differently, judged by giving it what random operators gave the original."""

from collections.abc import Iterator
from typing import Literal

from stavedlo.interlocking.build import Station
from stavedlo.proof.lemmas.operators import LANES, Operators
from stavedlo.proof.model import Model
from stavedlo.proof.system import System
from stavedlo.proof.terms import Free, Term
from stavedlo.station.plan.layout import Layout

Difference = Literal["none seen", "more restrictive", "more permissive"]
CYCLES = 160
_RESTRICTIVE_OUTPUTS = ("red", "blue", "yellow", "yellow2", "close", "our_refusal")
_POINT_LOCKS = ("locked", "emergency_locked", "post_locked")


def _sources(model: Model) -> dict[str, Free]:
    flashers = {"slow": model.slow_flash, "fast": model.fast_flash}
    return flashers | model.inputs | {f"{name} ends": timer.ends for name, timer in model.timers.items()}


def _behaviour(model: Model, layout: Layout, outputs: list[str]) -> Iterator[tuple[Term, Term]]:
    """Each output and lock, and when it is permissive for it to be as it is, and not the other way."""
    for name in outputs:
        element, _, fact = name.rpartition(".")
        value = model.output(element, fact)
        is_flashing = fact == "yellow" and layout.signals[element].kind != "shunt"
        yield value, (~value & model.output(element, "proceed") if is_flashing else _permissive(value, fact))
    locks = [model.indication(name, "locked") for name in layout.sections]
    locks += [model.indication(name, lock) for name in layout.points for lock in _POINT_LOCKS]
    yield from ((lock, lock.falls) for lock in locks)


def _permissive(value: Term, fact: str) -> Term:
    return ~value if fact in _RESTRICTIVE_OUTPUTS else value


class Recording:
    """What the original did, in each of thousands of runs."""

    def __init__(self, station: Station) -> None:
        model = Model(station.open_image())
        self._outputs = list(model.outputs)
        observed = [value for value, _ in _behaviour(model, station.layout, self._outputs)]
        given = dict(zip(model.commands.words, model.commands.given, strict=True))
        stimuli: dict[str, Term] = {**_sources(model), **given}
        operators = Operators(model, [*observed, *stimuli.values()])
        literal = operators.system.literal
        self._cycles = [
            (
                {name: values[literal(term)] for name, term in stimuli.items()},
                [values[literal(t)] for t in observed],
            )
            for values in operators.run(CYCLES, spread_the_rare=False)
        ]

    def difference(self, mutant: Station) -> Difference:
        """Only the first difference in each run counts: after it, the two are in different situations."""
        model = Model(mutant.open_image())
        behaviour, sources = list(_behaviour(model, mutant.layout, self._outputs)), _sources(model)
        system = System((term for pair in behaviour for term in pair), {model.is_ordinary: False})
        literals = [
            (system.literal(value), system.literal(is_permissive)) for value, is_permissive in behaviour
        ]
        state, every_lane, parted = [0] * len(system.states), (1 << LANES) - 1, 0
        for stimuli, expected in self._cycles:
            free: dict[Term, int] = {bit: stimuli.get(name, 0) for name, bit in sources.items()}
            free |= model.commands.spell(
                dict(enumerate(stimuli.get(words, 0) for words in model.commands.words))
            )
            values = system.evaluate([free[bit] for bit in system.free], state, every_lane)
            alike = every_lane ^ parted
            for (value, is_permissive), original in zip(literals, expected, strict=True):
                if differs := (values[value] ^ original) & alike:
                    if differs & values[is_permissive]:
                        return "more permissive"
                    parted |= differs
            state = [values[literal] for literal in system.next]
        return "more restrictive" if parted else "none seen"
