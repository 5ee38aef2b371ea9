"""Why the trains are safe: what a movement needs is locked for it, and nothing passes for its passage."""

from collections import defaultdict
from itertools import combinations, product

from stavedlo.proof.lemmas.hints import Hints
from stavedlo.proof.stretches import stretch_from
from stavedlo.proof.terms import ALWAYS, NEVER, Term
from stavedlo.proof.trains.scene import Aspect, Scene
from stavedlo.proof.trains.track import Course, Stage
from stavedlo.proof.ways import Way
from stavedlo.station.plan.layout import Leg, Line


def about_trains(scene: Scene, hints: Hints) -> None:
    offered = {
        course: bit for aspect in scene.courses for course, bit in _aspect(aspect, scene, hints).items()
    }
    over: dict[Stage, dict[Course, Term]] = defaultdict(dict)
    for course, bit in offered.items():
        for stage in course.stages:
            over[stage][course] = bit
    for section, stages in scene.stages.items():
        _Section(section, scene, hints).describe({stage: over[stage] for stage in stages if stage in over})
    hints.never(
        ~ALWAYS.was, *hints.at_work, hints.bit("@", "ready"), *(bit.was for bit in scene.lies.values())
    )
    under_way = [bit.was for bit in (*scene.held.values(), *scene.relies.values(), *scene.rolls.values())]
    hints.never(~scene.has_begun.was, *under_way, *(hints.bit(name, "entered") for name in scene.has_left))
    hints.never(~hints.bit("@", "ready"), *under_way)
    for name in scene.has_left:
        shown = [scene.shows((name, is_train)).was for is_train in (True, False)]
        permits, routed = hints.bit(name, "permits"), hints.bit(name, "routed")
        hints.hints.append((permits, *([] if routed is NEVER else [routed]), *(~each for each in shown)))
        hints.never(~permits, *shown)
    hints.hints += [
        (scene.lies[Leg(name, "+")].was, scene.lies[Leg(name, "-")].was) for name in scene.layout.points
    ]
    for course in offered:
        # What is past a signal that still has its route has entered that, or been taken for a fault.
        signal = course.way.start.name
        unnoticed = (~hints.bit(signal, "entered"), ~hints.bit(signal, "swamped"))
        for route, stage in product(hints.routes_over(course.way), course.stages):
            if not all(each.is_detected for each in course.stages) and not stage.start:
                hints.hints.append((route, scene.held[stage].was, *unnoticed))
            if not all(each.is_detected for each in course.stages):
                hints.hints.append((route, scene.held[stage].was, unnoticed[0], hints.bit(signal, "called")))
        first, *others = (~_is_sound(stage.section, scene) for stage in course.stages)
        others.append(~_is_sound(scene.layout.section_beyond(course.way.start.behind) or "", scene))
        hints.never(first, *(other for other in others if other is not first))
    for line in scene.layout.lines.values():
        _line(line, scene, hints)
    faulty = [bit.was for name, bit in scene.named.items() if name.endswith(".is_faulty")]
    hints.never(~scene.named["@.has_a_faulty_detector"].was, *faulty)


def _line(line: Line, scene: Scene, hints: Hints) -> None:
    """It runs one way at a time."""
    inwards = set(stretch_from(line.end, scene.layout, past_block_signals=True).ends)
    inward, outward, grant = (hints.bit(line.name, fact) for fact in ("runs_in", "runs_out", "our_grant"))
    hints.never(outward, inward, grant)
    for section in line.sections:
        for stage in scene.stages[section]:
            is_leaving = stage.passage.moves[0].out in inwards
            needed = hints.summaries.get(
                f"{section}%{scene.stages[section].index(stage)}.needed", scene.held[stage]
            )
            hints.never(needed.was, *((inward, grant, ~outward) if is_leaving else (outward, ~inward)))
    for way in (way for way in hints.observer.ways if way.line == line.name):
        hints.never(grant, *hints.steps_for(way.sections[-1], [way]))


def _is_sound(section: str, scene: Scene) -> Term:
    is_faulty = scene.named.get(f"{section}.is_faulty")
    return ALWAYS if is_faulty is None else ~is_faulty.was


