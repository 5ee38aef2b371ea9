"""Where random runs should make things happen, so that their trains get somewhere."""

from stavedlo.proof.terms import Chance, Term, some
from stavedlo.proof.trains.drivers import before
from stavedlo.proof.trains.scene import Scene
from stavedlo_board.names import fold

Lures = dict[Chance | str, Term]
"""When a chance should be likelier; or, by a signal's name, a route from it."""


def lures(scene: Scene) -> Lures:
    found: Lures = {fold(name): before(scene.layout.signals[name], scene).now for name in scene.has_left}
    for (kind, element), chance in scene.chances.items():
        if kind == "goes":
            beside = (stage for name in scene.track.neighbours(element) for stage in scene.stages[name])
            signals = [name for name in scene.has_left if _stands_after(element, name, scene)]
            unseen = (
                scene.relies[aspect]
                for aspect, (course, *_) in scene.courses.items()
                if aspect[0] in signals and (course.stages[0].is_last or not course.stages[0].is_detected)
            )
            found[chance] = some(
                [*(scene.held[stage] for stage in beside if stage.start in signals), *unseen]
            )
        elif kind == "ghost":
            names = (element, *scene.track.neighbours(element))
            found[chance] = scene.observer.locked(element) | some(
                scene.held[s] for n in names for s in scene.stages[n]
            )
        elif kind == "appears":
            found[chance] = ~scene.has_begun
    return found


def _stands_after(section: str, signal: str, scene: Scene) -> bool:
    return scene.layout.section_beyond(scene.layout.signals[signal].behind) == section
