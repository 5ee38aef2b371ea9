"""Decides which leg of each point is drawn straight, and joins the edges into horizontal runs."""

import math
import re
from dataclasses import dataclass, field
from graphlib import TopologicalSorter

from stavedlo.station.plan.layout import End, Kind, Node, Position, other
from stavedlo.workplace.relief.graph import Edge, Graph, Shape, Vertex


@dataclass(eq=False)
class Run:
    """Edges that lie on one horizontal line, from left to right."""

    edges: list[Edge] = field(default_factory=list)

    @property
    def track_number(self) -> float:
        """Of its first section that has one, such as 3 for 3K."""
        names = (slot.node.name for edge in self.edges for slot in edge.slots if slot.node.kind is Kind.TRACK)
        return next((int(found[0]) for name in names if (found := re.match("[0-9]+", name))), math.inf)


class Runs:
    """The runs of one connected piece. At a vertex, one run may pass through, and others start or end."""

    def __init__(self, graph: Graph, vertices: list[Vertex]) -> None:
        self.graph = graph
        before = {vertex: [edge.left for edge in vertex.lefts] for vertex in vertices}
        self.vertices = list(TopologicalSorter(before).static_order())
        self.ladder_parent: dict[Vertex, Vertex] = {}
        """The point on whose slanting leg the tip of a point lies."""
        self.of: dict[Edge, Run] = {}
        self.through: dict[Vertex, Run] = {}
        self.starting: dict[Vertex, list[Run]] = {vertex: [] for vertex in vertices}
        self.ending: dict[Vertex, list[Run]] = {vertex: [] for vertex in vertices}

        self._slanting: dict[Vertex, list[Edge]] = {}
        # Each ladder is followed from its foot, and diamonds come after the points around them.
        in_order = [vertex for vertex in self.vertices if vertex.legs_side > 0]
        in_order += [vertex for vertex in self.vertices[::-1] if vertex.legs_side < 0]
        in_order += [vertex for vertex in self.vertices if vertex.legs_side == 0]
        for vertex in in_order:
            self._slanting[vertex] = self._choose_slanting(vertex)
        for vertex in self.vertices:
            self._join(vertex)

    def meeting(self, vertex: Vertex) -> list[Run]:
        """The run that passes through comes first."""
        passing = [self.through[vertex]] if vertex in self.through else []
        return passing + self.ending[vertex] + self.starting[vertex]

    def _join(self, vertex: Vertex) -> None:
        for edge in vertex.lefts:
            if edge in self._slanting[vertex]:
                self.ending[vertex].append(self.of[edge])
            else:
                self.through[vertex] = self.of[edge]
        for edge in vertex.rights:
            if edge in self._slanting[vertex]:
                self.starting[vertex].append(Run())
            self.of[edge] = (
                self.starting[vertex][-1] if edge in self._slanting[vertex] else self.through[vertex]
            )
            self.of[edge].edges.append(edge)

    def _choose_slanting(self, vertex: Vertex) -> list[Edge]:
        """The edges whose runs start or end at the vertex."""
        if vertex.node and vertex.shape is Shape.POINT:
            return [self.graph.edge_at[End(vertex.node, other(self._straight_leg(vertex, vertex.node)))]]
        if vertex.node and vertex.shape is Shape.DIAMOND:
            tracks = [
                [self.graph.edge_at[End(node, side)] for side in ("left", "right")]
                for node in (self.graph.layout.across[vertex.node], vertex.node)
            ]
            return max(tracks, key=lambda edges: sum(self._arrives_slanting(edge, vertex) for edge in edges))
        return [] if vertex.shape is Shape.SEAM else vertex.lefts + vertex.rights

    def _arrives_slanting(self, edge: Edge, vertex: Vertex) -> bool:
        beyond = edge.beyond(vertex)
        return not edge.slots and beyond.shape is Shape.POINT and edge in self._slanting.get(beyond, [])

    def _straight_leg(self, vertex: Vertex, point: Node) -> Position:
        """Plus, except on a ladder. There the tracks leave in the order of their numbers."""
        tip = self.graph.edge_at[End(point, "tip")]
        if self._arrives_slanting(tip, vertex):
            self.ladder_parent[vertex] = tip.beyond(vertex)
        positions: tuple[Position, ...] = ("+", "-")
        for position in positions:
            if point.name + position in self.graph.layout.keys.relief.straight:
                return position
        if vertex not in self.ladder_parent:
            return "+"
        legs = {position: self.graph.edge_at[End(point, position)] for position in positions}
        return min(legs, key=lambda position: (not legs[position].slots, Run([legs[position]]).track_number))