def _aspect(aspect: Aspect, scene: Scene, hints: Hints) -> dict[Course, Term]:
    """For each course: a driver relies on it, or may begin to."""
    (name, is_train), bit, courses = aspect, hints.bit, scene.courses[aspect]
    relies, shown, used = scene.relies[aspect], scene.shows(aspect), scene.bit(name, f"used{is_train:d}")
    inviting = hints.all_of(f"{name}.inviting{is_train:d}", [shown], [used])
    offers = hints.any_of(f"{name}.offers{is_train:d}", [relies, inviting])
    offered = {
        course: hints.all_of(
            f"{name}.offered{is_train:d}_{n}", [offers, *map(scene.lies.__getitem__, course.way.legs)]
        )
        for n, course in enumerate(courses)
    }
    for course, each in offered.items():
        own = hints.routes_over(course.way)
        hints.never(each.was, *(route for route in hints.routes[name] if route not in own))
    hints.hints.append((offers.was, *(~each.was for each in offered.values())))
    hints.never(offers.was, ~bit(name, "routed"))
    hints.never(relies.was, ~bit(name, "approach_occupied"), used.was)
    hints.never(used.was, ~shown.was)
    own = [route for course in courses for route in hints.routes_over(course.way)]
    hints.never(shown.was, *(route for route in hints.routes[name] if route not in own))
    first = courses[0].stages[0].section
    for course, each in offered.items():
        passed = course.stages if is_train else course.stages[:-1]
        is_sure = len({stage.section for stage in passed if stage.is_detected}) > 1
        leaving = (bit(first, "left"), *hints.timer(first, "passage_time")[:1])
        hints.never(
            each.was, *(leaving if is_sure else [bit(first, "holds_rear")] * (len(course.stages) > 1))
        )
    if name not in scene.layout.entry_signals and (waiting := scene.before(scene.layout.signals[name])):
        marks = [
            *(scene.stands[rails] for rails in waiting[0]),
            *(scene.under[stage] for stage in waiting[1]),
        ]
        marks += [] if courses[0].stages[0].is_detected else [scene.has_left[name]]
        is_far_off = (relies.was, *(~mark.was for mark in marks))
        section = scene.layout.section_beyond(scene.layout.signals[name].behind) or ""
        unseen = (stage for course in courses for stage in course.stages[:1] if not stage.is_detected)
        hints.hints += [(scene.held[stage].was, *is_far_off[1:]) for stage in unseen]
        hints.hints.append((*is_far_off, bit(name, "entered")))
        hints.hints.append((*is_far_off, bit(section, "occupied"), _is_sound(section, scene)))
    beyond = scene.layout.section_beyond
    behind = beyond(scene.layout.signals[name].behind)
    for other in scene.layout.signals.values():
        if (beyond(other.behind), beyond(other.ahead)) == (first, behind):
            hints.never(offers.was, bit(other.name, "reversing"))
    for stage in dict.fromkeys(stage for course in courses for stage in course.stages):
        if stage.start:
            hints.hints.append((scene.held[stage].was, ~bit(name, "entered"), ~bit(name, "swamped")))
    signs = (bit(name, "entered"), bit(first, "run_over"), bit(first, "holds_rear"))
    hints.hints += [(offers.was, sign, _is_sound(first, scene)) for sign in signs]
    return offered


