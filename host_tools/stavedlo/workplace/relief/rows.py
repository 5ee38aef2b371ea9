"""Gives each run its row, and with that each slant and bend its shape."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise

from stavedlo.workplace.relief.geometry import LABEL_OFFSET, PITCH, Spot, text_width
from stavedlo.workplace.relief.graph import Edge, Shape, Vertex
from stavedlo.workplace.relief.runs import Run, Runs
from stavedlo.workplace.relief.spacing import Spacing
from stavedlo.workplace.relief.stacking import Stack

_CHAMFER = 20
# Between neighbours, by how many of the two are slim.
_ROW_DISTANCES = (PITCH, PITCH // 2, PITCH // 4)


class Rows:
    """Here y is counted from the top row, and x from the vertex in question."""

    def __init__(self, runs: Runs, stack: Stack) -> None:
        self._runs, self._stack = runs, stack
        self.bridged_by: dict[Edge, list[Vertex]] = defaultdict(list)
        """The vertices whose slant or bend crosses an edge without meeting it."""
        self.slim = {run for run in runs.of.values() if self._is_slim(run)}
        self._rows = self._find_rows()
        self.height = max(self._rows.values())

    def of(self, edge: Edge) -> int:
        return self._rows[self._runs.of[edge]]

    def slope(self, vertex: Vertex, run: Run) -> int:
        """1 if the slant between the vertex and the run falls to the right, -1 if it rises, else 0."""
        straight = self._runs.through.get(vertex, run)
        if straight is run:
            return 0
        below = self._stack.ranks[run] > self._stack.ranks[straight]
        return 1 if below == (run in self._runs.starting[vertex]) else -1

    def approach(self, vertex: Vertex, edge: Edge) -> list[Spot]:
        """From the middle of a vertex to where the edge becomes horizontal."""
        row, way = self.of(edge), 1 if edge.left is vertex else -1
        if vertex.is_bend:
            middle = sum(map(self.of, vertex.lefts + vertex.rights)) / 2
            return [(0, middle), (0, row - math.copysign(_CHAMFER, row - middle)), (way * _CHAMFER, row)]
        own = self._rows[self._runs.meeting(vertex)[0]]
        return [(0, own), (way * abs(row - own), row)]

    def reach(self, vertex: Vertex, edge: Edge) -> int:
        """How far from the vertex the edge becomes horizontal."""
        return round(abs(self.approach(vertex, edge)[-1][0]))

    def label(self, point: Vertex) -> Spot:
        """Beside the straight leg, on the side away from the slanting one."""
        assert point.node
        straight, slanting = (self._rows[run] for run in self._runs.meeting(point))
        x = point.legs_side * text_width(point.node.name) / 2
        return x, straight + math.copysign(LABEL_OFFSET, straight - slanting)

    def _is_slim(self, run: Run) -> bool:
        """A crossover needs no row of its own, even if it passes over a diamond."""
        is_bare = not any(edge.slots for edge in run.edges)
        has_points = any(edge.left.shape is not Shape.DIAMOND for edge in run.edges[1:])
        goes_one_way = self.slope(run.edges[0].left, run) * self.slope(run.edges[-1].right, run) > 0
        return is_bare and goes_one_way and not has_points

    def _find_rows(self) -> dict[Hashable, int]:
        spacing, rank = Spacing(), self._stack.ranks.__getitem__
        side_by_side: list[Run] = []
        current: dict[Run, Edge] = {}
        for vertex in self._stack.vertices:
            for run in self._runs.starting[vertex]:
                spacing.add(run)
                place = bisect_left(side_by_side, rank(run), key=rank)
                side_by_side.insert(place, run)
                around = side_by_side[max(place - 1, 0) : place + 2]
                for upper, lower in pairwise(around):
                    spacing.apart(upper, lower, _ROW_DISTANCES[len({upper, lower} & self.slim)])
            meeting = sorted(self._runs.meeting(vertex), key=rank)
            top, bottom = meeting[0], meeting[-1]
            if top is not bottom:
                spacing.apart(top, bottom, 2 * PITCH if vertex.shape is Shape.OVAL_BEND else 0, pull=1)
            passed = side_by_side[side_by_side.index(top) : side_by_side.index(bottom)]
            for run in (run for run in passed if run not in meeting):
                self.bridged_by[current[run]].append(vertex)
            for run in self._runs.ending[vertex]:
                side_by_side.remove(run)
            current |= {self._runs.of[edge]: edge for edge in vertex.rights}
        return spacing.solve()
