"""States known to be reachable, and the guesses that they allow about those that are not."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from stavedlo.proof.system import Cube, System

Guess = tuple[float, Cube]
"""A cube without a sample, after how many it would have by chance: its surprise."""

_UNSEEN_BIT_SURPRISE = 1000
"""For an observer's bit. One of the image's is there for a purpose, and more likely just rare."""
_TWIN_SAMPLES_MIN = 100
_KIN_WEIGHT, _STRANGERS_WEIGHT = 10, 0.5
"""Bits of one element are mostly apart for a reason. Two true bits of different ones often meet after NUZ."""
_STARTS_MAX = 6
_GLANCE = (1 << 16384) - 1
"""The samples that are looked at first, as nearly every wrong guess fails among these."""
_BYSTANDER_WEIGHT = 0.02


class Traits(NamedTuple):
    """What its name tells of a state bit."""

    element: str
    is_handy: bool = False
    """It may be in a guess about its element even where it plays no part in the cycle."""
    is_a_bystander: bool = False
    """It is in many cycles, and seldom to blame."""


class Samples:
    """For each literal of a state bit, a column: a number whose n-th bit is its value in the n-th sample."""

    def __init__(
        self, system: System, batches: Sequence[Sequence[int]], lanes: int, traits: Mapping[int, Traits]
    ) -> None:
        """Each batch gives each state bit's value in `lanes` states, a multiple of eight."""
        self._first, self._count = system.first_state, len(batches) * lanes
        self._simulated = [
            int.from_bytes(b"".join(part.to_bytes(lanes // 8) for part in column))
            for column in zip(*batches, strict=True)
        ]
        self._elements = {variable: each.element for variable, each in traits.items()}
        self._bystanders = {variable for variable, each in traits.items() if each.is_a_bystander}
        self._kin: dict[str, list[int]] = defaultdict(list)
        for variable, each in traits.items():
            self._kin[each.element] += [variable] if each.is_handy else []
        self._found = [0] * len(self._simulated)
        self._found_count = 0
        self._everything = (1 << self._count) - 1
        self._seen_with: dict[int, set[int]] = defaultdict(set)
        self._column = cache(self._whole_column)
        self._glance = cache(lambda literal: self._column(literal) & _GLANCE)
        self._frequency = cache(lambda literal: self._column(literal).bit_count() / self._count)

    def _whole_column(self, literal: int) -> int:
        true = self._simulated[(literal >> 1) - self._first]
        return true ^ self._everything if literal & 1 else true

    def add(self, state: Iterable[int]) -> None:
        for index, value in enumerate(state):
            self._found[index] |= value << self._found_count
        self._found_count += 1

    def _within(self, cube: Iterable[int], columns: Callable[[int], int] | None = None) -> int:
        lanes = -1
        for literal in cube:
            lanes &= (columns or self._column)(literal)
            if not lanes:
                break
        return self._everything if lanes < 0 else lanes

    def _found_within(self, cube: Cube) -> int:
        lanes = (1 << self._found_count) - 1
        for literal in cube:
            true = self._found[(literal >> 1) - self._first]
            lanes &= ~true if literal & 1 else true
        return lanes

    def rarest_first(self, cube: Cube) -> Cube:
        return tuple(sorted(cube, key=self._frequency))

    def has_none(self, cube: Cube) -> bool:
        return not (self._within(cube, self._glance) or self._found_within(cube) or self._within(cube))

    def example(self, cube: Cube) -> list[int] | None:
        """A reachable state in `cube`, if one is known."""
        if lanes := self._found_within(cube):
            return [column >> lanes.bit_length() - 1 & 1 for column in self._found]
        lanes = self._within(cube)
        place = lanes & -lanes
        return [int(column & place > 0) for column in self._simulated] if lanes else None

    def twins(self) -> Iterator[Cube]:
        """Where two bits are alike in every sample: the two ways in which they could differ."""
        first: dict[int, int] = {}
        for variable, column in enumerate(self._simulated, self._first):
            twin = first.setdefault(column, 2 * variable)
            if twin != 2 * variable and column.bit_count() >= _TWIN_SAMPLES_MIN:
                yield from ((twin, 2 * variable + 1), (twin + 1, 2 * variable))

    def kin_of(self, cube: Cube) -> list[int]:
        """The variables of the elements that have a true bit in `cube`."""
        elements = dict.fromkeys(self._elements.get(literal >> 1, "") for literal in cube if not literal & 1)
        return [variable for element in elements for variable in self._kin[element]]

    def short_guesses(self, cube: Cube) -> list[Guess]:
        """Bits and pairs of `cube`. Every state bit starts false, so each guess has one that is true."""
        true = [literal for literal in cube if not literal & 1]
        guesses: set[Guess] = {
            (_UNSEEN_BIT_SURPRISE if one >> 1 not in self._elements else 5, (one,))
            for one in true
            if not self._column(one) and one >> 1 not in self._bystanders and self.has_none((one,))
        }
        among = {literal for literal in cube if self._column(literal)}
        for one in among.intersection(true):
            met = self._seen_with[one]
            for other in among - met:
                if self.has_none((one, other)):
                    guesses.add((self._surprise((one, other)), (min(one, other), max(one, other))))
                else:
                    met.add(other)
        return sorted(guesses, reverse=True)

    def long_guesses(self, cube: Cube, beside: Cube) -> Iterator[list[Guess]]:
        """Larger parts of `cube`, perhaps with some literals `beside` it. The quick ones come first."""
        true = [literal for literal in cube if not literal & 1 and self._column(literal)]
        starts = sorted(true, key=self._frequency)[:_STARTS_MAX]
        among = [literal for literal in sorted({*cube, *beside}) if self._column(literal)]
        yield self._ranked(self._triples(starts, cube, among))
        yield self._ranked(self._grown((one,), [other for other in among if other & 1]) for one in starts)
        yield self._ranked(
            self._grown(pair, among) for pair in combinations(starts[:4], 2) if not self.has_none(pair)
        )

    def _ranked(self, cubes: Iterable[Cube]) -> list[Guess]:
        distinct = {tuple(sorted(set(cube))) for cube in cubes if len(set(cube)) > 2}
        return [(self._surprise(cube), cube) for cube in distinct if self.has_none(cube)]

    def _triples(self, starts: list[int], cube: Cube, among: list[int]) -> Iterator[Cube]:
        for one in starts:
            lanes = {other: both for other in among if (both := self._glance(one) & self._glance(other))}
            for second in (second for second in cube if second in lanes):
                yield from ((one, second, third) for third in lanes if not lanes[second] & lanes[third])

    def _grown(self, start: Cube, among: Sequence[int]) -> Cube:
        """`start`, with as few of the others as leave no sample. Just `start` if they all leave some."""
        if not self.has_none((*start, *among)):
            return start
        chosen = list(start)
        while lanes := self._within(chosen, self._glance):
            chosen.append(min(((lanes & self._glance(other)).bit_count(), other) for other in among)[1])
        # Few samples are left, and counting them in whole columns would be slow.
        while lanes := self._within(chosen):
            last = (other for other in among if not lanes & self._column(other))
            chosen.append(next(last, 0) or next(o for o in among if lanes & self._column(o) != lanes))
        for literal in chosen[:-1]:
            if self.has_none(tuple(other for other in chosen if other != literal)):
                chosen.remove(literal)
        return tuple(chosen)

    def _surprise(self, cube: Cube) -> float:
        has_a_bystander = any(literal >> 1 in self._bystanders for literal in cube)
        is_one_element = len({self._elements.get(literal >> 1) for literal in cube}) == 1
        return self._expected(cube) * (_BYSTANDER_WEIGHT if has_a_bystander and not is_one_element else 1)

    def _expected(self, cube: Cube) -> float:
        """How many samples it would have, were its least telling literal independent of the rest."""
        if len(cube) == 2:
            one, other = cube
            is_kin = self._elements.get(one >> 1, 0) == self._elements.get(other >> 1)
            weight = _KIN_WEIGHT if is_kin else 1 if (one | other) & 1 else _STRANGERS_WEIGHT
            return weight * self._count * self._frequency(one) * self._frequency(other)
        return min(
            self._within(other for other in cube if other != literal).bit_count() * self._frequency(literal)
            for literal in cube
        )
