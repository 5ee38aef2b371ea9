"""Why a section is safe for trains: it is locked for what needs it, and nothing passes for a passage."""

from itertools import combinations

from stavedlo.proof.lemmas.hints import Hints
from stavedlo.proof.terms import ALWAYS, NEVER, Term
from stavedlo.proof.trains.scene import Scene
from stavedlo.proof.trains.track import Course, Stage
from stavedlo.proof.ways import Way


def is_sound(section: str | None, scene: Scene) -> Term:
    """Its detector has shown no false occupation."""
    is_faulty = scene.named.get(f"{section}.is_faulty")
    return ALWAYS if is_faulty is None else ~is_faulty.was


class SectionHints:
    def __init__(self, name: str, over: dict[Stage, dict[Course, Term]], scene: Scene, hints: Hints) -> None:
        """`over` has, for each of its stages, that each course over that is offered."""
        self._name, self._over, self._scene, self._hints = name, over, scene, hints
        standing = (scene.stands[rails] for rails in scene.track.places[name] if rails in scene.stands)
        self._stands = hints.any_of(f"{name}.any_stands", standing).was
        self._trails = [
            scene.trails[rails].was for rails in scene.track.places[name] if rails in scene.trails
        ]
        self._has_spots = any(each.detected and each.tail_time for each in scene.layout.sections.values())
        """A detector that sees only one spot lets a section count as left during a dropout."""
        self._signals = [
            signal for (signal, _), (course, *_) in scene.courses.items() if course.stages[0].section == name
        ]

    def describe(self) -> dict[Stage, Term]:
        """Returns, for each stage, that a movement needs it."""
        name, over, scene, hints = self._name, self._over, self._scene, self._hints
        held = hints.any_of(f"{name}.any_held", (scene.held[stage] for stage in over)).was
        needed = {}
        for stage, offered in over.items():
            label = f"{name}%{scene.stages[name].index(stage)}"
            expected = hints.any_of(f"{label}.expected", offered.values())
            needed[stage] = hints.any_of(f"{label}.needed", [expected, scene.held[stage]]).was
            ways = [course.way for course in offered]
            if not (stage.start and stage.ends == "shunting"):
                hints.never(expected.was, held)
            self._is_locked_for(stage, needed[stage], ways)
            self._is_untouched(stage, expected)
            if not stage.is_detected:
                self._is_left_in_turn(stage, needed[stage])
            elif not stage.start:
                self._is_not_reached(stage, label, list(offered))
            if stage.is_detected and is_sound(name, scene) is ALWAYS and not self._has_spots:
                hints.never(scene.held[stage].was, hints.bit(name, "left"))
        hints.hints += combinations(needed.values(), 2)
        self._shows_its_vehicles()
        return needed

    def _shows_its_vehicles(self) -> None:
        name, scene, hints = self._name, self._scene, self._hints
        for rails, passage in scene.track.places[name].items():
            for leg in passage.legs if rails in scene.stands else ():
                hints.never(scene.stands[rails].was, ~scene.lies[leg].was)
        vehicles = [self._stands, *(scene.under[stage].was for stage in self._over if stage.is_detected)]
        for trails in self._trails if hints.timer(name, "tail_time") else ():
            hints.hints += [(trails, *hints.timer(name, "tail_time")), (trails, ~hints.bit(name, "occupied"))]
        for vehicle in vehicles:
            hints.never(vehicle, ~hints.bit(name, "occupied"), ~hints.bit(name, "seen"))
        for timer in ("clear_delay", "passage_time"):
            hints.hints += [
                (vehicle, *hints.timer(name, timer)) for vehicle in vehicles if hints.timer(name, timer)
            ]

    def _is_locked_for(self, stage: Stage, needed: Term, ways: list[Way]) -> None:
        hints, bit = self._hints, self._hints.bit
        hints.never(needed, ~bit(self._name, "locked"))
        hints.never(needed, *hints.other_steps(self._name, ways))
        hints.never(needed, *(bit(signal, "routed") for signal in self._signals if signal != stage.start))
        if stage.start and stage.is_last:
            own = [route for way in ways for route in hints.routes_over(way)]
            hints.never(needed, *(route for route in hints.routes[stage.start] if route not in own))
        for leg in stage.passage.legs:
            hints.never(needed, ~self._scene.lies[leg].was, hints.of(leg.point, "moving"))
            if lock := self._scene.layout.points[leg.point].key_lock:
                for holder in (needed, *hints.steps_for(self._name, ways)):
                    hints.never(holder, bit(lock, "release"), hints.model.output(lock, "release").was)
        if stage.is_last:
            self._is_guarded_while_it_rolls(stage, ways)

    def _is_guarded_while_it_rolls(self, stage: Stage, ways: list[Way]) -> None:
        name, scene, hints, bit = self._name, self._scene, self._hints, self._hints.bit
        rolls, own = scene.rolls[stage].was, hints.steps_for(name, ways)
        same_way_in = (each for each in self._over if each.passage.way_in == stage.passage.way_in)
        alike = [course.way for each in same_way_in for course in self._over[each]]
        hints.never(rolls, *hints.other_steps(name, alike), ~self._stands)
        for sign in hints.timer(name, "standstill_time")[:1]:
            hints.never(sign, *(scene.held[other].was for other in scene.stages[name]))
        unnoticed = [rolls, *(~bit(hints.names[step], "still_running") for step in own)]
        if ALWAYS in unnoticed:
            return
        hints.hints.append((*unnoticed, *(~step for step in own)))
        behind = dict.fromkeys(other.section for other in scene.track.before[stage])
        if behind and all(other.is_detected for other in scene.track.before[stage]):
            hints.hints.append((*unnoticed, *(~bit(section, "occupied") for section in behind)))
        elif behind:
            steps = (step for section in behind for step in hints.steps_for(section, alike))
            hints.hints.append((*unnoticed, *(~step for step in steps)))
            for way in alike:
                signs = (~bit(way.start.name, "entered"), ~bit(way.start.name, "swamped"))
                hints.hints += [(*unnoticed, route, *signs) for route in hints.routes_over(way)]

    def _is_empty(self, bit: Term) -> None:
        name, hints = self._name, self._hints
        hints.never(bit, self._stands, *self._trails)
        signs = [hints.bit(name, fact) for fact in ("occupied", "seen", "shunted", "shunt_lost")]
        signs += [~each for timer in ("clear_delay", "tail_time") for each in hints.timer(name, timer)]
        hints.hints += [(bit, sign, is_sound(name, self._scene)) for sign in signs]

    def _is_untouched(self, stage: Stage, expected: Term) -> None:
        name, hints, bit = self._name, self._hints, self._hints.bit
        if stage.ends != "shunting":
            self._is_empty(expected.was)
        if not stage.start:
            hints.never(expected.was, bit(name, "holds_rear"))
            hints.never(expected.was, *([] if stage.ends == "shunting" else [bit(name, "run_over")]))

    def _is_left_in_turn(self, stage: Stage, needed: Term) -> None:
        """Track without a detector."""
        scene, hints, bit = self._scene, self._hints, self._hints.bit
        held, left = scene.held[stage].was, bit(self._name, "left")
        use = (scene.is_unseen.get(stage, NEVER), f"{self._name}.tail_time")
        hints.never(needed, hints.model.unfit_timers.get(use, NEVER))
        for other in scene.track.before[stage]:
            hints.never(scene.held[other].was, bit(self._name, "holds_rear"))
            if not other.is_detected:
                hints.hints.append((held, left, ~bit(other.section, "left"), bit(other.section, "locked")))
        for seen, is_seen in scene.still_seen[stage].items():
            hints.never(is_seen.was, left)
            behind = (scene.still_seen[other].get(seen) for other in scene.track.before[stage])
            if seen != stage and not (seen.is_detected and seen in scene.track.before[stage]):
                hints.hints.append((is_seen.was, *(~each.was for each in behind if each is not None)))

    def _is_not_reached(self, stage: Stage, label: str, courses: list[Course]) -> None:
        """What the head has not reached is empty, and is not next to be released."""
        scene, hints, bit = self._scene, self._hints, self._hints.bit
        ahead = hints.all_of(f"{label}.ahead", [scene.held[stage]], [scene.under[stage]]).was
        behind = (~scene.held[other].was for other in scene.track.before[stage])
        hints.hints.append((scene.held[stage].was if stage.is_last else ahead, *behind))
        hints.never(ahead, bit(self._name, "holds_rear"))
        if stage.ends == "shunting":
            return
        self._is_empty(ahead)
        if is_sound(self._name, scene) is ALWAYS:
            hints.never(ahead, bit(self._name, "run_over"))
            for course in (course for course in courses if hints.routes_over(course.way)):
                self._is_not_passed(ahead, course.stages[: course.stages.index(stage)], course.way, courses)

    def _is_not_passed(self, ahead: Term, behind: tuple[Stage, ...], way: Way, alike: list[Course]) -> None:
        """Nor is anything left, back to the last detector. The locks between tell which way that is."""
        hints, between = self._hints, list[Term]()
        for stage in reversed(behind):
            name = stage.section
            signs = [
                hints.bit(name, "left"),
                *hints.timer(name, "passage_time")[:1],
                ~hints.bit(name, "locked"),
            ]
            signs += hints.other_steps(name, [course.way for course in alike])
            hints.hints += [(ahead, *between, sign) for sign in signs]
            if stage.is_detected:
                break
            between += hints.steps_for(name, [way])