class _Section:
    def __init__(self, name: str, scene: Scene, hints: Hints) -> None:
        self._name, self._scene, self._hints = name, scene, hints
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

    def describe(self, over: dict[Stage, dict[Course, Term]]) -> None:
        name, scene, hints = self._name, self._scene, self._hints
        held = hints.any_of(f"{name}.any_held", (scene.held[stage] for stage in over)).was
        needed = []
        for stage, offered in over.items():
            label = f"{name}%{scene.stages[name].index(stage)}"
            expected = hints.any_of(f"{label}.expected", offered.values())
            needed.append(hints.any_of(f"{label}.needed", [expected, scene.held[stage]]).was)
            if not (stage.start and stage.ends == "shunting"):
                hints.never(expected.was, held)
            self._is_locked_for(stage, needed[-1], [course.way for course in offered])
            self._is_untouched(stage, expected)
            self._is_followed(stage, label)
        hints.hints += combinations(needed, 2)
        for rails, passage in scene.track.places[name].items():
            for leg in passage.legs if rails in scene.stands else ():
                hints.never(scene.stands[rails].was, ~scene.lies[leg].was)
        vehicles = [self._stands, *(scene.under[stage].was for stage in over if stage.is_detected)]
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
            hints.never(needed, ~self._scene.lies[leg].was, bit(leg.point, "moving"))
        if stage.is_last:
            self._is_guarded_while_it_rolls(stage, ways)

    def _is_guarded_while_it_rolls(self, stage: Stage, ways: list[Way]) -> None:
        name, scene, hints, bit = self._name, self._scene, self._hints, self._hints.bit
        rolls, own = scene.rolls[stage].was, hints.steps_for(name, ways)
        alike = (c.way for c in scene.passes if any(other.passage.way_in == stage.passage.way_in for other in c.stages))
        hints.never(rolls, *hints.other_steps(name, alike), ~self._stands)
        unnoticed = [rolls, *(~bit(hints.names[step], "still_running") for step in own)]
        hints.hints.append((*unnoticed, *(~step for step in own)))
        behind = dict.fromkeys(other.section for other in scene.track.before[stage])
        if behind and all(other.is_detected for other in scene.track.before[stage]):
            hints.hints.append((*unnoticed, *(~bit(section, "occupied") for section in behind)))
        for sign in hints.timer(name, "standstill_time")[:1]:
            hints.never(sign, *(scene.held[other].was for other in scene.stages[name]))

    def _is_empty(self, bit: Term) -> None:
        name, hints = self._name, self._hints
        hints.never(bit, self._stands, *self._trails)
        signs = [hints.bit(name, fact) for fact in ("occupied", "seen", "shunted", "shunt_lost")]
        signs += [~each for timer in ("clear_delay", "tail_time") for each in hints.timer(name, timer)]
        hints.hints += [(bit, sign, _is_sound(name, self._scene)) for sign in signs]

    def _is_untouched(self, stage: Stage, expected: Term) -> None:
        name, hints, bit = self._name, self._hints, self._hints.bit
        if stage.ends != "shunting":
            self._is_empty(expected.was)
        if not stage.start:
            hints.never(expected.was, bit(name, "holds_rear"))
            hints.never(expected.was, *([] if stage.ends == "shunting" else [bit(name, "run_over")]))

    def _is_followed(self, stage: Stage, label: str) -> None:
        """What the head has not reached is not next to be released."""
        scene, hints = self._scene, self._hints
        held, left = scene.held[stage].was, hints.bit(self._name, "left")
        if stage.start and not stage.is_detected:
            hints.hints.append((held, left, ~scene.has_left[stage.start].was))
        for other in scene.track.before[stage]:
            if not stage.is_detected:
                hints.never(scene.held[other].was, hints.bit(self._name, "holds_rear"))
                hints.hints.append(
                    (
                        held,
                        left,
                        *(
                            [scene.held[other].was]
                            if other.is_detected
                            else [~hints.bit(other.section, "left"), hints.bit(other.section, "locked")]
                        ),
                    )
                )
        if stage.is_detected and _is_sound(self._name, scene) is ALWAYS and not self._has_spots:
            hints.never(held, left)
        if stage.is_detected and not stage.start:
            ahead = hints.all_of(f"{label}.ahead", [scene.held[stage]], [scene.under[stage]]).was
            hints.never(ahead, hints.bit(self._name, "holds_rear"))
            if stage.ends != "shunting":
                self._is_empty(ahead)
                if _is_sound(self._name, scene) is ALWAYS:
                    hints.never(ahead, hints.bit(self._name, "run_over"))
                    for other in scene.track.before[stage]:
                        leaving = hints.timer(other.section, "passage_time")[:1]
                        hints.never(ahead, hints.bit(other.section, "left"), *leaving)
            behind = (~scene.held[other].was for other in scene.track.before[stage])
            hints.hints.append((scene.held[stage].was if stage.is_last else ahead, *behind))
