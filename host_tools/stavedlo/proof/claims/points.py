"""No point moves under a lock, or under a vehicle without NS."""

from collections import defaultdict
from collections.abc import Iterator

from stavedlo.proof.claims.flank import Flanks
from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import Term, since, some
from stavedlo.proof.ways import Way, moved_with
from stavedlo.station.plan.layout import Leg

_LOCKS = {"locked": ("VC", "PC"), "emergency_locked": ("PN", "PP"), "post_locked": ("PST>",)}
"""Each with the commands that put it on and may throw the point as they do."""


def claims(observer: Observer) -> Iterator[Claim]:
    for name, point in observer.layout.points.items():
        release = observer.key_release(name)
        yield _emergency_lock(name, observer)
        if point.key_lock:
            is_locked = some(observer.model.indication(name, lock).was for lock in _LOCKS)
            yield never(
                f"the key of point {name} is released under a lock",
                release,
                is_locked & some(release.values()).rises,
            )
            ordered = since(observer.given("UK", point.key_lock), during=some(release.values()).was)
            yield never(f"the key of point {name} is released without UK", release, ~ordered)
        if point.key_lock and point.has_motor:
            to_minus = observer.on(name, "drive_minus")
            yield never(f"point {name} leaves plus against its lock", to_minus, ~some(release.values()))
        if point.has_motor:
            yield from _motor(name, observer)
    for (name, section), ways in reliance(observer).items():
        relied_on = some(observer.leads[way] for way in ways)
        yield never(
            f"point {name} is moved after a signal relied on it, while {section} is still locked",
            observer.drives(name),
            observer.name(name, f"relied_on {section}", since(relied_on, during=observer.locked(section))),
        )


def reliance(observer: Observer) -> dict[tuple[str, str], list[Way]]:
    """For a point, and the section that it lies in or guards: the ways that rely on it."""
    layout, found = observer.layout, defaultdict(list)
    for way in observer.ways:
        flanks = Flanks(way, layout)
        uses = [(leg.point, layout.points[leg.point].section) for leg in way.legs]
        for guard in flanks.guards:
            if guard.leg and not flanks.is_contested(guard.leg) and flanks.is_certain(guard):
                uses.append((guard.leg.point, guard.section))
        for point, section in uses:
            for name in moved_with(point, layout):
                found[name, section].append(way)
    return found


def _motor(name: str, observer: Observer) -> Iterator[Claim]:
    model, layout, drives = observer.model, observer.layout, observer.drives(name)
    is_moving, to_minus = model.indication(name, "moving"), model.indication(name, "lies_minus")
    astray = (model.output(name, "drive_plus") & to_minus) | (model.output(name, "drive_minus") & ~to_minus)
    yield never(f"point {name} is driven other than as the board shows", drives, astray | ~is_moving)

    # A route locks a point and throws it in one cycle. That throw may finish, but no other may start.
    is_locked = some(model.indication(name, lock).was for lock in _LOCKS)
    changes = {f"expect point {name} +": to_minus.rises, f"expect point {name} -": to_minus.falls}
    yield never(f"point {name} changes its position under a lock", changes, is_locked)
    rogue = observer.name(name, "rogue", since(is_locked & is_moving.rises, during=is_moving))
    yield never(f"point {name} is thrown under a lock", drives, rogue)

    for leg, drive in ((Leg(name, "+"), "drive_plus"), (Leg(name, "-"), "drive_minus")):
        ordered = since(_is_ordered(leg, observer), during=is_moving & observer.is_meant(leg))
        observer.name(name, f"ordered{leg.position}", ordered)
        yield never(f"point {name} is thrown to {leg.position} unasked", observer.on(name, drive), ~ordered)

    is_forced = since(observer.given_for_point(name, "NS+", "NS-"), during=is_moving)
    observer.name(name, "ns_given", is_forced)
    is_clear = observer.all_clear(layout.points[point].section for point in moved_with(name, layout))
    yield never(f"point {name} is driven while occupied, without NS", drives, ~is_clear & ~is_forced)


def _is_ordered(leg: Leg, observer: Observer) -> Term:
    """By a command of its own, by one that locks it, by AB, or by its switch at a post that has control."""
    model, legs = observer.model, observer.layout.legs_with(leg)
    by_hand = some(observer.given(verb + lies, point) for verb in ("S", "NS") for point, lies in legs)
    by_lock = some(
        some(map(observer.given, verbs)) & model.indication(leg.point, lock).rises
        for lock, verbs in _LOCKS.items()
    )
    by_ab = observer.had_any_ab & model.indication(leg.point, "locked").rises
    by_switch = some(
        model.output(post.name, "active") & model.input(point, "local_plus" if lies == "+" else "local_minus")
        for post in observer.layout.posts.values()
        for point, lies in legs
        if point in post.frees
    )
    return by_hand | by_lock | by_ab | by_switch


def _emergency_lock(name: str, observer: Observer) -> Claim:
    """The symptom is that it can be thrown again."""
    gone = {f"S+ {name}\nexpect reply REFUSED": observer.model.indication(name, "emergency_locked").falls}
    lifted = observer.given_for_point(name, "ZAV<") | observer.given("RNZ")
    return never(f"the emergency lock of point {name} goes without ZAV< or RNZ", gone, ~lifted)
