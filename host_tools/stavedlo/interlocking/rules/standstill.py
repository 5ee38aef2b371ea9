"""A route is released as its movement arrives, but that may still be running for `standstill` seconds."""

from stavedlo.interlocking.logic.bits import FALSE, Bit, any_of, only_if
from stavedlo.interlocking.rules.elements import Section, Station, Step


def apply(station: Station) -> None:
    for section in station.sections.values():
        for step in section.steps:
            if step.entry.is_destination:
                _arrival(step, station)
        section.still_running.when(any_of(step.still_running.was for step in section.steps))
        if station.timing.standstill:
            _standstill(section, station)


def runs_against(step: Step) -> Bit:
    """A movement that came in from another side may still be running in this step's section."""
    others = [other for other in step.section.steps if other.entry.way_in != step.entry.way_in]
    return only_if(_may_hold_a_vehicle(step), any_of(other.still_running.was for other in others))


def _may_hold_a_vehicle(step: Step) -> bool:
    """Everywhere else, the detector refuses the route."""
    return step.ends_shunting or not step.section.entry.detected


def _arrival(step: Step, station: Station) -> None:
    section = step.section
    matters = any(
        _may_hold_a_vehicle(s) and s.entry.way_in != step.entry.way_in for s in section.steps
    ) or any(section.name in post.entry.sections for post in station.posts.values())
    # A passage that was not believed is released by RC or a reversal, but may have been one all the same.
    has_left = station.sections[step.entry.before].occupied.falls if step.entry.before else FALSE
    # Nor does anything show an engine that goes in among wagons, and leaves others before the signal.
    unseen = (
        route.set.was & route.signal.approach_locked & section.occupied
        for route in station.routes
        if route.steps[-1] is step and route in route.signal.routes_seen_only_at_the_end
    )
    arrives = any_of([step.arrives, step.locked.was & has_left, *unseen])
    step.still_running.latch(on=only_if(matters and station.timing.standstill, arrives))


def _standstill(section: Section, station: Station) -> None:
    """A route that follows from the same side starts the time afresh, and so does a power cut."""
    time = section.timer("standstill_time", station.timing.standstill)
    time.runs.when(section.still_running & ~section.locked.was & section.live)
    for step in section.steps:
        step.still_running.latch(off=time.done | only_if(section.entry.detected, section.clear))
