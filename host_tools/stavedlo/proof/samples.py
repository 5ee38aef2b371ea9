"""States known to be reachable, and the guesses that they allow about those that are not."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations

from stavedlo.proof.system import System

Cube = tuple[int, ...]
"""The states in which all these literals hold."""
Guess = tuple[float, Cube]
"""A cube without a sample, after how many it would have by chance: its surprise."""

_UNSEEN_BIT_SURPRISE = 1000
"""For an observer's bit. One of the image's is there for a purpose, and more likely just rare."""
_TWIN_SAMPLES_MIN = 100
_KIN_WEIGHT, _STRANGERS_WEIGHT = 100, 0.2
"""Bits of one element are mostly apart for a reason. Two true bits of different ones often meet after NUZ."""
_STARTS_MAX = 10
_GLANCE = (1 << 16384) - 1
"""The samples that are looked at first, as nearly every wrong guess fails among these."""


class Samples:
    """For each literal of a state bit, a column: a number whose n-th bit is its value in the n-th sample."""

    def __init__(
        self, system: System, batches: Sequence[Sequence[int]], lanes: int, elements: Mapping[int, str]
    ) -> None:
        """Each batch gives each state bit's value in `lanes` states, a multiple of eight.

        `elements` names, for some variables, the thing that they describe.
        """
        self._first, self._count = system.first_state, len(batches) * lanes
        self._simulated = [
            int.from_bytes(b"".join(part.to_bytes(lanes // 8) for part in column))
            for column in zip(*batches, strict=True)
        ]
        self._elements = elements
        self._found = [0] * len(self._simulated)
        self._found_count = 0
        self._everything = (1 << self._count) - 1
        self._seen_with: dict[int, set[int]] = defaultdict(set)
        self._column = cache(self._whole_column)
        self._glance = cache(lambda literal: self._column(literal) & _GLANCE)
        self._frequency = cache(lambda literal: self._column(literal).bit_count() / self._count)

    def _whole_column(self, literal: int) -> int:
        index = (literal >> 1) - self._first
        true = self._simulated[index] | self._found[index] << self._count
        return true ^ self._everything if literal & 1 else true

    def add(self, state: Iterable[int]) -> None:
        for index, value in enumerate(state):
            self._found[index] |= value << self._found_count
        self._found_count += 1
        self._everything = self._everything << 1 | 1
        self._column.cache_clear()

    def _within(self, cube: Iterable[int], columns: Callable[[int], int] | None = None) -> int:
        lanes = -1
        for literal in cube:
            lanes &= (columns or self._column)(literal)
            if not lanes:
                break
        return self._everything if lanes < 0 else lanes

    def has_none(self, cube: Cube) -> bool:
        return not (self._within(cube, self._glance) or self._within(cube))

    def example(self, cube: Cube) -> list[int] | None:
        """A reachable state in `cube`, if one is known."""
        lanes = self._within(cube)
        if lanes >> self._count:
            return [column >> lanes.bit_length() - 1 - self._count & 1 for column in self._found]
        place = 1 << lanes.bit_length() >> 1
        return [int(column & place > 0) for column in self._simulated] if lanes else None

    def twins(self) -> Iterator[Cube]:
        """Where two bits are alike in every sample: the two ways in which they could differ."""
        first: dict[int, int] = {}
        for variable, column in enumerate(self._simulated, self._first):
            twin = first.setdefault(column, 2 * variable)
            if twin != 2 * variable and column.bit_count() >= _TWIN_SAMPLES_MIN:
                yield from ((twin, 2 * variable + 1), (twin + 1, 2 * variable))

    def short_guesses(self, cube: Cube, also_true: Cube) -> list[Guess]:
        """Bits and pairs that rule out a state which is in `cube` and has the bits `also_true`.

        Every state bit starts false, so each guess has one that is true.
        """
        true = [literal for literal in cube if not literal & 1]
        unseen: list[Guess] = [
            (_UNSEEN_BIT_SURPRISE, (one,))
            for one in true
            if not self._column(one) and one >> 1 not in self._elements
        ]
        within = self._pairs([one for one in true if self._column(one)], set(cube))
        return [
            *unseen,
            *within,
            *self._pairs([one for one in {*also_true} - {*true} if self._column(one)], set(cube)),
        ]

    def long_guesses(self, cube: Cube) -> Iterator[Guess]:
        """Larger parts of `cube`, which has no sample, and at last the whole."""
        true = [literal for literal in cube if not literal & 1 and self._column(literal)]
        uncommon = [literal for literal in true if self._frequency(literal) < 0.5]
        true = sorted(uncommon or true, key=self._frequency)[-_STARTS_MAX:]
        false = [literal for literal in cube if literal & 1]
        yield from self._ranked([*self._triples(true, cube), *(self._grown((one,), false) for one in true)])
        yield from self._ranked(
            self._grown(pair, false) for pair in combinations(true[-_STARTS_MAX // 2 :], 2)
        )
        yield 0, tuple(sorted(cube))

    def _pairs(self, true: list[int], among: set[int]) -> list[Guess]:
        pairs = []
        for one in true:
            met = self._seen_with[one]
            for other in among - met:
                if self.has_none((one, other)):
                    pairs.append((self._surprise((one, other)), (min(one, other), max(one, other))))
                else:
                    met.add(other)
        return sorted(set(pairs), reverse=True)

    def _ranked(self, cubes: Iterable[Cube]) -> list[Guess]:
        distinct = {tuple(sorted(set(cube))) for cube in cubes}
        return sorted(
            ((self._surprise(cube), cube) for cube in distinct if self.has_none(cube)), reverse=True
        )

    def _triples(self, true: list[int], cube: Cube) -> Iterator[Cube]:
        for one in true:
            lanes = [(other, both) for other in cube if (both := self._glance(one) & self._glance(other))]
            for (second, with_second), (third, with_third) in combinations(lanes, 2):
                if not with_second & with_third and self._glance(second) & self._glance(third):
                    yield one, second, third

    def _grown(self, start: Cube, among: Sequence[int]) -> Cube:
        """`start`, with as few of the others as leave no sample. Just `start` if they all leave some."""
        if not self.has_none((*start, *among)):
            return start
        chosen = list(start)
        for columns in (self._glance, self._column):
            while lanes := self._within(chosen, columns):
                chosen.append(min(((lanes & columns(other)).bit_count(), other) for other in among)[1])
        for literal in chosen[:-1]:
            if self.has_none(tuple(other for other in chosen if other != literal)):
                chosen.remove(literal)
        return tuple(chosen)

    def _surprise(self, cube: Cube) -> float:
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
