"""Points, derailers and the halves of slips, and which of them move together."""

from dataclasses import replace

from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import did_you_mean
from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.keys import DerailerKeys, StationKeys
from stavedlo.station.plan.layout import Leg, Point


def points_of(keys: StationKeys, document: Document) -> dict[str, Point]:
    points: dict[str, Point] = {}
    couplings: list[tuple[str, str, KeyPath]] = []
    for name, own in keys.points.items():
        points[name] = replace(_movable(name, own), speed=own.speed, plus_speed=own.plus_speed)
        couplings += [(name, own.coupled, ("points", name, "coupled"))] if own.coupled else []
    for name, derailer in keys.derailers.items():
        points[name] = replace(_movable(name, derailer), is_derailer=True)
        couplings += [(name, derailer.coupled, ("derailers", name, "coupled"))] if derailer.coupled else []
    for name, slip in keys.slips.items():
        points |= {name + half: Point(name + half, slip.section, slip.speed, slip=name) for half in "ab"}
        couplings += [(name + half, to, ("slips", name, "coupled")) for half, to in slip.coupled.items()]

    for name, point in points.items():
        given = keys.slips[point.slip] if point.slip else (keys.points | keys.derailers)[name]
        bounce = keys.timing.point_filter if given.point_filter is None else given.point_filter
        points[name] = replace(point, point_filter=bounce * point.has_motor)

    for name, to, path in couplings:
        partner = Leg(to[:-1], "-") if to.endswith("-") else Leg(to.removesuffix("+"), "+")
        if fault := _fault(points[name], partner, points):
            document.complain(path, *fault)
        else:
            together = dict.fromkeys(
                [*points[name].legs_in("+"), *points[partner.point].legs_in(partner.position)]
            )
            for leg in together:
                others = [
                    other if leg.position == "+" else other.opposite for other in together if other != leg
                ]
                points[leg.point] = replace(points[leg.point], partners=tuple(others))
    return points


def _movable(name: str, own: DerailerKeys) -> Point:
    return Point(name, own.section, key_lock=own.key_lock, has_motor=own.motor or not own.key_lock)


def _fault(point: Point, partner: Leg, points: dict[str, Point]) -> tuple[str, str] | None:
    name, other = point.name, points.get(partner.point)
    if other is None:
        return f"there is no point '{partner.point}'", did_you_mean(partner.point, points)
    if other is point:
        return f"{name} cannot be coupled to {name}", "Name the other point"
    if partner.opposite in point.partners:
        return f"{name} and {other.name} are coupled both alike and opposite", "Keep one"
    if (other.key_lock, other.has_motor) != (point.key_lock, point.has_motor):
        return f"{name} and {other.name} differ in key_lock or motor", "Give both the same"
    if point.key_lock and partner.position == "-":
        return f"{point.key_lock} cannot hold both {name} and {other.name} in plus", "Couple them alike"
    return None
