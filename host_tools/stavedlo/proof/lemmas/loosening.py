"""State bits that a part of the proof does not need. Letting them take any value keeps guesses to the point.

If a claim does need one, that attempt fails, and the next is made with the image as it is.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from stavedlo.proof.terms import NEVER, Term
from stavedlo.proof.trains.scene import Scene
from stavedlo.proof.ways import moved_with

Topic = Literal["trains", "locks", "rules"]


class Loose(NamedTuple):
    fact: str
    usually: bool | None
    """Its value in most random runs, so that they get somewhere. None for either."""


_POINTS = "driving known failed supply_busy supply_pause timeout"
_RESTRICTIONS = "swamped approach_lapsed train_stands for_train after_call_on block_fault"
_BY_HAND = (
    "forced hand_lock emergency_locked emergency_route_lock emergency_over_plus emergency_over_minus claimed"
)
_RELEASE = "holds_rear left passage_time nuz_time train_cancel_time shunt_cancel_time etcs_delay"
_NOT_NEEDED: dict[Topic, str] = {
    "trains": f"{_POINTS} {_RESTRICTIONS} faulty unsound approach_held counting etcs_delay",
    "locks": f"{_POINTS} {_RESTRICTIONS} {_BY_HAND} unsound still_running standstill_time "
    "shunted shunt_lost reset reset_time",
    "rules": f"driving supply_busy supply_pause timeout {_RESTRICTIONS} {_RELEASE} unsound still_running "
    "standstill_time approach_held approach_occupied counting cancelling run_over reversing "
    "reversing_over_gap departure_reached out_of_sight being_reset reset_time",
}


def loosened(scene: Scene, topic: Topic) -> dict[Term, Loose]:
    model, facts = scene.model, set(_NOT_NEEDED[topic].split())
    usual: dict[str, bool | None] = {"driving": True, "known": True}
    usual |= dict.fromkeys(_RELEASE.split() if topic == "rules" else ())
    bits: list[tuple[str, Term]] = [(name, state.source.was) for name, state in model.states.items()]
    bits += [
        (name, bit.was) for name, timer in model.timers.items() for bit in (timer.ran.source, timer.done)
    ]
    needed = set(_needed_here(scene, topic))
    bits = [(name, bit) for name, bit in bits if name not in needed]
    kinds = ((name.rpartition(".")[2], bit) for name, bit in bits if bit is not NEVER)
    # Where two names are one bit, it is needed if either is.
    found = {bit: (fact, fact in facts) for fact, bit in sorted(kinds, key=lambda pair: pair[0] not in facts)}
    return {bit: Loose(fact, usual.get(fact, False)) for bit, (fact, is_loose) in found.items() if is_loose}


def _needed_here(scene: Scene, topic: Topic) -> Iterator[str]:
    """Bits of a kind that is not needed, at the places where they are."""
    sections = scene.layout.sections
    if topic == "trains":
        # It keeps RC from a movement that no detector on its way would show.
        for course in scene.passes:
            if not (course.stages[:-1] and all(stage.is_detected for stage in course.stages[:-1])):
                yield f"{course.way.start.name}.swamped"
    elif topic == "rules":
        for point in scene.layout.points.values():
            if sections[point.section].district or sections[point.section].occupy_filter:
                yield from (f"{name}.driving" for name in moved_with(point.name, scene.layout))
