"""What the station file says of a real layout hides no more than it must: power districts and filters."""

from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import ALWAYS, NEVER, Term, since, some
from stavedlo.station.plan.layout import Leg, Point, Section

SETTLING_S = 1
WARNING_S = 0.5
"""A detector may fall this much sooner than its district's input."""


def claims(observer: Observer) -> Iterator[Claim]:
    layout = observer.layout
    is_live = {name: _is_live(name, observer) for name in layout.keys.power}
    for section in layout.sections.values():
        if section.detected:
            yield _occupation_counts(section, observer)
        if section.district:
            yield from _without_power(section, is_live[section.district], observer)
    for point in layout.points.values():
        section = layout.sections[point.section]
        is_quiet = observer.model.input(section.name, "clear") if section.detected else ALWAYS
        if point.has_motor and (section.district or section.occupy_filter):
            yield _throw_waits(point, is_quiet & is_live.get(section.district or "", ALWAYS), observer)
        if point.point_filter:
            yield from _bounce(point, observer)


def _is_live(district: str, observer: Observer) -> Term:
    powered = observer.model.input(district, "powered")
    return observer.model.has_lasted(powered, SETTLING_S, district, "settling_time")


def _is_within(seconds: float, element: str, name: str, observer: Observer) -> Term:
    """A timer of at most this time runs, and has not ended."""
    timer = observer.model.timers.get(f"{element}.{name}")
    if timer is None or timer.preset_ms >= seconds * 1000 + 10:
        return NEVER
    return timer.ran.source & ~timer.done


def _occupation_counts(section: Section, observer: Observer) -> Claim:
    name, is_new = section.name, ~observer.occupied(section.name).was | observer.reads_clear(section.name).was
    excused = _is_within(section.occupy_filter, name, "occupy_filter", observer)
    if section.district:
        excused |= _is_within(SETTLING_S, section.district, "settling_time", observer)
    return never(
        f"an occupation of {name} is taken for noise for too long",
        {f"expect colour {name} red": observer.reads_clear(name)},
        ~observer.model.input(name, "clear") & ~(is_new & excused),
    )


def _without_power(section: Section, is_live: Term, observer: Observer) -> Iterator[Claim]:
    name, model, locked = section.name, observer.model, observer.locked(section.name)
    yield never(
        f"a route is set over {name} without power", {f"expect released {name}": locked.rises}, ~is_live
    )
    by_nuz = since(observer.given("NUZ", name) & locked.was, during=locked.was)
    yield never(
        f"{name} is released without power", {f"expect locked {name}": locked.falls}, ~is_live & ~by_nuz
    )
    if section.detection == "KO":
        reads_clear = observer.reads_clear(name)
        yield never(
            f"{name} reads clear on the word of a detector that may have no power",
            {f"expect colour {name} red": reads_clear.rises},
            ~(is_live & model.input(name, "clear")) & ALWAYS.was,
        )
        yield never(
            f"{name} counts as clear before a power cut can have been reported",
            {f"expect colour {name} red": ~observer.occupied(name)},
            ~model.has_lasted(reads_clear, WARNING_S, name, "clear_delay"),
        )


def _throw_waits(point: Point, may_start: Term, observer: Observer) -> Claim:
    is_moving, drives = observer.model.indication(point.name, "moving"), observer.drives(point.name)
    is_forced = since(observer.given_for_point(point.name, "NS+", "NS-"), during=is_moving)
    return never(
        f"point {point.name} starts to move without power, or on an occupation that was taken for noise",
        drives,
        ~since(some(drives.values()), during=is_moving).was & ~may_start & ~is_forced,
    )


def _bounce(point: Point, observer: Observer) -> Iterator[Claim]:
    is_brief = _is_within(point.point_filter, point.name, "point_filter", observer)
    for leg in (Leg(point.name, "+"), Leg(point.name, "-")):
        detected = observer.detected[leg]
        yield never(
            f"point {point.name} counts as detected in {leg.position} for longer than its contact can bounce",
            {f"expect point {point.name} undetected": detected},
            ~observer.contacts(leg) & ~(detected.was & is_brief & ~observer.contacts(leg.opposite)),
        )
