"""Vehicles that have no authority: they stand, are lifted off, or come where no signal governs them."""

from stavedlo.proof.stretches import stretch_from
from stavedlo.proof.terms import NEVER, Term, every, some
from stavedlo.proof.trains.drivers import tail_is_past
from stavedlo.proof.trains.scene import Scene
from stavedlo.proof.trains.track import Passage, is_guarded


def stand(scene: Scene) -> None:
    for section in scene.vehicle:
        for number, (rails, passage) in enumerate(scene.track.places[section].items()):
            stands = scene.stands[rails]
            comes = scene.chance("appears", f"{section}%{number}") & scene.may_be_entered(section)
            worked = (leg for leg in passage.legs if scene.layout.points[leg.point].has_motor)
            is_put_down = (scene.is_first_cycle | ~scene.has_begun) & scene.lie(worked)
            scene.appears[rails].define(comes & (_from_a_line(section, scene) | _shunted(passage, scene)))
            scene.stays[rails].define(stands.was & ~scene.chance("goes", section))
            stages = [stage for stage in scene.stages[section] if stage.passage.rails == rails]
            is_left = some(scene.ends_here[stage] for stage in stages)
            scene.define(
                stands, some([comes & is_put_down, scene.appears[rails], scene.stays[rails], is_left])
            )
            if scene.layout.sections[section].tail_time:
                is_there = stands | some(scene.under[stage] for stage in stages)
                is_past = tail_is_past(section, ~scene.vehicle[section], scene)
                scene.define(scene.trails[rails], is_there | (scene.trails[rails].was & ~is_past))


def _shunted(passage: Passage, scene: Scene) -> Term:
    """Under local control, anything may run anywhere in the area that the points allow."""
    model, posts = scene.model, scene.layout.posts.values()
    is_local = some(
        model.output(post.name, "active").was for post in posts if passage.section in post.sections
    )
    is_still = every(~some(scene.observer.drives(leg.point).values()).was for leg in passage.legs)
    return is_local & scene.lay(passage.legs) & is_still if is_local is not NEVER else NEVER


def _from_a_line(section: str, scene: Scene) -> Term:
    """A train comes in as far as the first signal that it must obey."""
    line, model = scene.layout.line_at.get(section), scene.model
    if line is None or section not in (inwards := stretch_from(line.end, scene.layout).sections):
        return NEVER
    if not is_guarded(line, scene.layout):
        return ~_is_needed(section, scene)
    is_given = model.output(line.name, "our_grant").was
    if place := inwards.index(section):
        return is_given & some(scene.stands[rails].was for rails in scene.track.places[inwards[place - 1]])
    return is_given & (model.output(line.name, "our_clear") | model.output(line.name, "our_block")).was


def _is_needed(section: str, scene: Scene) -> Term:
    """Without consent, the two stations agree by telephone that nothing comes against a departure."""
    expected = (
        scene.relies[aspect].was & scene.lay(course.way.legs)
        for aspect, courses in scene.courses.items()
        for course in courses
        if any(stage.section == section for stage in course.stages)
    )
    return some([*(scene.held[stage].was for stage in scene.stages[section]), *expected])
