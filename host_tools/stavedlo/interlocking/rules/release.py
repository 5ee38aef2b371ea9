"""Release by a movement's passage, the faults that prevent it, and NUZ."""

from collections import defaultdict
from itertools import pairwise

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, all_of, any_of
from stavedlo.interlocking.rules.elements import Route, Section, Signal, Station, Step
from stavedlo.interlocking.rules.routes import machines_of


def apply(station: Station) -> None:
    visited = {name: _visited(station.sections[name]) for name in _witnesses_for_undetected(station)}
    passed = {step: _passed(step, visited, station) for step in station.steps.values()}
    comes_from: dict[Step, list[Step]] = defaultdict(list)
    for route in station.routes:
        for behind, step in pairwise(route.steps):
            comes_from[step].append(behind)
    for step in station.steps.values():
        _step(step, passed[step], any_of(passed[behind] for behind in comes_from[step]), station)
    for signal in station.signals.values():
        if signal.routes:
            _signal(signal, station)
    for section in station.sections.values():
        _nuz(section, station)
        _run_over(section, station)


def _witnesses_for_undetected(station: Station) -> dict[str, None]:
    steps = [step for step in station.steps.values() if not step.section.entry.detected]
    return {step.entry.witnesses[0]: None for step in steps if step.entry.witnesses}


def _visited(section: Section) -> Bit:
    visited = section.latch("visited")
    visited.latch(on=section.occupied, off=~section.locked.was)
    return visited


def _passed(step: Step, visited: dict[str, Bit], station: Station) -> Bit:
    """The rear of the movement was in the section, which is now clear, and the next one is occupied."""
    section, witnesses = step.section, step.entry.witnesses
    if step.entry.is_destination or witnesses is None:
        return FALSE
    evidence = (
        station.sections[witnesses[-1]].occupied if witnesses[-1:] not in ((), (section.name,)) else TRUE
    )
    if len(witnesses) == 2 and not section.entry.detected:
        evidence &= visited[witnesses[0]] & station.sections[witnesses[0]].clear
    return step.locked.was & all_of([section.holds_rear.was, ~section.faulty, section.clear]) & evidence


def _step(step: Step, passed: Bit, passed_behind: Bit, station: Station) -> None:
    section, arrives = step.section, step.locked.was & passed_behind
    if step.entry.is_destination:
        section.released.when(arrives & ~section.faulty)
    else:
        section.released.when(passed)
        section.holds_rear.latch(on=arrives)
    # Figure 17: mending the point mends nothing.
    lost = any_of(point.lost for machine in machines_of(step, station) for point in machine.points)
    section.faulty.latch(on=step.locked.was & lost)
    if step.entry.after and not step.entry.line:
        # NUZ has cut the route, and whatever locks that section next is another one.
        section.faulty.latch(on=step.locked.was & ~station.sections[step.entry.after].locked.was)


def _signal(signal: Signal, station: Station) -> None:
    routes = signal.routes
    signal.sound.when(all_of(r.set.was.implies(all_of(~s.faulty for s in r.sections)) for r in routes))
    signal.path_clear.when(all_of(r.set.was.implies(all_of(s.clear for s in r.way)) for r in routes))
    first = routes[0].sections[0]  # The same for them all.
    # Track without detection ahead of the signal hides the movement, as it does in front of it.
    before = signal.entry.before if first.entry.detected else None
    by_witness: dict[tuple[Section, bool], list[Route]] = defaultdict(list)
    for route in routes:
        if route.first_detected:
            by_witness[route.first_detected, route.first_detected not in route.way].append(route)
    for (witness, is_destination), group in by_witness.items():
        enters = _enters(witness, before, station, may_be_occupied=is_destination)
        signal.entered.latch(on=signal.has_one_of(group) & enters, off=~signal.routed.was)
    first.holds_rear.latch(on=signal.entered)
    first.faulty.latch(on=signal.routed.was & signal.spoiled)
    # A route that is nothing but its destination goes with the section before the signal.
    is_short = signal.has_one_of([route for route in routes if not route.way])
    first.released.when(
        all_of([is_short, signal.entered, ~station.occupied(before, unseen=False), ~first.faulty])
    )
    # A fault anywhere in a route that its signal still owns stops the release at its very start.
    unsound = signal.state("unsound")
    unsound.when(~signal.sound & signal.routed)
    signal.spoiled.when(unsound.was)


def _enters(first: Section, before: str | None, station: Station, *, may_be_occupied: bool) -> Bit:
    """The first section is occupied while the one before the signal is. Other occupation is no entry."""
    from_before = station.occupied(before, unseen=True)
    if not may_be_occupied:
        return first.occupied & from_before
    # Wagons may stand there already, so only a change shows the movement.
    has_left = station.sections[before].occupied.falls if before else FALSE
    return (first.occupied.rises & from_before) | (first.occupied.was & first.occupied & has_left)


def _run_over(section: Section, station: Station) -> None:
    """For the relief alone: what a movement has reached is turquoise for as long as it stays locked."""
    behind = [station.sections[step.entry.before] for step in section.steps if step.entry.before]
    reached = section.holds_rear.was | any_of(other.run_over.was for other in behind)
    section.run_over.latch(on=section.occupied & reached, off=~section.locked.was)


def _nuz(section: Section, station: Station) -> None:
    """2.2, 2.3, A.8, A.9: NUZ frees a section whatever its state, once no authority can be left."""
    words = f"NUZ {section.name}"
    unremarkable = section.clear & ~station.endangers[words]
    ordered = station.command(words, section.locked.was, ~section.nuz.was, warns_unless=unremarkable)
    time = section.timer("nuz_time", station.table.nuz_seconds)
    time.runs.when(section.nuz)
    section.nuz.latch(on=ordered, off=~section.locked.was)
    section.faulty.latch(on=ordered, off=~section.locked.was)
    section.holds_rear.latch(off=~section.locked.was)
    section.released.when(section.nuz.was & time.done)
