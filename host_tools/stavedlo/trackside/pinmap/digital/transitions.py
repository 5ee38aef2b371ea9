"""The order in which to set a signal's turnout addresses, as its decoder shows what they spell meanwhile."""

from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import NamedTuple

from stavedlo.trackside.aspects import Aspect
from stavedlo.trackside.pinmap.digital.bindings import Address, Setting, Settings, Value

ADDRESSES_MAX = 4
Table = Mapping[Aspect, Settings]
State = Mapping[Address, Value]
"""An address that is left out may be either way."""


class Way(NamedTuple):
    """The best sorts first."""

    risks: int
    """How often it may pass through an aspect that allows more than both its ends."""
    unlisted: int
    """How often it passes through a combination that the table does not have."""
    length: int
    steps: Settings
    risky: Aspect | None


def shown(table: Table, state: State) -> list[Aspect]:
    """What the decoder may be showing."""
    spelt = [aspect for aspect, settings in table.items() if all(state.get(a) == v for a, v in settings)]
    return spelt or [
        aspect for aspect, settings in table.items() if all(state.get(a, v) == v for a, v in settings)
    ]


def best_way(table: Table, state: State, target: Aspect) -> Way:
    """Straight there, or else by way of an aspect that allows no more, such as Stop."""
    before = shown(table, state)
    ends = [target, *before] if len(before) == 1 else [target]
    ways = [_judged(table, state, steps, ends) for steps in _orders(state, table[target])]
    if min(ways, key=_cost)[:2] != (0, 0):
        for middle in (aspect for aspect in table if any(map(aspect.allows_no_more_than, ends))):
            for first in _orders(state, table[middle]):
                onward = _orders(dict(table[middle]), table[target])
                ways += (_judged(table, state, first + second, ends) for second in onward)
    return min(ways, key=_cost)


def _cost(way: Way) -> tuple[int, int, int]:
    return way.risks, way.unlisted, way.length


def _orders(state: State, settings: Settings) -> Iterator[tuple[Setting, ...]]:
    return permutations(each for each in settings if state.get(each.address) != each.value)


def _judged(table: Table, state: State, steps: Settings, ends: list[Aspect]) -> Way:
    passed = [shown(table, {**state, **dict(steps[:count])}) for count in range(1, len(steps))]
    risky = [each for aspects in passed for each in aspects if not any(map(each.allows_no_more_than, ends))]
    return Way(len(risky), passed.count([]), len(steps), steps, next(iter(risky), None))
