"""How the points of one section are joined, found from the ways in which routes cross it.

A route lists its points in no order, sometimes with one that it does not pass, and sometimes wrongly. So
this is a search for the arrangement that needs the fewest such excuses.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from stavedlo.station.hjop.configuration import Block
from stavedlo.station.hjop.track import in_number_order
from stavedlo.station.plan.layout import Position, Side

_STEPS_MAX = 300_000
# What each excuse costs. The last two are mistakes in the table, and count for each route that needs them.
_NOT_PASSED, _MISLISTED, _DISBELIEVED = 1, 3, 5


class Border(NamedTuple):
    """Where the section meets another."""

    neighbour: Block
    is_right: bool


class Crossing(NamedTuple):
    """A way across the section, from left to right. One that ends inside it has only one border."""

    left: Border | None
    positions: frozenset[tuple[Block, Position]]
    right: Border | None


End = Border | tuple[Block, Side]


class Throat(NamedTuple):
    joints: dict[End, End]
    tip_is_left: dict[Block, bool]
    """For a derailer, always true."""
    cost: int = 0


def arrange(crossings: Counter[Crossing]) -> Throat | None:
    """`crossings` counts the routes that take each. None if the search gives up."""
    return _Search(crossings).run()


class _Search:
    def __init__(self, crossings: Counter[Crossing]) -> None:
        self._routes = crossings
        self._order = sorted(
            crossings, key=lambda c: (not (c.left and c.right), len(c.positions), -crossings[c])
        )
        self._limit = self._steps = 0

    def run(self) -> Throat | None:
        best, bound = None, 0
        while best is None and self._steps < _STEPS_MAX:
            self._limit, bound = bound, bound + 1 + bound // 3
            for best in self._from(0, Throat({}, {})):
                self._limit = best.cost - 1
        return best

    def _from(self, index: int, throat: Throat) -> Iterator[Throat]:
        if throat.cost > self._limit or self._steps > _STEPS_MAX:
            return
        if index == len(self._order):
            if not self._comes_back(throat):
                yield throat
            return
        crossing = self._order[index]
        if start := crossing.left or crossing.right:
            for further in self._walk(start, dict(crossing.positions), frozenset(), crossing, throat):
                yield from self._from(index + 1, further)
        yield from self._from(index + 1, _costing(throat, _DISBELIEVED * self._routes[crossing]))

    def _walk(
        self,
        at: End,
        listed: dict[Block, Position],
        passed: frozenset[Block],
        crossing: Crossing,
        throat: Throat,
    ) -> Iterator[Throat]:
        """Every way of going on from `at`, along the joints that there are or by making new ones."""
        self._steps += 1
        if throat.cost > self._limit or self._steps > _STEPS_MAX:
            return
        goal = crossing.right if crossing.left else None
        unpassed = sorted(listed.keys() - passed, key=lambda point: in_number_order(point.name))
        arrived = _NOT_PASSED * len(unpassed)
        if goal is None:
            yield _costing(throat, arrived)
        for entered, joined in self._next_ends(
            at, goal, [(p, listed[p]) for p in unpassed], crossing, throat
        ):
            if isinstance(entered, Border):
                yield from [_costing(joined, arrived)] if entered == goal else []
            elif entered[0] not in passed:
                for out, position in _ways_through(*entered):
                    mistake = _MISLISTED * self._routes[crossing] * (listed.get(entered[0]) != position)
                    yield from self._walk(
                        out, listed, passed | {entered[0]}, crossing, _costing(joined, mistake)
                    )

    @staticmethod
    def _next_ends(
        at: End,
        goal: Border | None,
        unpassed: list[tuple[Block, Position]],
        crossing: Crossing,
        throat: Throat,
    ) -> Iterator[tuple[End, Throat]]:
        if at in throat.joints:
            yield throat.joints[at], throat
            return
        goes_right = crossing.left is not None
        for point, position in unpassed:
            entries: list[tuple[Side, bool]] = [("tip", goes_right), (position, not goes_right)]
            if point.is_derailer:
                entries = [("left" if goes_right else "right", True)] if position == "-" else []
            for side, tip_is_left in entries:
                if (point, side) not in throat.joints and throat.tip_is_left.get(
                    point, tip_is_left
                ) == tip_is_left:
                    joints = throat.joints | {at: (point, side), (point, side): at}
                    yield (
                        (point, side),
                        Throat(joints, throat.tip_is_left | {point: tip_is_left}, throat.cost),
                    )
        if goal and goal not in throat.joints and not isinstance(at, Border):
            yield goal, throat._replace(joints=throat.joints | {at: goal, goal: at})

    @staticmethod
    def _comes_back(throat: Throat) -> bool:
        """A way from a neighbour back into it would make two crossovers in a row. The routes of a scissors
        crossover fit that too, and taking it for one is the guess that errs on the safe side."""
        for border in (end for end in throat.joints if isinstance(end, Border) and not end.is_right):
            waiting: list[End] = [border]
            seen: set[End] = set()
            while waiting:
                entered = throat.joints.get(waiting.pop())
                if entered == Border(border.neighbour, is_right=True):
                    return True
                if entered and not isinstance(entered, Border) and entered not in seen:
                    seen.add(entered)
                    waiting += (out for out, _ in _ways_through(*entered))
        return False


def _costing(throat: Throat, cost: int) -> Throat:
    return throat._replace(cost=throat.cost + cost) if cost else throat


def _ways_through(point: Block, side: Side) -> list[tuple[End, Position]]:
    if side == "tip":
        return [((point, "+"), "+"), ((point, "-"), "-")]
    if side == "+" or side == "-":
        return [((point, "tip"), side)]
    return [((point, "right" if side == "left" else "left"), "-")]
