"""Follows a movement along its route: which sections it has reached, and which it has been seen to leave.

A detector that reads clear proves nothing by itself, as it does so without track power too. So a section
is left only if it reads clear for `clear_delay` while the movement is seen further on.
"""

from collections.abc import Iterator

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, all_of, any_of
from stavedlo.interlocking.rules.elements import Line, Section, Signal, Station, Step


def apply(station: Station) -> None:
    _sightings(station)
    for section in station.sections.values():
        _reached(section)
        section.left.latch(off=~section.locked.was | ~section.reads_clear)
        if section.entry.detected:
            leaves = any_of(step.locked.was & step.seen_ahead for step in _through(section))
            _left_after_delay(section, all_of([section.run_over, section.reads_clear, leaves]), station)
            _left_between_spots(section, station)
        else:
            _left_unseen(section, station)


def _through(section: Section) -> list[Step]:
    return [step for step in section.steps if not step.entry.is_destination]


def _reached(section: Section) -> None:
    """In order from the signal, so that an occupation somewhere ahead does not pass for the movement."""
    behind = dict.fromkeys(other for step in section.steps for other in step.follows)
    in_turn = any_of(
        [
            *(signal.entered for signal in section.entered_from),
            section.holds_rear.was,
            *(other.locked.was & other.section.run_over.was for other in behind),
        ]
    )
    is_there = section.occupied if section.entry.detected else TRUE
    section.run_over.latch(on=is_there & in_turn, off=~section.locked.was)


def _left_after_delay(section: Section, leaves: Bit, station: Station) -> None:
    if station.timing.clear_delay:
        lasted = section.timer("passage_time", station.timing.clear_delay)
        lasted.runs.when(leaves)
        leaves &= lasted.done
    section.left.latch(on=leaves)


def _left_between_spots(section: Section, station: Station) -> None:
    """A reed or light sensor sees a train for a moment, which must come while this section is held."""
    witnesses = (
        (step, station.sections[step.entry.witness]) for step in _through(section) if step.entry.witness
    )
    sighted = any_of(step.locked.was & witness.sighted for step, witness in witnesses)
    section.left.latch(on=all_of([section.run_over, section.occupied, sighted]))


def _left_unseen(section: Section, station: Station) -> None:
    """Without a detector, a section counts as left with the detected one before it. `tail_time` follows."""
    joints = [(step, other) for step in _through(section) for other in step.follows]
    for step, other in joints:
        behind = other.section
        has_left = behind.left & ~behind.seen if behind.entry.detected else behind.left.was
        # What NUZ has cut off is faulty, and tells nothing of the route that has this section now.
        is_joined = all_of([step.locked.was, other.locked.was, ~behind.faulty.was])
        section.left.latch(on=is_joined & section.run_over & has_left, off=is_joined & ~has_left)
    if section.entered_from:
        ahead = any_of(step.locked.was & step.seen_ahead for step in _through(section))
        passed = any_of(signal.entered & _has_passed(signal, station) for signal in section.entered_from)
        _left_after_delay(section, passed & ahead, station)


def _has_passed(signal: Signal, station: Station) -> Bit:
    """The track before the signal is clear. If wagons stay there, the first detector past it must show it."""
    causes = []
    before = station.sections[signal.entry.before] if signal.entry.before else None
    if before and before.entry.detected:
        causes.append(before.reads_clear)
    for route in signal.routes:
        if route.first_detected and route.first_detected in route.way:
            first = route.first_detected
            causes.append(all_of([route.set.was, first.left.was, ~first.seen]))
        elif not (before and before.entry.detected):
            causes.append(route.set.was)
    return any_of(causes)


def _sightings(station: Station) -> None:
    """A fast engine may be several sections on, in the next route or on the line, before the time is over."""
    onward: dict[Step, dict[Step, None]] = {step: {} for step in station.steps.values()}
    for step in onward:
        for other in step.follows:
            onward[other][step] = None
    for route in station.routes:
        if route.entry.end_signal:
            beyond = station.signals[route.entry.end_signal].routes
            onward[route.steps[-1]] |= dict.fromkeys(other.steps[0] for other in beyond)
    on_line = {name: _seen_on(line, station) for name, line in station.lines.items()}
    order = list(_farthest_first(onward))
    ahead: dict[Step, Bit] = {}
    seen: dict[Step, Bit] = {}
    # The second round closes an oval. Elsewhere it gives the same terms again, which cost nothing.
    for step in order * 2:
        ahead[step] = on_line.get(step.entry.line or "", any_of(seen.get(s, FALSE) for s in onward[step]))
        seen[step] = all_of([step.locked.was, step.section.run_over, ~step.section.reads_clear | ahead[step]])
    for step in order:
        is_blind = not step.entry.is_destination and step.entry.witness is None
        step.seen_ahead.when(TRUE if is_blind else ahead[step])


def _farthest_first(onward: dict[Step, dict[Step, None]]) -> Iterator[Step]:
    met: set[Step] = set()
    waiting = [(step, False) for step in onward]
    while waiting:
        step, is_done = waiting.pop()
        if is_done:
            yield step
        elif step not in met:
            met.add(step)
            waiting += [(step, True), *((other, False) for other in onward[step])]


def _seen_on(line: Line, station: Station) -> Bit:
    """The train before may still be further out, so that part counts only once this one is on the line."""
    steps = station.steps_onto(line)
    sections = [station.sections[name] for name in line.entry.open_sections]
    sections = [section for section in sections if all(step.section is not section for step in steps)]
    if not sections:
        return FALSE
    departing = any_of(step.locked.was for step in steps)
    reached = line.latch("departure_reached")
    further_out = any_of(~section.reads_clear for section in sections[1:])
    if further_out is not FALSE:
        is_leaving = any_of(step.locked.was & step.section.run_over for step in steps)
        reached.latch(on=sections[0].occupied & is_leaving, off=~departing)
    return ~sections[0].reads_clear | (reached & further_out)
