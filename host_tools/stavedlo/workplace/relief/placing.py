"""Gives coordinates to one connected piece of the layout, by finding the columns that go with its rows."""

from collections.abc import Hashable, Iterator
from itertools import pairwise

from stavedlo.workplace.relief.geometry import BLADE_LENGTH, LABEL_HEIGHT, PITCH, Box, Spot, text_width
from stavedlo.workplace.relief.graph import Edge, Shape, Vertex
from stavedlo.workplace.relief.rows import Rows
from stavedlo.workplace.relief.runs import Run, Runs
from stavedlo.workplace.relief.spacing import Spacing
from stavedlo.workplace.relief.stacking import stack
from stavedlo.workplace.relief.strips import CLEARANCE, LEVEL, Slant, Strips

_ARM = 16
_SLIP_LENGTH = 12
# How hard each kind of distance is kept short. Spare room goes to the lowest: into the sections.
_PULL_SECTION, _PULL_ARM, _PULL_RIGID, _PULL_FLUSH = 2, 3, 4, 40


class Placing:
    def __init__(self, runs: Runs, origin: Spot) -> None:
        self._runs, self._stack = runs, stack(runs)
        self.vertices = self._stack.vertices
        self._origin, self._rows = origin, Rows(runs, self._stack)
        self._scissors = {run for run in self._rows.slim if len(run.edges) == 2}
        self._columns = self._find_columns()
        if any(map(self._is_kinked, self._scissors)):
            self._scissors.clear()
            self._columns = self._find_columns()
        self.right = origin[0] + max(self._columns.values())
        self.bottom = origin[1] + self._rows.height

    def room(self, edge: Edge) -> tuple[float, float]:
        """Where the slots of an edge begin and end."""
        return self._origin[0] + self._columns[edge, "from"], self._origin[0] + self._columns[edge, "to"]

    def approach(self, vertex: Vertex, edge: Edge) -> list[Spot]:
        """From the middle of a vertex to where the edge becomes horizontal."""
        return [self._placed(vertex, spot) for spot in self._rows.approach(vertex, edge)]

    def label(self, point: Vertex) -> Spot:
        return self._placed(point, self._rows.label(point))

    def bridges(self, edge: Edge) -> Iterator[float]:
        """Where the slants and bends of other tracks cross the edge."""
        row = self._origin[1] + self._rows.of(edge)
        for vertex in self._rows.bridged_by[edge]:
            for arm in vertex.lefts + vertex.rights:
                for (x, y), (next_x, next_y) in pairwise(self.approach(vertex, arm)):
                    if min(y, next_y) <= row < max(y, next_y):
                        yield x + (next_x - x) * (row - y) / (next_y - y)

    def _placed(self, vertex: Vertex, spot: Spot) -> Spot:
        return self._origin[0] + self._columns[vertex] + spot[0], self._origin[1] + spot[1]

    def _is_flush(self, edge: Edge) -> bool:
        """Whether an edge may do without a horizontal part, as one slant goes on into the next."""
        if edge.slots or edge.left.is_bend or edge.right.is_bend:
            return False
        run = self._runs.of[edge]
        left, right = self._rows.slope(edge.left, run), self._rows.slope(edge.right, run)
        if bool(left) == bool(right):
            return left == right != 0
        vertex = edge.right if left else edge.left
        onward = self._rows.slope(vertex, self._runs.meeting(vertex)[-1])
        if vertex.shape is Shape.DIAMOND:
            return run in self._scissors and onward == -(left or right)
        return vertex in self._runs.ladder_parent and onward == (left or right) and self._is_tip(edge, vertex)

    def _is_kinked(self, run: Run) -> bool:
        """Whether a scissors crossing could not close up, so that its track would turn on the diamond."""
        return any(
            self._columns[edge.right] - self._columns[edge.left]
            > self._rows.reach(edge.left, edge) + self._rows.reach(edge.right, edge)
            for edge in filter(self._is_flush, run.edges)
        )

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
                    strips.add((edge, "from"), (edge, "to"), [self._band(edge)], [])
        columns = spacing.solve()
        left, right = min(columns.values()), max(columns.values())
        for line in self._stack.at_margin:
            outer_side = (line.lefts[0], "to") if line.lefts else (line.rights[0], "from")
            columns[line] = columns[outer_side] = right if line.lefts else left
        return columns

    def _space_edge(self, edge: Edge, spacing: Spacing) -> None:
        ends = (edge.left, edge.right)
        arms = [self._rows.reach(vertex, edge) for vertex in ends]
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

    def _band(self, edge: Edge) -> Box:
        """The room around the slots of an edge. A dead end gets more, or it could seem to go on."""
        left, right = (_ARM if vertex.is_end else 0 for vertex in (edge.left, edge.right))
        return Box(-left, self._rows.of(edge) - PITCH / 2, right, self._rows.of(edge) + PITCH / 2)

    def _shapes(self, vertex: Vertex) -> Iterator[Box | Slant]:
        """The room that a vertex takes, with x counted from it."""
        if vertex.is_end:
            return
        if vertex in self._runs.through:
            yield Box.around((0, self._rows.of(self._runs.through[vertex].edges[0])), 2 * _ARM, 2 * LEVEL)
        if vertex.node and vertex.shape is Shape.POINT:
            yield Box.around(self._rows.label(vertex), text_width(vertex.node.name), LABEL_HEIGHT)
        for edge in vertex.lefts + vertex.rights:
            (_, start), *_, (reach, row) = self._rows.approach(vertex, edge)
            if self._runs.of[edge] not in self._rows.slim:
                yield Box.around((reach, row), CLEARANCE, 2 * LEVEL)
            top, bottom = sorted((start, row))
            if vertex.is_bend:
                yield Box(min(0, reach) - CLEARANCE, top, max(0, reach) + CLEARANCE, bottom)
            else:
                yield Slant(top, bottom, 0 if start < row else reach, 1 if reach * (row - start) > 0 else -1)
