"""When a train on a line may be coming to a crossing, and the annulment behind one that has departed."""

from collections.abc import Iterator
from itertools import pairwise

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, all_of, any_of
from stavedlo.interlocking.rules.elements import Crossing, Line, Section, Station
from stavedlo.station.plan.blocks import BlockLine, Direction


def approaches(crossing: Crossing, station: Station) -> Iterator[Bit]:
    """Each is true while a train may come that has no route over the crossing."""
    own = set(crossing.entry.sections)
    for line in station.lines.values():
        if own & set(line.entry.sections) and not _knows_its_trains(line):
            yield _departure(line, station)
            yield _on_the_line(crossing, line, station)
    for block_line in station.table.block_lines:
        for direction, other in (block_line.directions, block_line.directions[::-1]):
            coming = any_of(_in_blocks(own, direction, block_line, station))
            yield coming & ~station.in_force[other].now


def _knows_its_trains(line: Line) -> bool:
    """Its block knows which way they run. Without consent, one may come against signals that lead out."""
    block = line.entry.block
    is_whole = block is not None and block.outward.sections == line.entry.sections
    return bool(
        block and is_whole and (line.entry.consent or block.inward.signals or not line.entry.entry_signal)
    )


def _departure(line: Line, station: Station) -> Bit:
    return any_of(step.locked.was for step in station.steps_onto(line))


def _in_blocks(own: set[str], direction: Direction, block_line: BlockLine, station: Station) -> Iterator[Bit]:
    """The warning starts one block early, so that the signal before the crossing can clear in time."""
    for place, block in enumerate(direction.blocks):
        last = max((at for at, name in enumerate(block.sections) if name in own), default=None)
        if last is None:
            continue
        behind = direction.blocks[place - 1].sections if place else ()
        if place and not behind:
            # Round a plain oval the last block comes before the first. At a line's end nothing does.
            behind = direction.blocks[-1].sections if direction.before else ()
            yield FALSE if behind else TRUE
        for section in (station.sections[name] for name in (*behind, *block.sections[:last])):
            yield section.occupied | section.locked.was
        if place < 2 and block_line.line and direction is block_line.outward:
            yield _departure(station.lines[block_line.line], station)


def _on_the_line(crossing: Crossing, line: Line, station: Station) -> Bit:
    """No route announces a train that comes in from the line, so all of that line counts as the approach."""
    sections = [station.sections[name] for name in line.entry.sections]
    past = 1 + max(at for at, section in enumerate(sections) if section.name in crossing.entry.sections)
    near, far = sections[:past], sections[past:]
    annulled = FALSE
    if station.timing.annulment and far and all(section.entry.detected for section in sections):
        # Crossings that end in the same section share it.
        known = station.circuit.named.get(f"{far[0].name}.annulled")
        annulled = _annulled(near, far, line, station) if known is None else known
        crossing.annulled.when(annulled)
    return any_of(
        [
            *(section.occupied for section in near),
            any_of(section.occupied for section in far) & ~annulled,
            *(section.locked.was | section.local.was for section in sections),
        ]
    )


def _annulled(near: list[Section], far: list[Section], line: Line, station: Station) -> Bit:
    """A departure has run over the crossing, section by section, and nothing else has moved on the line."""
    leaving, time = far[0].latch("leaving"), far[0].timer("annulment_time", station.timing.annulment)
    joints = list(pairwise([*near, *far]))
    comes_in = any_of(outer.occupied.rises & ~inner.occupied.was for inner, outer in joints)
    comes_back = any_of(inner.occupied.rises & outer.occupied.was for inner, outer in joints)
    near_is_clear, far_is_clear = (all_of(section.clear for section in part) for part in (near, far))
    leaving.latch(
        on=all_of([_departure(line, station), near[0].occupied, far_is_clear]),
        off=any_of([near_is_clear & far_is_clear, comes_in, comes_back, time.done]),
    )
    annulled = far[0].wire("annulled", leaving & near_is_clear)
    time.runs.when(annulled)
    return annulled
