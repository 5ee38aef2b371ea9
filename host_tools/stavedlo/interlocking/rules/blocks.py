"""Automatic block: a signal clears while its block is clear and the line runs its way. STUJ, DN and PN."""

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, all_of, any_of, none_of
from stavedlo.interlocking.rules import call_on
from stavedlo.interlocking.rules.elements import Crossing, Line, Signal, Station
from stavedlo.station.plan.blocks import Block, Direction
from stavedlo.station.table.speeds import SPEED_STEPS


def apply(station: Station) -> None:
    """Comes after `block_faults`."""
    for block_line in station.table.block_lines:
        for direction in block_line.directions:
            for block in direction.blocks:
                if block.signal:
                    _signal(station.signals[block.signal], block, direction, station)
        if block_line.line:
            line, outward = station.lines[block_line.line], block_line.outward
            # A departure needs only its first block, so that trains can follow each other.
            line.takes_departure.when(line.may_send & _is_clear(outward.blocks[0], outward, station))
            _announce(line, outward.blocks[0], outward, station)


def _is_clear(block: Block, direction: Direction, station: Station) -> Bit:
    """The last block runs on into the neighbour's part of the line."""
    line = direction.end_line if block is direction.blocks[-1] else None
    # A block fault is an occupation too. It is named here so that WHY gives it.
    faults = (station.circuit.named[f"{name}.block_fault"] for name in block.sections)
    ours = all_of(station.sections[name].open_to_trains for name in block.sections) & none_of(faults)
    return ours & (station.lines[line].open_beyond if line else TRUE)


def _announce(announcer: Signal | Line, block: Block, direction: Direction, station: Station) -> None:
    name = direction.signal_after(block)
    ahead = station.signals[name].allows if name else station.lines[direction.end_line or ""].theirs_allows
    for step in SPEED_STEPS:
        announcer.next_allows[step].when(ahead[step])


def _signal(signal: Signal, block: Block, direction: Direction, station: Station) -> None:
    in_force = signal.wire("in_force", station.in_force[direction].now)
    sections = [station.sections[name] for name in block.sections]
    crossings = [c for c in station.crossings.values() if set(c.entry.sections) & set(block.sections)]
    is_free = all_of(
        [
            station.ready.was,
            in_force,
            _is_clear(block, direction, station),
            *(~section.claimed & ~section.local for section in sections),
            *(crossing.closed for crossing in crossings),
        ]
    )
    signal.conditions_met.when(is_free)

    # Stop is never refused, not even during start-up.
    held = signal.latch("held")
    signal.stop_typed.when(station.circuit.command(f"STUJ {signal.name}"))
    held.latch(on=signal.stop_typed, off=station.command(f"DN {signal.name}", held.was))
    signal.wanted.when(all_of([signal.conditions_met, ~held, ~signal.call_on]))
    signal.train_route.when(TRUE)
    _announce(signal, block, direction, station)
    if not signal.entry.is_block_post:
        signal.unlit.when(~in_force)
    elif "white" in signal.entry.lamps:
        _call_on(signal, in_force, _is_clear(block, direction, station), crossings, station)


def _call_on(
    signal: Signal, in_force: Bit, is_clear: Bit, crossings: list[Crossing], station: Station
) -> None:
    """A block post's Stop is absolute, so only a call-on takes a train past it."""
    accepted = station.command(f"PN {signal.name}", in_force, ~signal.permits.was, warns_unless=is_clear)
    waiting = any_of(~crossing.warned & ~crossing.forced_open for crossing in crossings)
    call_on.show(signal, station, accepted=accepted, ended=~in_force, upset=FALSE, waiting=waiting)
