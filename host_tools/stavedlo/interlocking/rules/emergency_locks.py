"""Emergency locks, by hand (ZAV>) or by an emergency route, until ZAV< or RNZ (TS 3/2008-Z 2.1).

They hold points and derailers, key locks, local control posts and the consent of lines.
"""

from collections import defaultdict

from stavedlo.interlocking.logic.bits import TRUE, Bit, any_of
from stavedlo.interlocking.rules.elements import Lockable, Machine, Post, Route, Station
from stavedlo.interlocking.rules.fouling import shunts_onto


def apply(station: Station) -> None:
    users: dict[Machine, list[Route]] = defaultdict(list)
    for route in station.routes:
        for machine in machines_held(route, station):
            users[machine].append(route)
    for machine in station.machines:
        is_asked = machine.asked["+"] | machine.asked["-"]
        lifted = _lock(machine, ~machine.moving.was, users[machine], station, is_asked)
        machine.upset.when(any_of([*(point.lost for point in machine.points), lifted, machine.failed.rises]))
    for lock in station.key_locks.values():
        _lock(lock, ~lock.released.was, [r for machine in lock.machines for r in users[machine]], station)
    for post in station.posts.values():
        routes = [route for route in station.routes if _is_endangered(route, post, station)]
        _lock(post, ~post.handed_over.was, routes, station)
    for line in station.lines.values():
        if line.entry.consent:
            _lock(line, TRUE, [route for route in station.routes if route.entry.line == line.name], station)


def machines_held(route: Route, station: Station) -> list[Machine]:
    held = (station.points[name].machine for name in route.entry.held)
    return [*station.machines_of([*route.entry.legs, *route.entry.flank]), *held]


def _is_endangered(route: Route, post: Post, station: Station) -> bool:
    """The post shunts on the route or within its gauge, or works one of its points."""
    freed = {station.points[name].machine for name in post.entry.frees}
    return (
        not set(post.entry.sections).isdisjoint(route.entry.sections)
        or not freed.isdisjoint(machines_held(route, station))
        or any(shunts_onto(post, hazard, station) for hazard in route.entry.hazards)
    )


def _lock(
    element: Lockable, is_at_rest: Bit, routes: list[Route], station: Station, is_asked: Bit | None = None
) -> Bit:
    """Returns the bit that says that ZAV< has lifted it. `is_asked` is a shorter way to say a route is."""
    by_hand, by_route, lifted = element.hand_lock, element.held_for_emergency_route, element.lock_lifted
    unremarkable = ~by_route.was & ~station.endangers[f"ZAV< {element.name}"]
    for name in (element.name, *element.aliases):
        by_hand.latch(on=station.command(f"ZAV> {name}", is_at_rest, ~by_hand.was), off=lifted)
        lifted.when(station.command(f"ZAV< {name}", element.emergency_locked.was, warns_unless=unremarkable))
    by_route.latch(
        on=station.emergency_accepted & (any_of(r.asked for r in routes) if is_asked is None else is_asked),
        off=lifted | ~any_of(route.emergency for route in routes),
    )
    element.emergency_locked.when(by_hand | by_route)
    return lifted
