"""Draws the trains of a counterexample, as the `show` lines of a scenario."""

from collections.abc import Callable, Iterator
from itertools import count

from stavedlo.proof.terms import Term
from stavedlo.proof.trains.scene import Scene
from stavedlo.proof.trains.track import Passage, Stage

Train = tuple[Passage, ...]
"""From its tail to its head."""


class Sketch:
    def __init__(self, scene: Scene, holds: Callable[[Term], bool]) -> None:
        """`holds` gives the value of a term in the present cycle."""
        self._scene, self._holds = scene, holds
        self._shown: dict[str, Train] = {}
        self._names = (f"T{number}" for number in count(1))

    def changes(self) -> list[str]:
        return self._show(list(self._trains()))

    def accident(self, text: str, section: str, beside: str | None) -> list[str]:
        """Whatever is let towards `section` is drawn as having got there."""
        trains = list(self._trains())
        for number, train in enumerate(trains):
            ahead = self._way_ahead(train[-1])
            if section in (sections := [passage.section for passage in ahead]):
                trains[number] = (train[-1], *ahead[: sections.index(section) + 1])[-2:]
        lines = self._show(trains, renamed=False)
        there = [
            name for name, train in self._shown.items() if any(p.section in (section, beside) for p in train)
        ]
        return [*lines, " ".join([f'show accident "{text}"', *there])]

    def _trains(self) -> Iterator[Train]:
        scene, holds = self._scene, self._holds
        covered = {stage: None for stage in scene.held if self._is_covered(stage)}
        for stage in covered:
            if not any(other in covered for other in scene.track.before[stage]):
                train = [stage]
                while onward := [s for s in scene.track.after[train[-1]] if s in covered and s not in train]:
                    train.append(onward[0])
                yield tuple(stage.passage for stage in train)
        drawn = {passage.rails: passage for train in self._shown.values() for passage in train}
        for rails, passage in (place for places in scene.track.places.values() for place in places.items()):
            if rails in scene.stands and holds(scene.stands[rails]):
                yield (drawn.get(rails, passage),)

    def _is_covered(self, stage: Stage) -> bool:
        """Track without detection is drawn as covered once the head can be there."""
        scene, holds = self._scene, self._holds
        if stage.is_detected:
            return holds(scene.under[stage])
        behind = [other for other in scene.track.before[stage] if holds(scene.held[other])]
        return holds(scene.held[stage]) and all(not s.is_detected or holds(scene.under[s]) for s in behind)

    def _way_ahead(self, head: Passage) -> list[Passage]:
        scene, holds = self._scene, self._holds
        for aspect, courses in scene.courses.items():
            for course in courses:
                passages, before = [stage.passage for stage in course.stages], scene.before(course.way.start)
                if not all(holds(scene.lies[leg]) for leg in course.way.legs):
                    continue
                if holds(scene.relies[aspect]) and before and head.rails in before[0]:
                    return passages
                if head in passages and all(
                    holds(scene.held[s]) for s in course.stages[passages.index(head) :]
                ):
                    return passages[passages.index(head) + 1 :]
        return []

    def _show(self, trains: list[Train], *, renamed: bool = True) -> list[str]:
        """A train keeps the name of the one that was on any of its sections."""
        before, self._shown = self._shown, {}
        for number, train in enumerate(trains):
            sections = {passage.section for passage in train}
            same = (
                n for n, was in before.items() if n not in self._shown and sections & {p.section for p in was}
            )
            name = (next(same, None) or next(self._names)) if renamed else list(before)[number]
            self._shown[name] = train
        lines = [f"show train {name} gone" for name in before if name not in self._shown]
        return lines + [
            _line(name, train) for name, train in self._shown.items() if train != before.get(name)
        ]


def _line(name: str, train: Train) -> str:
    sections = dict.fromkeys(passage.section for passage in train)
    legs = (str(leg) for passage in train for leg in passage.legs)
    heading = {"right": [">"], "left": ["<"]}.get(train[-1].moves[-1].out.side, [])
    return " ".join(["show train", name, *sections, *legs, *heading])
