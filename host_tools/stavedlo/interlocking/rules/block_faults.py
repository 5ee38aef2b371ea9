"""The block condition, and RBP. A train that came into a section must be seen to go on to the next.

Until then the section stays occupied, whatever its detector says. A vehicle that is put on the track, or a
detector that flickers on an empty line, has come from nowhere, and so leaves no fault.
"""

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, Latch, all_of
from stavedlo.interlocking.rules.elements import Section, Station
from stavedlo.station.plan.blocks import BlockLine, Direction


def apply(station: Station) -> None:
    for block_line in station.table.block_lines:
        holds = {name: _holds_train(station.sections[name], station) for name in block_line.usual.sections}
        _follow(block_line.usual, block_line.reverse, "going_on", holds, station)
        _follow(block_line.reverse, block_line.usual, "going_back", holds, station)
        _at_the_far_end(block_line, holds, station)


def _holds_train(section: Section, station: Station) -> Latch:
    holds, fault = section.latch("holds_train"), section.state("block_fault")
    fault.when(holds & ~section.seen)
    holds.latch(off=station.command(f"RBP {section.name}", fault.was, ~section.seen, warns_unless=~fault.was))
    section.occupied.when(holds)
    station.circuit.notices.append(fault)
    return holds


def _follow(way: Direction, other: Direction, fact: str, holds: dict[str, Latch], station: Station) -> None:
    """A train that follows looks like the one ahead going back, so none goes back past a lit signal."""
    behind_a_signal = {block.sections[0] for block in other.blocks if block.signal}
    for place, (here, there) in enumerate(way.joints):
        if here is None or there is None:
            continue
        source, goal = station.sections[here], station.sections[there]
        is_possible = ~station.in_force[other].was if here in behind_a_signal else TRUE
        is_there = goal.seen if goal.entry.detected else _was_in(goal)
        crosses = all_of([goal.seen.rises, _was_in(source), is_possible]) if goal.entry.detected else is_there
        if there in holds:
            holds[there].latch(on=crosses)
        if place:
            going = source.latch(fact)
            going.latch(on=crosses, off=(source.seen & ~is_there) | ~source.occupied.was)
            if there in holds:
                # A train is handed on only to a section that still holds it.
                going.latch(off=~holds[there].was & ~crosses)
            holds[here].latch(off=all_of([going, is_there, ~source.seen]))


def _was_in(section: Section) -> Bit:
    """Without a detector, a movement is taken to be wherever it has been let."""
    return section.seen.was if section.entry.detected else section.locked.was | section.claimed.was


def _at_the_far_end(block_line: BlockLine, holds: dict[str, Latch], station: Station) -> None:
    """Only a neighbour with a link can say that it has taken the train. Its word may come late."""
    for direction, other in (block_line.directions, block_line.directions[::-1]):
        if direction.end_line:
            line, last = station.lines[direction.end_line], station.sections[direction.sections[-1]]
            taken = station.in_force[direction].was & line.taken_beyond if line.entry.consent else TRUE
            comes = station.in_force[other].was & ~line.theirs_clear if line.entry.consent else FALSE
            holds[last.name].latch(on=comes & last.seen.rises, off=taken & ~last.seen)
