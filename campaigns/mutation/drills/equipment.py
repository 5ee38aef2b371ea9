"""Drills for points, axle counters and local control posts."""

from collections.abc import Iterator
from itertools import permutations

from campaigns.mutation.drills.script import (
    CLEARING,
    CONFIRMED,
    FRESH,
    OK,
    REFUSED,
    THROW,
    Script,
    driven,
    lies,
    throw,
)
from stavedlo.proof.ways import moved_with
from stavedlo.station.plan.layout import Layout, Leg, Post


def scripts(layout: Layout) -> Iterator[Script]:
    motors = [name for name, point in layout.points.items() if not point.key_lock]
    for leg in (leg for name in motors for leg in (Leg(name, "+"), Leg(name, "-"))):
        yield from (drill(leg, layout) for drill in (_throwing, _under_a_vehicle, _without_detection))
    for first, second in permutations(motors, 2):
        if second not in moved_with(first, layout) and layout.keys.timing.point_stagger >= 0.2:
            yield _one_after_another(first, second, layout)
    yield from (_counter(name) for name, section in layout.sections.items() if section.detection == "PCN")
    yield from map(_post, layout.posts.values())


def _throwing(leg: Leg, layout: Layout) -> Script:
    name, drive, away = leg.point, driven(leg), f"{throw(leg.opposite)}; {THROW}"
    arrived = "; ".join(lies(Leg(moved, leg.position)) for moved in moved_with(name, layout))
    yield f"{away}; ZAV> {name}; {OK}; ZAV> {name}; {REFUSED}"
    yield f"{throw(leg)}; {REFUSED}; N{throw(leg)}; {REFUSED}"
    yield f"ZAV< {name}; {CONFIRMED}; {throw(leg)}; {OK}; {drive} on; ZAV> {name}; {REFUSED}"
    yield f"{THROW}; {arrived}; {drive} off"
    # It is not thrown to where it lies or is going, but may be turned back on its way.
    yield f"{throw(leg.opposite)}; wait 0.5; {throw(leg)}; {drive} on; {THROW}; {arrived}"
    yield f"restart; wait 2; START; {CONFIRMED}; {arrived}; {away}"
    yield f"{lies(leg.opposite)}; {throw(leg)}; {THROW}"
    yield f"scan {throw(leg)}; {drive} off; scan {throw(leg.opposite)}; {driven(leg.opposite)} on"


def _under_a_vehicle(leg: Leg, layout: Layout) -> Script:
    section, drive = layout.points[leg.point].section, driven(leg)
    if layout.sections[section].detected:
        yield f"{throw(leg.opposite)}; {THROW}; occupy {section}; {throw(leg)}; {REFUSED}"
        yield f"N{throw(leg)}; {CONFIRMED}; wait 1; {drive} on; {THROW}; {lies(leg)}"
        # NS covers one throw only.
        yield f"vacate {section}; {CLEARING}; {throw(leg.opposite)}; {THROW}; fail {leg.point}; {throw(leg)}"
        yield f"occupy {section}; {drive} off; vacate {section}; {CLEARING}; {drive} on"


def _without_detection(leg: Leg, layout: Layout) -> Script:
    name, drive = leg.point, driven(leg)
    timed_out = f"wait {layout.keys.timing.point_timeout - 1}; {drive} on; wait 2; {drive} off"
    yield f"fail {name}; {throw(leg)}; {timed_out}; {throw(leg)}"
    yield f"{timed_out}; mend {name}; {lies(leg)}; {FRESH}"
    # Cranked by hand, it is taken to lie where it is found.
    yield f"{throw(leg.opposite)}; {THROW}"
    for moved in moved_with(name, layout):
        for contact, position in (("plus", "+"), ("minus", "-")):
            yield f"input {moved}.{contact} {'on' if position == leg.position else 'off'}"
    yield f"{lies(leg)}; {drive} off; {driven(leg.opposite)} off"


def _one_after_another(first: str, second: str, layout: Layout) -> Script:
    drive, stagger = driven(Leg(second, "-")), layout.keys.timing.point_stagger
    yield f"scan S- {first}; scan S- {second}; wait {stagger - 0.2:.1f}; {drive} off; wait 0.1; {drive} on"
    # One whose turn comes under a vehicle is given up.
    section = layout.points[second].section
    if layout.sections[section].detected and section != layout.points[first].section:
        yield f"{FRESH}; scan S- {first}; scan S- {second}; scan {section}.clear=off; scan {section}.clear=on"
        yield f"{THROW}; {drive} off"


def _counter(section: str) -> Script:
    pulse = f"expect output {section}.reset"
    yield f"ZSKU {section}; {REFUSED}"
    for _ in range(2):
        yield f"occupy {section}; ZSKU {section}; {CONFIRMED}; {pulse} on; wait 0.2; {pulse} on"
        yield f"wait 2; {pulse} off; expect colour {section} grey"


def _post(post: Post) -> Script:
    name, active = post.name, f"expect output {post.name}.active"
    given = f"PST> {name}; {OK}; wait 5; {active} on"
    yield f"{active} off; PST< {name}; {REFUSED}; {given}; PST> {name}; {REFUSED}"
    yield from (f"expect colour {section} blue" for section in post.sections)
    for leg in post.holds:
        yield f"{lies(leg)}; {throw(leg.opposite)}; {REFUSED}"
        yield f"fail {leg.point}; {active} off; mend {leg.point}; {active} on"
    for leg in (leg for point in post.frees for leg in (Leg(point, "-"), Leg(point, "+"))):
        switch = f"input {leg.point}.local_{'plus' if leg.position == '+' else 'minus'}"
        yield f"{throw(leg)}; {REFUSED}; {switch} on; {THROW}; {lies(leg)}; {switch} off"
    yield f"PST< {name}; {OK}; {active} off"
    for section in post.sections:
        yield f"{FRESH}; {given}; occupy {section}; PST< {name}; {REFUSED}; {active} on"
        yield f"NPST {name}; {CONFIRMED}; {active} off"
    for leg in post.holds:
        yield f"{FRESH}; {throw(leg.opposite)}; {THROW}; ZAV> {leg.point}; PST> {name}; {REFUSED}"
        yield f"{FRESH}; fail {leg.point}; PST> {name}; {REFUSED}"
