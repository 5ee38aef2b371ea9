"""The layout as a graph whose edges all run from left to right. Where the track turns back, it gets bends."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from enum import Enum, auto

from stavedlo.station.plan.layout import End, Kind, Layout, Node
from stavedlo.workplace.relief.slots import Slot, slots_of
from stavedlo.workplace.relief.stretches import Stretch, facing_right, far_end, stretches_of

# Weighing the places to open an oval takes a pass over the graph for each.
_OPENING_EFFORT = 2000


class Shape(Enum):
    POINT = auto()
    DIAMOND = auto()
    LINE = auto()
    BUFFER = auto()
    LOOP_BEND = auto()  # The one bend of a reversing loop.
    OVAL_BEND = auto()
    SEAM = auto()  # Where an oval without points begins and ends.


@dataclass(eq=False)
class Vertex:
    shape: Shape
    node: Node | None = None
    lefts: list["Edge"] = field(default_factory=list)
    rights: list["Edge"] = field(default_factory=list)

    @property
    def is_end(self) -> bool:
        return self.shape in (Shape.LINE, Shape.BUFFER)

    @property
    def legs_side(self) -> int:
        """1 for a point whose legs lie to the right, -1 to the left, and 0 for a diamond."""
        return len(self.rights) - len(self.lefts)

    @property
    def is_bend(self) -> bool:
        return self.shape in (Shape.LOOP_BEND, Shape.OVAL_BEND)


@dataclass(eq=False)
class Edge:
    left: Vertex
    right: Vertex
    slots: list[Slot]
    """From left to right."""

    def beyond(self, vertex: Vertex) -> Vertex:
        return self.right if vertex is self.left else self.left

    @property
    def width(self) -> int:
        return sum(slot.width for slot in self.slots)


class Graph:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.courses: dict[Stretch, list[tuple[Edge, bool]]] = {}
        """The edges of each stretch from its start, and whether it runs along each to the right."""
        self.edge_at: dict[End, Edge] = {}
        self.far_sides: set[Edge] = set()
        """The edges on which ovals run back."""
        self.vertex_of: dict[Node, Vertex] = {}

        stretches = stretches_of(layout)
        self._faces_right = facing_right(stretches)
        slots = slots_of(layout, stretches)
        for stretch in stretches:
            self._add_vertices(stretch)
        opened = _openings({each: arc for each in stretches if (arc := self._arc(each))})
        for stretch in stretches:
            course = self.courses[stretch] = self._course(stretch, slots[stretch], stretch in opened)
            self.edge_at[stretch.start], self.edge_at[stretch.finish] = course[0][0], course[-1][0]

    def parts(self) -> list[list[Vertex]]:
        """The vertices of each connected piece of the layout."""
        parts, seen = [], set()
        for first in self.vertex_of.values():
            if first not in seen:
                parts.append([first])
                seen.add(first)
                for vertex in parts[-1]:
                    for edge in vertex.lefts + vertex.rights:
                        if edge.beyond(vertex) not in seen:
                            seen.add(edge.beyond(vertex))
                            parts[-1].append(edge.beyond(vertex))
        return parts

    def _add_vertices(self, stretch: Stretch) -> None:
        seam = Vertex(Shape.SEAM)
        for node in (stretch.start.node, stretch.finish.node):
            if node not in self.vertex_of:
                vertex = seam if stretch.is_ring else Vertex(Shape[node.kind.name], node)
                self.vertex_of[node] = self.vertex_of[self.layout.across.get(node, node)] = vertex

    def _arc(self, stretch: Stretch) -> tuple[Vertex, Vertex] | None:
        """Its left and right vertex, unless it turns back."""
        start, finish = self.vertex_of[stretch.start.node], self.vertex_of[stretch.finish.node]
        if self._faces_right[stretch.start] == self._faces_right[stretch.finish]:
            return None
        return (start, finish) if self._faces_right[stretch.start] else (finish, start)

    def _course(self, stretch: Stretch, slots: list[Slot], opened: bool) -> list[tuple[Edge, bool]]:
        if opened:
            bends, shares = (
                [Vertex(Shape.OVAL_BEND), Vertex(Shape.OVAL_BEND)],
                self._oval_shares(stretch, slots),
            )
        elif self._arc(stretch):
            bends, shares = [], [slots]
        else:
            bends, shares = [Vertex(Shape.LOOP_BEND)], [slots[: len(slots) // 2], slots[len(slots) // 2 :]]
        stops = [self.vertex_of[stretch.start.node], *bends, self.vertex_of[stretch.finish.node]]
        course, rightwards = [], self._faces_right[stretch.start]
        for here, there, share in zip(stops, stops[1:], shares, strict=False):
            edge = Edge(here, there, share) if rightwards else Edge(there, here, share[::-1])
            edge.left.rights.append(edge)
            edge.right.lefts.append(edge)
            course.append((edge, rightwards))
            rightwards = not rightwards
        if opened:
            self.far_sides.add(course[1][0])
        return course

    def _oval_shares(self, stretch: Stretch, slots: list[Slot]) -> list[list[Slot]]:
        """What goes before, on and after the far side. Entry signals stay with their station."""
        if stretch.is_ring:
            return [slots[: len(slots) // 2], slots[len(slots) // 2 :], []]

        def up_to_entry(ends: list[End], outwards: list[Slot]) -> int:
            signals = [end for end in ends if end.node.kind is Kind.SIGNAL]
            signals = [end for end in signals if self.layout.signals[end.node.name].stops_trains]
            inwards = [end for end in signals if self.layout.signal_opposing(end)]
            # A station track that begins right at the point stays too, with both its exit signals.
            is_station_track = len(signals) > 2 and inwards[:1] == ends[:1] and signals[1] not in inwards
            last = signals[1:2] if is_station_track else inwards[:1]
            counts = {slot.node: count for count, slot in enumerate(outwards, 1)}
            return counts[last[0].node] if last else 0

        first = up_to_entry(list(stretch.inline), slots)
        last = len(slots) - up_to_entry([far_end(end) for end in reversed(stretch.inline)], slots[::-1])
        if not any(slot.node.kind is Kind.TRACK for slot in slots[first:last]):
            first, last = 0, len(slots)
        return [slots[:first], slots[first:last], slots[last:]]


Arcs = dict[Stretch, tuple[Vertex, Vertex]]


def _openings(arcs: Arcs) -> set[Stretch]:
    """The stretches on which ovals run back: few, then long, then written late."""
    opened = set()
    while arcs := _on_cycles(arcs):
        cycle = sorted(_a_cycle(arcs), key=lambda stretch: (-len(stretch.inline), -_written(stretch)))
        candidates = [stretch for stretch in cycle[: _OPENING_EFFORT // len(arcs)] if stretch.inline]
        best = min(candidates, key=lambda stretch: _cycles_without(stretch, arcs), default=cycle[0])
        opened.add(best)
        del arcs[best]
    return opened


def _written(stretch: Stretch) -> int:
    return max(end.node.track for end in stretch.ends)


def _on_cycles(arcs: Arcs) -> Arcs:
    """What is left when all that leads nowhere, or comes from nowhere, is taken away."""
    arcs = dict(arcs)
    touching = defaultdict(list)
    for stretch, arc in arcs.items():
        for vertex in arc:
            touching[vertex].append(stretch)
    leaving, arriving = (Counter(arc[side] for arc in arcs.values()) for side in (0, 1))
    doubtful = list(touching)
    for vertex in doubtful:
        if not (leaving[vertex] and arriving[vertex]):
            for left, right in (arcs.pop(stretch) for stretch in touching[vertex] if stretch in arcs):
                leaving[left] -= 1
                arriving[right] -= 1
                doubtful += (left, right)
    return arcs


def _a_cycle(arcs: Arcs) -> list[Stretch]:
    onward = {left: stretch for stretch, (left, _) in arcs.items()}
    trail: dict[Vertex, int] = {}
    vertex = next(iter(onward))
    while vertex not in trail:
        trail[vertex] = len(trail)
        vertex = arcs[onward[vertex]][1]
    return [onward[each] for each in list(trail)[trail[vertex] :]]


def _cycles_without(stretch: Stretch, arcs: Arcs) -> int:
    rest = _on_cycles({other: arc for other, arc in arcs.items() if other is not stretch})
    return len(rest) - len({left for left, _ in rest.values()}) + bool(rest)
