"""A lock comes only with a route, and a route is accepted only if all of it can be had."""

from collections.abc import Iterator
from functools import cache

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import Term, every, since, some
from stavedlo.proof.ways import moved_with
from stavedlo.station.plan.layout import Leg


def claims(observer: Observer) -> Iterator[Claim]:
    for name in observer.layout.sections:
        yield never(
            f"{name} is locked, but not with the whole of a route that was asked for",
            {f"expect released {name}": observer.locked(name).rises},
            ~some(observer.taken[way] for way in observer.ways_through[name]),
        )
    is_sound = cache(lambda point: _is_sound(point, observer))
    for name, ways in observer.ways_from.items():
        accepted = {
            f"expect released {first}": some(observer.taken[way] for way in ways if way.sections[0] == first)
            for first in dict.fromkeys(way.sections[0] for way in ways)
        }
        conditions = {
            "is occupied": [observer.all_clear(way.to_be_clear) for way in ways],
            "has a point that stays the other way": [every(map(observer.is_meant, w.legs)) for w in ways],
            "has a faulty point": [every(is_sound(leg.point) for leg in way.legs) for way in ways],
        }
        for fault, met in conditions.items():
            # Ways over the same sections cannot be told apart, so it is enough for one of them.
            is_right = some(observer.taken[way] & holds for way, holds in zip(ways, met, strict=True))
            yield never(f"a route from {name} is accepted although it {fault}", accepted, ~is_right)


def _is_sound(point: str, observer: Observer) -> Term:
    """It is detected or on its way. Until its first throw, a point without feedback can be neither."""
    is_moving = observer.model.indication(point, "moving")
    is_detected = observer.detected[Leg(point, "+")] | observer.detected[Leg(point, "-")]
    if not observer.layout.points[point].has_motor:
        return is_detected
    # Coupled points go by the first of them, which the board takes to lie in plus until it has seen it.
    first = min(moved_with(point, observer.layout), key=list(observer.layout.points).index)
    in_minus = observer.model.indication(first, "lies_minus").was
    in_place = every(
        (observer.detected[leg.opposite] & in_minus) | (observer.detected[leg] & ~in_minus)
        for leg in observer.layout.points[first].legs_in("+")
    )
    group = observer.layout.points[point].legs_in("+")
    is_assumed = some(observer.model.input(leg.point, "assumed") for leg in group)
    is_known = observer.name(point, "was_in_place", since(in_place | is_moving))
    return is_detected | is_moving.was | (is_assumed & is_moving) | ~is_known.was
