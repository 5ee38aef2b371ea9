"""Release behind a movement, the faults that prevent it, and NUZ."""

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, all_of, any_of
from stavedlo.interlocking.rules import power
from stavedlo.interlocking.rules.elements import Section, Signal, Station, Step
from stavedlo.interlocking.rules.routes import machines_of


def apply(station: Station) -> None:
    vacated = {section: _vacated(section, station) for section in station.sections.values()}
    passed = {
        step: all_of([step.locked.was, vacated[step.section], _has_power(step, station)])
        for step in station.steps.values()
        if not step.entry.is_destination
    }
    for step in station.steps.values():
        _step(step, passed.get(step, FALSE), any_of(passed[behind] for behind in step.follows), station)
    for signal in station.signals.values():
        if signal.routes:
            _signal(signal, station)
    for section in station.sections.values():
        _nuz(section, station)


def _has_power(step: Step, station: Station) -> Bit:
    """Nothing is released without power, and a destination goes with the section before it."""
    return step.section.live & (station.sections[step.entry.after].live if step.entry.after else TRUE)


def _vacated(section: Section, station: Station) -> Bit:
    """All before it is released, and the movement has been seen to leave it."""
    is_detected = section.entry.detected
    is_left = (
        section.left & section.clear
        if is_detected
        else section.left.was & unseen_end_is_past(section, station)
    )
    return all_of([section.holds_rear.was, ~section.faulty, is_left])


def unseen_end_is_past(section: Section, station: Station) -> Bit:
    """Without a detector, only time can tell that the end of the movement has left the points."""
    if not section.entry.tail_time:
        return TRUE
    tail = section.timer("tail_time", section.entry.tail_time)
    tail.runs.when(section.left & (tail.done | power.lets_trains_run(section, station)))
    return tail.done


def _step(step: Step, passed: Bit, passed_behind: Bit, station: Station) -> None:
    section, arrives = step.section, step.locked.was & passed_behind
    if step.entry.is_destination:
        step.arrives.when(arrives & ~section.faulty)
        section.released.when(step.arrives)
    else:
        section.released.when(passed)
        section.holds_rear.latch(on=arrives)
    # Figure 17: mending the point mends nothing.
    lost = any_of(point.lost for machine in machines_of(step, station) for point in machine.points)
    section.faulty.latch(on=step.locked.was & (lost | section.haunted))
    if step.entry.after and not step.entry.line:
        # NUZ has cut the route, and whatever locks that section next is another one.
        section.faulty.latch(on=step.locked.was & ~station.sections[step.entry.after].locked.was)


def _signal(signal: Signal, station: Station) -> None:
    routes, first = signal.routes, signal.first
    signal.sound.when(all_of(r.set.was.implies(all_of(~s.faulty for s in r.sections)) for r in routes))
    signal.path_clear.when(all_of(r.set.was.implies(all_of(s.clear for s in r.way)) for r in routes))
    first.faulty.latch(on=signal.routed.was & signal.spoiled)
    # A route that is nothing but its destination goes with the section before the signal.
    has_left = ~station.occupied(signal.entry.before, unseen=False) & first.live
    for route in routes:
        if not route.way:
            route.steps[0].arrives.when(all_of([route.set.was, signal.entered, has_left, ~first.faulty]))
    if signal.entry.before:
        signal.spoiled.when(station.sections[signal.entry.before].haunted)
    # A fault anywhere in a route that its signal still owns stops the release at its very start.
    unsound = signal.state("unsound")
    unsound.when(~signal.sound & signal.routed)
    signal.spoiled.when(unsound.was)


def _nuz(section: Section, station: Station) -> None:
    """2.2, 2.3, A.8, A.9: NUZ frees a section whatever its state, once no authority can be left."""
    words = f"NUZ {section.name}"
    unremarkable = section.clear & ~station.endangers[words]
    ordered = station.command(words, section.locked.was, ~section.nuz.was, warns_unless=unremarkable)
    time = section.timer("nuz_time", station.table.nuz_seconds)
    time.runs.when(section.nuz)
    # NUZ< leaves the lock faulty, so that only another NUZ, with its whole time, releases it.
    stopped = station.command(f"NUZ< {section.name}", section.nuz.was, section.locked.was)
    section.nuz.latch(on=ordered, off=stopped | ~section.locked.was)
    section.faulty.latch(on=ordered, off=~section.locked.was)
    section.holds_rear.latch(off=~section.locked.was)
    section.released.when(section.nuz.was & time.done & ~stopped)
