"""When a driver relies on a signal, and passes it."""

from collections.abc import Iterator
from typing import NamedTuple

from stavedlo.proof.stretches import stretch_from
from stavedlo.proof.terms import ALWAYS, NEVER, Term, constant, every, since, some
from stavedlo.proof.trains.scene import Aspect, Scene
from stavedlo.proof.trains.track import Course
from stavedlo.station.plan.layout import Signal


class Before(NamedTuple):
    """A vehicle in the section before a signal. Without detection there, there may always be one."""

    now: Term = ALWAYS
    was: Term = ALWAYS
    remains: Term = ALWAYS
    """The one that was there still is."""


def before(signal: Signal, scene: Scene) -> Before:
    if (found := scene.before(signal)) is None:
        return Before()
    places, stages = found
    marks = [*(scene.stands[rails] for rails in places), *(scene.under[stage] for stage in stages)]
    running = (scene.under[stage].was & ~scene.tail_leaves[stage] for stage in stages)
    remains = some([*(scene.stays[rails] for rails in places), *running])
    return Before(some(marks), some(mark.was for mark in marks), remains)


def drive(scene: Scene) -> None:
    for name in scene.has_left:
        signal, aspects = scene.layout.signals[name], [(name, True), (name, False)]
        aspects = [aspect for aspect in aspects if aspect in scene.courses]
        waiting = before(signal, scene)
        is_blind = not scene.courses[aspects[0]][0].stages[0].is_detected
        firsts = (course.stages[0] for aspect in aspects for course in scene.courses[aspect])
        unseen = (scene.held[stage].was for stage in firsts)
        is_under_way = some([*(scene.relies[aspect].was for aspect in aspects), *unseen])
        leaves = constant(is_blind) & waiting.was & ~waiting.remains
        if waiting.remains is ALWAYS:
            # Without a detector before the signal either, the time runs from the first one after it.
            leaves = some(scene.passes[course] for aspect in aspects for course in scene.courses[aspect])
        has_left = scene.has_left[name]
        scene.define(has_left, constant(is_blind) & is_under_way & (leaves | has_left.was))
        for aspect in aspects:
            _driver(aspect, waiting, has_left if is_blind and waiting.remains is not ALWAYS else NEVER, scene)


def _driver(aspect: Aspect, waiting: Before, has_left: Term, scene: Scene) -> None:
    (name, _), relies, courses = aspect, scene.relies[aspect], scene.courses[aspect]
    is_coming = relies.was & ~_has_stopped(aspect, scene)
    for course in courses:
        goes = is_coming & scene.chance("passes", name) & scene.lay(course.way.legs)
        scene.passes[course].define(goes & _can_be_seen_to_pass(course, waiting, has_left, scene))
    passes, shown = some(scene.passes[course] for course in courses), scene.shows(aspect)
    is_used = scene.bit(name, f"used{aspect[1]:d}")
    scene.define(is_used, shown & (passes | is_used.was))

    is_near = waiting.now | some(_further_back(aspect, scene))
    is_lifted_off = waiting.was & ~waiting.remains
    goes_on = is_coming & ~passes & ((is_near & ~is_lifted_off) | has_left)
    is_his = waiting.now | ~_is_meant_for_another(aspect, scene)
    scene.define(relies, goes_on | every([shown, is_near, is_his, ~is_used, scene.has_begun]))


def _is_meant_for_another(aspect: Aspect, scene: Scene) -> Term:
    """A vehicle has only just gone from before the signal, and its course would show nothing more of it."""
    if all(len(course.stages) > 1 for course in scene.courses[aspect]):
        return NEVER
    section = scene.layout.section_beyond(scene.layout.signals[aspect[0]].behind)
    return scene.observer.occupied(section) & ~scene.named.get(f"{section}.is_faulty", NEVER)


