"""A movement past its signal: its head runs on, its tail follows, and it may halt for good anywhere.

Each stretch from one signal to the next is a movement of its own. So a train may also part at any signal.
"""

from collections import defaultdict

from stavedlo.proof.terms import ALWAYS, NEVER, Later, Term, every, some
from stavedlo.proof.trains.drivers import before, tail_is_past
from stavedlo.proof.trains.scene import Scene
from stavedlo.proof.trains.track import Stage


def move(scene: Scene) -> None:
    _Movements(scene).define()


class _Movements:
    def __init__(self, scene: Scene) -> None:
        self._scene, self._track = scene, scene.track
        self._held = {stage: bit.was for stage, bit in scene.held.items()}
        self._under = {stage: bit.was for stage, bit in scene.under.items()}
        self._granted: dict[Stage, list[Term]] = defaultdict(list)
        self._last_seen: dict[Stage, dict[tuple[Stage, ...], None]] = defaultdict(dict)
        """The stages from the last detected one up to, but without, this one."""
        for course, passes in scene.passes.items():
            link: tuple[Stage, ...] = ()
            for stage in course.stages:
                self._granted[stage].append(passes)
                if link:
                    self._last_seen[stage][link] = None
                link = (stage,) if stage.is_detected else (*link, stage) if link else ()
        self._halts = {stage: Later() for stage in self._held}
        self._arrivals: dict[Stage, Term] = {}
        self._leaves = {stage: scene.tail_leaves.get(stage, Later()) for stage in self._held}

    def define(self) -> None:
        for stage in self._held:
            self._stage(stage)
        for section, stages in self._scene.stages.items():
            self._come_to_rest(section, [stage for stage in stages if stage.is_last])

    def _stage(self, stage: Stage) -> None:
        scene, track, held = self._scene, self._track, self._held[stage]
        is_hindmost = held & ~some(self._held[other] for other in track.before[stage])
        halts = self._halts[stage]
        if stage.is_detected or stage.is_last:
            is_foremost = held & ~some(self._held[other] for other in track.after[stage])
            halts.define(is_foremost & scene.chance("halts", stage.section))
        else:
            # What stays where no detector sees it is not covered, so it goes as soon as its head has halted.
            halts.define(
                held & ~some(self._held[other] & ~self._halts[other] for other in track.after[stage])
            )
        self._leaves[stage].define(NEVER if stage.is_last else is_hindmost & self._tail_may_leave(stage))
        goes_on = (held & ~halts & ~self._leaves[stage]) | some(self._granted[stage])
        arrives = goes_on & self._is_wholly_in(stage) if stage.is_last else NEVER
        scene.define(scene.held[stage], goes_on & ~arrives)
        if stage.is_last:
            arrives = self._arrivals[stage] = arrives & self._can_have_come(stage)
        if stage.is_detected:
            scene.ends_here[stage].define(arrives | (halts & self._under[stage]))
            if not stage.start:
                scene.define(
                    scene.under[stage], scene.held[stage] & (self._under[stage] | self._enters(stage))
                )

    def _can_have_come(self, stage: Stage) -> Term:
        """One that no detector could show when its tail_time is over has stayed where there is none."""
        scene = self._scene
        if not stage.is_detected or all(other.is_detected for other in self._track.before[stage]):
            return ALWAYS
        return scene.may_be_entered(stage.section) | scene.was_occupied(stage.section)

    def _enters(self, stage: Stage) -> Term:
        """The head may, once it has come so far. It has, when the tail has left all behind."""
        scene = self._scene
        is_far_off = some(
            every(self._held[other] for other in link) & ~self._under[link[0]]
            for link in self._last_seen[stage]
        )
        may = (
            self._held[stage]
            & ~is_far_off
            & scene.chance("runs", stage.section)
            & scene.may_be_entered(stage.section)
        )
        return may | some(self._leaves[other] for other in self._track.before[stage])

    def _tail_may_leave(self, stage: Stage) -> Term:
        scene = self._scene
        chance: Term = scene.chance("clears", stage.section)
        if stage.is_detected:
            ahead = some(self._under.get(other, self._held[other]) for other in self._track.after[stage])
            return self._under[stage] & ahead & chance
        chance &= every(scene.may_be_entered(other.section) for other in self._track.after[stage])
        scene.is_unseen[stage] = self._has_left_detection(stage)
        return chance | tail_is_past(stage.section, scene.is_unseen[stage], scene)

    def _has_left_detection(self, stage: Stage) -> Term:
        """The last detector before it no longer has its movement. The next one may be there already."""
        scene, granted = self._scene, defaultdict[Stage, list[Term]](list)
        courses = [course for course in scene.passes if stage in course.stages]
        for course in courses:
            behind = course.stages[: course.stages.index(stage)]
            seen = next((other for other in reversed(behind) if other.is_detected), course.stages[0])
            granted[seen].append(scene.passes[course])
        waits = ~scene.has_left[stage.start] if stage.start and courses else ALWAYS
        for number, (seen, passes) in enumerate(granted.items()):
            name = f"{stage.section}%{scene.stages[stage.section].index(stage)}"
            bit = scene.still_seen[stage][seen] = scene.bit(name, f"still_seen{number}")
            scene.define(bit, every([some(passes) | bit.was, scene.held[seen], scene.held[stage], waits]))
        is_coming = some(
            scene.relies[stage.start, course.way.is_train] & scene.lie(course.way.legs) & waits
            for course in courses
            if stage.start
        )
        return ~some([*scene.still_seen[stage].values(), is_coming])

    def _is_wholly_in(self, stage: Stage) -> Term:
        scene, behind = self._scene, self._track.before[stage]
        if behind:
            is_left = every(~self._held[other] | self._leaves[other] for other in behind)
            return is_left & self._held[stage]
        assert stage.start
        remains = before(scene.layout.signals[stage.start], scene).remains
        return (
            ALWAYS
            if remains is ALWAYS
            else ~remains | (self._held[stage] & scene.chance("clears", stage.section))
        )

    def _come_to_rest(self, section: str, stages: list[Stage]) -> None:
        scene, seconds = self._scene, self._scene.observer.timing.standstill
        none_arrives = ~some(self._arrivals[stage] for stage in stages)
        is_at_rest = scene.model.had_lasted(none_arrives, seconds, section, "standstill_time")
        for stage in (stage for stage in stages if seconds and stage.ends != "a departure"):
            rolls, is_there = scene.rolls[stage], scene.stands.get(stage.passage.rails, ALWAYS)
            scene.define(rolls, self._arrivals[stage] | (rolls.was & is_there & ~is_at_rest))
