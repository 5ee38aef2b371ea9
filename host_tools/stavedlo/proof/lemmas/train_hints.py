"""Why the trains are safe: what holds of each aspect, section, point and line, and at start-up."""

from collections import defaultdict
from itertools import product

from stavedlo.proof.lemmas.aspect_hints import AspectHints
from stavedlo.proof.lemmas.hints import Hints
from stavedlo.proof.lemmas.section_hints import SectionHints
from stavedlo.proof.stretches import stretch_from
from stavedlo.proof.terms import ALWAYS, NEVER, Term
from stavedlo.proof.trains.scene import Scene
from stavedlo.proof.trains.track import Course, Stage
from stavedlo.station.plan.layout import Leg, Line, Post


def about_trains(scene: Scene, hints: Hints) -> None:
    over: dict[Stage, dict[Course, Term]] = defaultdict(dict)
    for aspect in (AspectHints(aspect, scene, hints) for aspect in scene.courses):
        aspect.describe()
        for course, bit in aspect.offered.items():
            for stage in course.stages:
                over[stage][course] = bit
    needed: dict[Stage, Term] = {}
    for section, stages in scene.stages.items():
        own = {stage: over[stage] for stage in stages if stage in over}
        needed |= SectionHints(section, own, scene, hints).describe()
    for entry in scene.layout.fouling:
        _fouling(entry.leg, entry.fouls, needed, scene, hints)
        _fouling(entry.fouls, entry.leg, needed, scene, hints)
    for post in scene.layout.posts.values():
        _post(post, needed, scene, hints)
    for name, crossing in scene.layout.crossings.items():
        over_it = [
            needed.get(stage, NEVER) for section in crossing.sections for stage in scene.stages[section]
        ]
        for has_warned in hints.timer(name, "warning_time"):
            hints.never(~has_warned, *over_it)
    _start_up(scene, hints)
    for name in scene.has_left:
        _signal(name, scene, hints)
    for name in scene.layout.points:
        _point(name, scene, hints)
    for line in scene.layout.lines.values():
        _line(line, needed, scene, hints)
    faulty = [bit.was for name, bit in scene.named.items() if name.endswith(".is_faulty")]
    hints.never(~scene.named["@.has_a_faulty_detector"].was, *faulty)


def _start_up(scene: Scene, hints: Hints) -> None:
    ready = hints.bit("@", "ready")
    hints.never(~ALWAYS.was, *hints.at_work, ready, *(bit.was for bit in scene.lies.values()))
    under_way = [bit.was for bit in (*scene.held.values(), *scene.relies.values(), *scene.rolls.values())]
    hints.never(~scene.has_begun.was, *under_way, *(hints.bit(name, "entered") for name in scene.has_left))
    hints.never(~ready, *under_way)
    hints.never(~ALWAYS.was, scene.has_begun.was, *under_way)


def _signal(name: str, scene: Scene, hints: Hints) -> None:
    shown = [scene.shows((name, is_train)).was for is_train in (True, False)]
    permits, routed = hints.bit(name, "permits"), hints.bit(name, "routed")
    hints.hints.append((permits, *([] if routed is NEVER else [routed]), *(~each for each in shown)))
    hints.never(~permits, *shown)


def _point(name: str, scene: Scene, hints: Hints) -> None:
    """A filter keeps a point's detection only where its blades have stayed."""
    plus, minus = (scene.lies[Leg(name, position)].was for position in ("+", "-"))
    hints.hints.append((plus, minus))
    if scene.layout.points[name].point_filter:
        at_rest = (hints.bit(name, "detected"), ~hints.of(name, "moving"))
        in_minus = hints.of(name, "lies_minus")
        hints.hints += [(*at_rest, in_minus, ~minus), (*at_rest, ~in_minus, ~plus)]


def _fouling(leg: Leg, other: Leg, needed: dict[Stage, Term], scene: Scene, hints: Hints) -> None:
    """Nothing is on the other leg, or locked over it, while a movement needs this one."""
    section, beside = (scene.layout.points[each.point].section for each in (leg, other))
    there = [
        needed[stage] for stage in scene.stages[beside] if stage in needed and other in stage.passage.legs
    ]
    for rails, passage in scene.track.places[beside].items():
        if other in passage.legs and rails in scene.stands:
            there += [scene.stands[rails].was, scene.trails[rails].was]
    for stage in scene.stages[section]:
        if leg in stage.passage.legs:
            hints.never(needed.get(stage, NEVER), *there)
    ours, theirs = ([way for way in hints.observer.ways if each in way.legs] for each in (leg, other))
    hints.hints += product(hints.steps_for(section, ours), hints.steps_for(beside, theirs))


def _post(post: Post, needed: dict[Stage, Term], scene: Scene, hints: Hints) -> None:
    """No route leads into its area while it has control."""
    for is_active in (scene.model.output(post.name, "active").was, hints.bit(post.name, "handed_over")):
        for name in post.sections:
            hints.never(is_active, hints.bit(name, "locked"), *hints.steps[name])
            hints.never(is_active, *(needed.get(stage, NEVER) for stage in scene.stages[name]))


def _line(line: Line, needed: dict[Stage, Term], scene: Scene, hints: Hints) -> None:
    """It runs one way at a time."""
    inwards = set(stretch_from(line.end, scene.layout, past_block_signals=True).ends)
    inward, outward, grant = (hints.bit(line.name, fact) for fact in ("runs_in", "runs_out", "our_grant"))
    hints.never(outward, inward, grant)
    for section in line.sections:
        for stage in scene.stages[section]:
            is_leaving = stage.passage.moves[0].out in inwards
            against = (inward, grant, ~outward) if is_leaving else (outward, ~inward)
            hints.never(needed.get(stage, NEVER), *against)
    departures = [way for way in hints.observer.ways if way.line == line.name]
    for way in departures:
        hints.never(grant, *hints.steps_for(way.sections[-1], [way]))
    none_left = (~hints.bit(way.sections[-1], "run_over") for way in departures)
    hints.hints.append((hints.bit(line.name, "departure_reached"), *none_left))
