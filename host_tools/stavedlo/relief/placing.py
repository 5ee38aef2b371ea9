"""Gives coordinates to one connected piece of the layout: first the rows, then the columns."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise

from stavedlo.relief.geometry import BLADE_LENGTH, LABEL_HEIGHT, LABEL_OFFSET, PITCH, Box, Spot, text_width
from stavedlo.relief.graph import Edge, Shape, Vertex
from stavedlo.relief.runs import Run, Runs
from stavedlo.relief.spacing import Spacing
from stavedlo.relief.stacking import stack
from stavedlo.relief.strips import CLEARANCE, LEVEL, Slant, Strips

_ARM = 16
_CHAMFER = 20
_SLIP_LENGTH = 12
# How hard each kind of distance is kept short. Spare room goes to the lowest: into the sections.
_PULL_SECTION, _PULL_ARM, _PULL_RIGID, _PULL_FLUSH = 2, 3, 4, 40


class Placing:
    def __init__(self, runs: Runs, origin: Spot) -> None:
        self._runs, self._stack = runs, stack(runs)
        self.vertices = self._stack.vertices
        self._bridged_by: dict[Edge, list[Vertex]] = defaultdict(list)
        self._slim = {run for run in runs.of.values() if self._is_slim(run)}
        self._rows: dict[Hashable, float] = {**self._find_rows()}
        self._columns = {thing: column + origin[0] for thing, column in self._find_columns().items()}
        self._rows = {run: row + origin[1] for run, row in self._rows.items()}
        self.right = max(self._columns.values())
        self.bottom = max(self._rows.values())

    def row(self, edge: Edge) -> float:
        return self._rows[self._runs.of[edge]]

    def room(self, edge: Edge) -> tuple[float, float]:
        """Where the slots of an edge begin and end."""
        return self._columns[edge, "from"], self._columns[edge, "to"]

    def approach(self, vertex: Vertex, edge: Edge) -> list[Spot]:
        """From the middle of a vertex to where the edge becomes horizontal."""
        return [(self._columns[vertex] + x, y) for x, y in self._approach(vertex, edge)]

    def bridges(self, edge: Edge) -> Iterator[float]:
        """Where the slants and bends of other tracks cross the edge."""
        for vertex in self._bridged_by[edge]:
            for arm in vertex.lefts + vertex.rights:
                for (x, y), (next_x, next_y) in pairwise(self.approach(vertex, arm)):
                    if min(y, next_y) <= self.row(edge) < max(y, next_y):
                        yield x + (next_x - x) * (self.row(edge) - y) / (next_y - y)

    def label(self, point: Vertex) -> Spot:
        x, y = self._label(point)
        return self._columns[point] + x, y

    def _is_slim(self, run: Run) -> bool:
        """A crossover needs no row of its own. Nor does one of a scissors crossing, with its diamond."""
        if any(edge.slots for edge in run.edges) or any(
            it.left.shape is not Shape.DIAMOND for it in run.edges[1:]
        ):
            return False
        return self._slope(run.edges[0].left, run) * self._slope(run.edges[-1].right, run) > 0

    def _slope(self, vertex: Vertex, run: Run) -> int:
        """1 if the slant between the vertex and the run falls to the right, -1 if it rises, else 0."""
        straight = self._runs.through.get(vertex, run)
        if straight is run:
            return 0
        below = self._stack.ranks[run] > self._stack.ranks[straight]
        return 1 if below == (run in self._runs.starting[vertex]) else -1

    def _find_rows(self) -> dict[Hashable, int]:
        spacing, rank = Spacing(), self._stack.ranks.__getitem__
        side_by_side: list[Run] = []
        current: dict[Run, Edge] = {}
        for vertex in self.vertices:
            for run in self._runs.starting[vertex]:
                spacing.add(run)
                place = bisect_left(side_by_side, rank(run), key=rank)
                side_by_side.insert(place, run)
                around = side_by_side[max(place - 1, 0) : place + 2]
                for upper, lower in pairwise(around):
                    spacing.apart(upper, lower, PITCH >> (upper in self._slim) + (lower in self._slim))
            meeting = sorted(self._runs.meeting(vertex), key=rank)
            top, bottom = meeting[0], meeting[-1]
            if top is not bottom:
                spacing.apart(top, bottom, 2 * PITCH if vertex.shape is Shape.OVAL_BEND else 0, pull=1)
            passed = side_by_side[side_by_side.index(top) : side_by_side.index(bottom)]
            for run in (run for run in passed if run not in meeting):
                self._bridged_by[current[run]].append(vertex)
            for run in self._runs.ending[vertex]:
                side_by_side.remove(run)
            current |= {self._runs.of[edge]: edge for edge in vertex.rights}
        return spacing.solve()

    def _approach(self, vertex: Vertex, edge: Edge) -> list[Spot]:
        """As `approach`, with x counted from the vertex."""
        row, way = self.row(edge), 1 if edge.left is vertex else -1
        if vertex.is_bend:
            middle = sum(map(self.row, vertex.lefts + vertex.rights)) / 2
            return [(0, middle), (0, row - math.copysign(_CHAMFER, row - middle)), (way * _CHAMFER, row)]
        own = self._rows[self._runs.meeting(vertex)[0]]
        return [(0, own), (way * abs(row - own), row)]

    def _label(self, point: Vertex) -> Spot:
        """Beside the straight leg, on the side away from the slanting one."""
        assert point.node
        straight, slanting = (self._rows[run] for run in self._runs.meeting(point))
        way = len(point.rights) - len(point.lefts)
        return way * text_width(point.node.name) / 2, straight + math.copysign(
            LABEL_OFFSET, straight - slanting
        )

    def _is_flush(self, edge: Edge) -> bool:
        """Whether an edge may do without a horizontal part, as one slant goes on into the next."""
        if edge.slots or edge.left.is_bend or edge.right.is_bend:
            return False
        run = self._runs.of[edge]
        left, right = self._slope(edge.left, run), self._slope(edge.right, run)
        if bool(left) == bool(right):
            return left == right != 0
        vertex = edge.right if left else edge.left
        onward = self._slope(vertex, self._runs.meeting(vertex)[-1])
        if vertex.shape is Shape.DIAMOND:
            return run in self._slim and onward == -(left or right)
        return vertex in self._runs.ladder_parent and onward == (left or right) and self._is_tip(edge, vertex)

    @staticmethod
    def _is_tip(edge: Edge, point: Vertex) -> bool:
        return [edge] in (point.lefts, point.rights)

    def _is_slip(self, edge: Edge) -> bool:
        points = self._runs.graph.layout.points
        ends = [it for it in (edge.left, edge.right) if it.shape is Shape.POINT and self._is_tip(edge, it)]
        return not edge.slots and len(ends) == 2 and all(it.node and points[it.node.name].slip for it in ends)

    def _find_columns(self) -> dict[Hashable, int]:
        spacing = Spacing()
        strips = Strips(spacing)
        for vertex in self.vertices:
            snug = [edge.left for edge in vertex.lefts if self._is_flush(edge) or self._is_slip(edge)]
            strips.add(vertex, vertex, list(self._shapes(vertex)), snug)
            for edge in vertex.rights:
                self._space_edge(edge, spacing)
                if edge.slots:
                    band = Box(0, self.row(edge) - PITCH / 2, 0, self.row(edge) + PITCH / 2)
                    strips.add((edge, "from"), (edge, "to"), [band], [])
        columns = spacing.solve()
        left, right = min(columns.values()), max(columns.values())
        for line in self._stack.at_margin:
            edge, side, margin = (
                (line.lefts[0], "to", right) if line.lefts else (line.rights[0], "from", left)
            )
            columns[line] = columns[edge, side] = margin
        return columns

    def _space_edge(self, edge: Edge, spacing: Spacing) -> None:
        ends = (edge.left, edge.right)
        arms = [round(abs(self._approach(vertex, edge)[-1][0])) for vertex in ends]
        arm_pulls = [_PULL_FLUSH if vertex.is_end else _PULL_ARM for vertex in ends]
        width, pull = edge.width, _PULL_SECTION
        if edge.slots:
            pull = _PULL_SECTION if any(slot.is_elastic for slot in edge.slots) else _PULL_RIGID
        elif self._is_flush(edge):
            pull, arm_pulls = _PULL_FLUSH, [_PULL_FLUSH, _PULL_FLUSH]
        elif self._is_slip(edge):
            width, pull, arm_pulls = _SLIP_LENGTH, _PULL_FLUSH, [_PULL_FLUSH, _PULL_FLUSH]
        else:
            arms, width = [max(arm, BLADE_LENGTH + CLEARANCE) for arm in arms], 2 * _ARM if all(arms) else 0
        spacing.apart(edge.left, (edge, "from"), arms[0], arm_pulls[0])
        spacing.apart((edge, "from"), (edge, "to"), width, pull)
        spacing.apart((edge, "to"), edge.right, arms[1], arm_pulls[1])

    def _shapes(self, vertex: Vertex) -> Iterator[Box | Slant]:
        """The room that a vertex takes, with x counted from it."""
        if vertex.is_end:
            return
        if vertex in self._runs.through:
            yield Box.around((0, self._rows[self._runs.through[vertex]]), 2 * _ARM, 2 * LEVEL)
        if vertex.node and vertex.shape is Shape.POINT:
            yield Box.around(self._label(vertex), text_width(vertex.node.name), LABEL_HEIGHT)
        for edge in vertex.lefts + vertex.rights:
            (_, start), *_, (reach, row) = self._approach(vertex, edge)
            if self._runs.of[edge] not in self._slim:
                yield Box.around((reach, row), CLEARANCE, 2 * LEVEL)
            if vertex.is_bend:
                yield Box(
                    min(0, reach) - CLEARANCE, min(start, row), max(0, reach) + CLEARANCE, max(start, row)
                )
                continue
            top_x, slope = 0 if start < row else reach, 1 if reach * (row - start) > 0 else -1
            yield Slant(min(start, row), max(start, row), top_x, slope)
