"""Orders the vertices from left to right and the runs from top to bottom, so that few tracks cross.

A slant crosses nothing if every run that passes its vertex is on the same side of all the runs that meet
there. That ties the choices "this run is above that one" together. What stays open goes by custom.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from random import Random

from stavedlo.workplace.relief.choices import YES, Choices
from stavedlo.workplace.relief.geometry import PITCH
from stavedlo.workplace.relief.graph import Shape, Vertex
from stavedlo.workplace.relief.runs import Run, Runs
from stavedlo.workplace.relief.spacing import Spacing

# These keep a huge tangle quick to draw, at the price of some more crossings.
_ATTEMPTS_MAX = 40
_EFFORT_MAX = 1000  # Attempts times vertices.
_TIES_MAX = 50_000
_REACH = 40  # How many tracks up or down a new one looks for its place.
# What it costs to go against a hint, counted in crossings.
_HINT_COST = 10_000


@dataclass(frozen=True)
class Stack:
    vertices: list[Vertex]
    """From left to right."""
    ranks: dict[Run, int]
    """Of two runs that are side by side anywhere, the upper has the lower rank."""
    at_margin: list[Vertex]
    """The lines that nothing keeps from the edge of the drawing."""
    flaws: tuple[int, int]
    """The crossings, and the ovals that run back below their station."""


def stack(runs: Runs) -> Stack:
    """The natural order of the vertices, or the best of some shuffled ones if that has flaws."""
    best = _Sweep(runs, _left_to_right(runs, None)).stack()
    for seed in range(min(_ATTEMPTS_MAX, _EFFORT_MAX // len(runs.vertices))):
        if not any(best.flaws):
            break
        best = min(best, _Sweep(runs, _left_to_right(runs, Random(seed))).stack(), key=lambda it: it.flaws)
    return best


def _left_to_right(runs: Runs, shuffle: Random | None) -> list[Vertex]:
    spacing = Spacing()
    for edge in runs.of:
        stretched = 16 ** shuffle.random() if shuffle else 1
        spacing.apart(edge.left, edge.right, round((edge.width + PITCH) * stretched), pull=1)
    places = spacing.solve()

    def place(vertex: Vertex) -> tuple[int, float]:
        outwards = {Shape.LINE: 2, Shape.OVAL_BEND: 1}.get(vertex.shape, 0)
        return outwards if vertex.lefts else -outwards, shuffle.random() if shuffle and outwards else places[
            vertex
        ]

    return sorted(runs.vertices, key=place)


class _Sweep:
    def __init__(self, runs: Runs, order: list[Vertex]) -> None:
        self._runs, self._order = runs, order
        self._numbers = {run: number for number, run in enumerate(dict.fromkeys(runs.of.values()))}
        self._turn: dict[Vertex, float] = {vertex: turn for turn, vertex in enumerate(order)}
        self._choices = Choices()
        self._hinted: dict[tuple[Run, Run], bool] = {}
        self._open: list[Run] = []
        self._all: list[Run] = []

    def stack(self) -> Stack:
        self._follow_hints()
        self._keep_diamonds_straight()
        self._keep_slips_straight()
        for *_, passing, one, another in sorted(islice(self._passings(), _TIES_MAX), key=lambda tie: tie[0]):
            self._tie((passing, one), (passing, another))
        ovals_below = self._follow_custom()
        crossings = sum(map(self._visit, self._order))
        return Stack(
            sorted(self._order, key=self._turn.__getitem__),
            {run: rank for rank, run in enumerate(self._all)},
            [it for turn, it in enumerate(self._order) if it.shape is Shape.LINE and self._turn[it] == turn],
            (crossings, ovals_below),
        )

    def _is_above(self, one: Run, another: Run) -> tuple[Hashable, bool]:
        """The choice that says so, and whether it says the opposite."""
        first, second = self._numbers[one], self._numbers[another]
        return (min(first, second), max(first, second)), first > second

    def _tie(self, one: tuple[Run, Run], another: tuple[Run, Run]) -> None:
        """Wishes both pairs to be the same way up."""
        (first, first_opposite), (second, second_opposite) = self._is_above(*one), self._is_above(*another)
        self._choices.tie(first, second, opposite=first_opposite != second_opposite)

    def _wish(self, one: Run, another: Run, *, above: bool) -> bool:
        choice, opposite = self._is_above(one, another)
        return self._choices.settle(choice, above != opposite)

    def _fork(self, point: Vertex) -> tuple[Run, Run]:
        """The slanting run of a point, and the straight one."""
        straight, slanting = self._runs.meeting(point)
        return slanting, straight

    def _points(self) -> dict[str, Vertex]:
        return {it.node.name: it for it in self._order if it.node and it.shape is Shape.POINT}

    def _follow_hints(self) -> None:
        hints, points = self._runs.graph.layout.keys.relief, self._points()
        for names, up in ((hints.up, True), (hints.down, False)):
            for slanting, straight in (self._fork(points[name]) for name in names if name in points):
                if self._wish(slanting, straight, above=up):
                    self._hinted |= {(slanting, straight): up, (straight, slanting): not up}

    def _keep_diamonds_straight(self) -> None:
        for vertex in self._order:
            if vertex.shape is Shape.DIAMOND:
                straight, arriving, leaving = self._runs.meeting(vertex)
                self._tie((arriving, straight), (straight, leaving))

    def _keep_slips_straight(self) -> None:
        points, keys = self._points(), self._runs.graph.layout.keys
        for slip in (slip for slip in keys.slips if slip + "a" in points):
            slanting, straight = self._fork(points[slip + "b"])
            alike = (slip + "a-" in keys.relief.straight) == (slip + "b-" in keys.relief.straight)
            self._tie(self._fork(points[slip + "a"]), (straight, slanting) if alike else (slanting, straight))

    def _passings(self) -> Iterator[tuple[bool, Run, Run, Run]]:
        """Whether a run could be cut short here, that run, and two that meet at a vertex which it passes."""
        dangling: dict[Run, bool] = {}
        for vertex in self._order:
            meeting = self._runs.meeting(vertex)
            for one, another in pairwise(meeting):
                yield from (
                    (dangles, run, one, another) for run, dangles in dangling.items() if run not in meeting
                )
            for run in self._runs.ending[vertex]:
                del dangling[run]
            dangling |= {self._runs.of[edge]: vertex.is_end or edge.right.is_end for edge in vertex.rights}

    def _follow_custom(self) -> int:
        """Returns the number of ovals that could not be given their far side on top."""
        runs, ovals_below = self._runs, 0
        for bend in (vertex for vertex in self._order if vertex.shape is Shape.OVAL_BEND):
            near, far = sorted(bend.lefts + bend.rights, key=runs.graph.far_sides.__contains__)
            ovals_below += not self._wish(runs.of[far], runs.of[near], above=True)
        for point, parent in runs.ladder_parent.items():
            self._tie(self._fork(point), self._fork(parent))
        written = {it: it.node.track for it in self._order if it.node and it.shape is Shape.LINE}
        lines = sorted(written, key=written.__getitem__)
        for side in (runs.starting, runs.ending):
            for upper, lower in pairwise(run for line in lines for run in side[line]):
                self._wish(upper, lower, above=True)
        # Czech stations number their tracks outwards, with the odd ones on the left of the chainage.
        forks = [self._fork(point) for point in self._points().values()]
        for slanting, straight in sorted(forks, key=lambda fork: fork[0].track_number):
            number = slanting.track_number
            self._wish(slanting, straight, above=number < math.inf and number % 2 == 1)
        return ovals_below

    def _visit(self, vertex: Vertex) -> int:
        """Opens and closes the runs of a vertex, and returns the number of others that it crosses."""
        meeting = self._runs.meeting(vertex)
        for run in self._runs.starting[vertex]:
            self._insert(run, vertex)
        places = [self._open.index(run) for run in meeting]
        between = [run for run in self._open[min(places) : max(places)] if run not in meeting]
        crossings = sum(not self._cut_short(run, self._turn[vertex]) for run in between)
        for run in self._runs.ending[vertex]:
            if run in self._open:
                self._open.remove(run)
        return crossings

    def _cut_short(self, run: Run, turn: float) -> bool:
        """Lets a run end before this turn, or start after it, if only its dead end is in the way."""
        first, last = run.edges[0], run.edges[-1]
        if last.right.is_end and self._turn[last.left] < turn:
            self._turn[last.right] = min(self._turn[last.right], turn - 0.5)
        elif first.left.is_end and self._turn[first.right] > turn:
            self._turn[first.left] = turn + 0.25
        else:
            return False
        return True

    def _insert(self, run: Run, vertex: Vertex) -> None:
        met = [self._open.index(other) for other in self._runs.meeting(vertex) if other in self._open]
        first = max((met[0] if met else len(self._open)) - _REACH, 0)
        near = self._open[first : first + 2 * _REACH]
        costs = dict(enumerate(self._broken_ties(run, near), first))
        if vertex.shape is Shape.DIAMOND:
            costs = {place: cost for place, cost in costs.items() if (place > met[0]) == (met[1] < met[0])}

        def cost(place: int) -> tuple[int, int]:
            crossed = max(met[0] - place, place - met[0] - 1) if met else 0
            return costs[place] + crossed, -place

        place = min(costs, key=cost)
        for index, other in enumerate(near, first):
            self._wish(run, other, above=index >= place)
        self._all.insert(self._all.index(self._open[place - 1]) + 1 if place else 0, run)
        self._open.insert(place, run)

    def _broken_ties(self, run: Run, others: list[Run]) -> Iterator[int]:
        """What it costs to put `run` at each place among the others, from the top."""
        votes: dict[Hashable, list[int]] = defaultdict(lambda: [0, 0])
        ballots = []
        for other in others:
            choice, opposite = self._is_above(run, other)
            leader, follows_opposite = self._choices.leader(choice)
            weight = _HINT_COST if (run, other) in self._hinted else 1
            ballots.append((leader, opposite == follows_opposite, weight))
            votes[leader][opposite == follows_opposite] += weight

        def outvoted(leader: Hashable) -> int:
            return votes[leader][False] if leader == YES else min(votes[leader])

        total = sum(map(outvoted, votes))
        yield total
        for leader, vote, weight in ballots:
            total -= outvoted(leader)
            votes[leader][vote] -= weight
            votes[leader][not vote] += weight
            total += outvoted(leader)
            yield total