def _can_be_seen_to_pass(course: Course, waiting: Before, has_left: Term, scene: Scene) -> Term:
    """Until a detector shows it, a movement past the signal counts as one that relies on it."""
    first = next((stage for stage in course.stages if stage.is_detected), None)
    if first is None:
        return NEVER
    shows = waiting.remains | has_left
    if first.is_last:
        # Among wagons it shows only by leaving the track before the signal.
        occupied, before = scene.observer.occupied, scene.layout.section_beyond(course.way.start.behind)
        is_missed = has_left & ~occupied(before).was
        if first is course.stages[0]:
            is_missed = waiting.was & ~waiting.remains
        is_hidden = occupied(first.section).was
        shows = (~is_hidden & shows) | (is_hidden & is_missed)
    return shows & scene.may_be_entered(first.section)


def _has_stopped(aspect: Aspect, scene: Scene) -> Term:
    """The time of RC is over, the RBC reports the train held, or it has stayed on track without detection."""
    (name, is_train), model, timing = aspect, scene.model, scene.observer.timing
    seconds, timer = (timing.train_cancel, "train") if is_train else (timing.shunt_cancel, "shunt")
    causes = [model.had_lasted(~scene.shows(aspect), seconds, name, f"{timer}_cancel_time")]
    if is_train:
        typed = some(scene.observer.given("RBC", name, word) for word in ("STOPPED", "STOPPING"))
        causes.append(typed | model.input(name, "rbc_held").rises)
    first = scene.courses[aspect][0].stages[0]
    if not first.is_detected and scene.before(scene.layout.signals[name]):
        causes.append(tail_is_past(first.section, scene.has_left[name], scene))
    return some(causes)


def tail_is_past(section: str, has_gone_on: Term, scene: Scene) -> Term:
    seconds = scene.layout.sections[section].tail_time
    if not seconds:
        return has_gone_on.was
    return scene.model.had_lasted(has_gone_on, seconds, section, "tail_time")


def _further_back(aspect: Aspect, scene: Scene) -> Iterator[Term]:
    """A train in the signal's approach area, beyond the section before it, is heading for it."""
    (name, is_train), layout = aspect, scene.layout
    signal = layout.signals[name]
    if not is_train:
        return
    for line in (line for line in layout.lines.values() if stretch_from(line.end, layout).end_signal == name):
        for section, counts in _in_area(signal, stretch_from(line.end, layout).sections[::-1], scene):
            yield counts & some(scene.stands.get(rails, NEVER) for rails in scene.track.places[section])
    for course in scene.passes:
        if not (course.way.is_train and course.way.end_signal == name):
            continue
        previous, stages = course.way.start, course.stages[::-1]
        # A block signal's area is the block before it.
        behind = None if signal.is_block else layout.section_beyond(previous.behind)
        area = dict(_in_area(signal, [*(stage.section for stage in stages), *filter(None, [behind])], scene))
        on_the_way = some(area.get(stage.section, NEVER) & scene.under.get(stage, NEVER) for stage in stages)
        beyond = (
            area.get(behind or "", NEVER) & scene.shows((previous.name, True)) & before(previous, scene).now
        )
        yield scene.lie(course.way.legs) & ((on_the_way & scene.held[stages[0]]) | beyond)


def _in_area(signal: Signal, sections: list[str], scene: Scene) -> Iterator[tuple[str, Term]]:
    """Of `sections`, the nearest first: those from which a driver can know of it, each with when."""
    keys, metres = signal.keys, 0.0
    for section in sections:
        if section not in (sections if keys.approach is None else keys.approach):
            return
        if keys.approach is None and keys.approach_length and metres >= keys.approach_length:
            return
        metres += scene.layout.sections[section].length or keys.approach_length or 0
        in_sight = keys.sighting is None or section in keys.sighting
        yield section, ALWAYS if in_sight else _may_have_etcs(signal.name, scene)


def _may_have_etcs(signal: str, scene: Scene) -> Term:
    reported = scene.bit(signal, "no_train")
    scene.define(reported, since(scene.observer.given("RBC", signal, "NOTRAIN")))
    return ~reported & ~scene.model.input(signal, "rbc_no_train")
