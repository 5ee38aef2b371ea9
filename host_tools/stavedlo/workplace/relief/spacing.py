"""Places things along one axis, at least so far apart and otherwise as close as they are pulled.

This is the network simplex method, as layered graph drawing uses it. Every step keeps all the distances, so
on a huge station it may stop early and merely leave the drawing looser.
"""

from collections import defaultdict
from collections.abc import Hashable
from graphlib import TopologicalSorter

_EFFORT_MAX = 2_000_000
_ORIGIN = 0


class Spacing:
    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._distances: dict[tuple[int, int], int] = {}
        self._pulls: dict[int, int] = defaultdict(int)

    def add(self, thing: Hashable) -> int:
        return self._numbers.setdefault(thing, len(self._numbers) + 1)

    def apart(self, low: Hashable, high: Hashable, distance: int, pull: int = 0) -> None:
        """`high` lies at least `distance` beyond `low`, and each unit more costs `pull`. No cycles."""
        pair = self.add(low), self.add(high)
        self._distances[pair] = max(distance, self._distances.get(pair, distance))
        self._pulls[pair[0]] -= pull
        self._pulls[pair[1]] += pull

    def solve(self) -> dict[Hashable, int]:
        """The places, the least of which is 0."""
        from_origin = {(_ORIGIN, number): 0 for number in self._numbers.values()}
        tree = _Tree(len(self._numbers) + 1, from_origin | self._distances, self._pulls)
        tree.improve()
        least = min(tree.places[1:])
        return {thing: tree.places[number] - least for thing, number in self._numbers.items()}


class _Tree:
    """Each thing rests against its parent, so a subtree can slide as a whole away from its parent."""

    def __init__(self, count: int, distances: dict[tuple[int, int], int], pulls: dict[int, int]) -> None:
        self.places = [0] * count
        self._ahead: dict[int, list[dict[int, int]]] = {way: [{} for _ in range(count)] for way in (1, -1)}
        for (low, high), distance in distances.items():
            self._ahead[1][low][high] = self._ahead[-1][high][low] = distance
        self._parent = [_ORIGIN] * count
        self._children: list[set[int]] = [set() for _ in range(count)]
        self._free_way = [1] * count
        self._subtree_pull = [pulls[thing] for thing in range(count)]
        self._effort = 0

        order = list(TopologicalSorter(dict(enumerate(self._ahead[-1]))).static_order())[1:]
        for thing in order:
            rests = ((self.places[low] + distance, low) for low, distance in self._ahead[-1][thing].items())
            self.places[thing], self._parent[thing] = max(rests)
            self._children[self._parent[thing]].add(thing)
        for thing in reversed(order):
            self._subtree_pull[self._parent[thing]] += self._subtree_pull[thing]

    def improve(self) -> None:
        effort_before = -1
        while effort_before != self._effort:
            effort_before = self._effort
            for thing in range(len(self.places) - 1, _ORIGIN, -1):
                if self._free_way[thing] * self._subtree_pull[thing] < 0 and self._effort < _EFFORT_MAX:
                    self._slide(thing)

    def _slide(self, top: int) -> None:
        """Moves the subtree of `top` until one of it meets something else."""
        way, subtree = self._free_way[top], [top]
        for thing in subtree:
            subtree.extend(self._children[thing])
        inside = set(subtree)
        room, met, obstacle = min(
            (way * (self.places[other] - self.places[thing]) - distance, thing, other)
            for thing in subtree
            for other, distance in self._ahead[way][thing].items()
            if other not in inside
        )
        for thing in subtree:
            self.places[thing] += way * room
        self._effort += sum(len(self._ahead[way][thing]) + 1 for thing in subtree)
        self._rehang(top, met, obstacle, -way)

    def _rehang(self, top: int, thing: int, parent: int, way: int) -> None:
        """Hangs the subtree of `top` from `parent`, by `thing`."""
        whole = pull = self._subtree_pull[top]
        for ancestor, change in ((self._parent[top], -whole), (parent, whole)):
            while ancestor != _ORIGIN:
                self._subtree_pull[ancestor] += change
                ancestor = self._parent[ancestor]
                self._effort += 1
        while parent != top:
            old_parent, old_way, old_pull = (
                self._parent[thing],
                self._free_way[thing],
                self._subtree_pull[thing],
            )
            self._children[old_parent].remove(thing)
            self._children[parent].add(thing)
            self._parent[thing], self._free_way[thing], self._subtree_pull[thing] = parent, way, pull
            thing, parent, way, pull = old_parent, thing, -old_way, whole - old_pull
