"""Points and detectors: how they follow the outputs and the trains, and how they may fail."""

from collections.abc import Iterator

from stavedlo.proof.claims.described import WARNING_S
from stavedlo.proof.terms import NEVER, Term, constant, every, some
from stavedlo.proof.trains.scene import Scene
from stavedlo.station.plan.layout import Leg, Point

FAULTS = ("contact_fails", "dropout", "ghost")
"""The chances by which equipment fails."""
_CONTACTS = {"+": "plus", "-": "minus"}


def equip(scene: Scene) -> None:
    for point in scene.layout.points.values():
        _motor(point, scene) if point.has_motor else _hand_point(point, scene)
    ghosts = dict(_ghosts(scene))
    for section in scene.vehicle:
        _detector(section, ghosts.get(section, NEVER), scene)


def is_driven_away(leg: Leg, scene: Scene) -> Term:
    return scene.model.output(leg.point, f"drive_{_CONTACTS[leg.opposite.position]}")


def _motor(point: Point, scene: Scene) -> None:
    """The blades move only while driven, as slowly as they like. Their detection may be lost at any time."""
    moves, in_minus = scene.chance("blades", point.name), scene.chance("starts_minus", point.name)
    for leg in (Leg(point.name, "+"), Leg(point.name, "-")):
        lay, opposite = scene.lies[leg].was, leg.opposite
        at_first = scene.is_first_cycle & (in_minus if leg.position == "-" else ~in_minus)
        stays = lay & ~(moves & is_driven_away(leg, scene).was)
        arrives = every([moves, is_driven_away(opposite, scene).was, ~lay, ~scene.lies[opposite].was])
        scene.define(scene.lies[leg], at_first | stays | arrives)
        is_detected = scene.lies[leg] & ~scene.chance("contact_fails", point.name)
        scene.model.connect(point.name, _CONTACTS[leg.position], is_detected)


def _hand_point(point: Point, scene: Scene) -> None:
    """With its key out it may lie anyhow, so it counts as lying neither way."""
    lock = point.key_lock or ""
    in_plus, is_turned = scene.bit(lock, "key_in_lock"), scene.chance("key", lock)
    is_released = scene.model.output(lock, "release").was | scene.is_first_cycle
    is_in = in_plus.was | scene.is_first_cycle
    scene.define(in_plus, (is_in & ~(is_released & is_turned)) | (~is_in & is_turned))
    scene.lies[Leg(point.name, "+")] = in_plus
    scene.model.connect(lock, "key_in", in_plus & ~scene.chance("contact_fails", lock))


def _ghosts(scene: Scene) -> Iterator[tuple[str, Term]]:
    """The first detector to show a false occupation may do so again and again. No other ever does."""
    is_taken = (is_any_faulty := scene.bit("@", "has_a_faulty_detector")).was | ~scene.has_begun
    every_ghost = []
    trusted = scene.track.trusted_detectors()
    for section in (name for name in scene.vehicle if name not in trusted):
        is_faulty, haunts = scene.bit(section, "is_faulty"), scene.chance("ghost", section)
        scene.define(is_faulty, is_faulty.was | (haunts & ~is_taken))
        is_taken |= haunts
        every_ghost.append(haunts)
        yield section, is_faulty & haunts
    scene.define(is_any_faulty, is_any_faulty.was | (scene.has_begun & some(every_ghost)))


def _detector(section: str, ghost: Term, scene: Scene) -> None:
    """It sees a vehicle come. It may then lose it again and again, each time for less than clear_delay.

    A track circuit also loses it without power, a little before that is reported, and until it has settled.
    """
    model, entry = scene.model, scene.layout.sections[section]
    needs_power = entry.district and entry.detection == "KO"
    seconds = max(scene.observer.timing.clear_delay, WARNING_S if needs_power else 0)
    beside = sorted(name for name in scene.track.neighbours(section) if not scene.is_detected(name))
    timers = [(section, "clear_delay"), *((name, "passage_time") for name in (section, *beside))]
    is_too_long = some(
        model.had_lasted(scene.observer.reads_clear(section), seconds, *timer) for timer in timers
    )
    is_dead = ~scene.is_live(section) if needs_power else NEVER
    may_drop_out = ((constant(seconds) & ~is_too_long) | is_dead) & scene.was_occupied(section)
    is_seen = scene.vehicle[section] & ~(may_drop_out & scene.chance("dropout", section))
    noise = scene.chance("noise", section) & ~scene.outlasts_the_filter(section)
    model.connect(section, "clear", ~is_seen & ~ghost & ~noise)
