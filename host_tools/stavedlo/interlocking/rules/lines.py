"""Departures onto a line, and line consent: ZTS, UTS and OTS.

Each end shows the other three levels. It keeps `request` up for as long as it wants or holds the consent,
and the other keeps `grant` or `refusal` up until it sees that request go. Nothing that the neighbour
says counts unless `their_alive` does, so silence never gives or ends anything. Every change waits for its
answer, so the levels may take any time on the way, as long as they keep their order.
"""

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, all_of
from stavedlo.interlocking.rules.elements import Line, Station
from stavedlo.station.table.speeds import SPEED_STEPS
from stavedlo_board.link.session import AGE_MAX_MS


def apply(station: Station) -> None:
    for line in station.lines.values():
        entry, alive = line.entry, FALSE
        if entry.consent:
            alive = line.input("their_alive")
            _consent(line, alive, _clear(entry.sections, station), station)
            _both_parts(line, alive, station)
        else:
            line.open_beyond.when(TRUE)
        _next_signal(line, alive, station)
        if not entry.block:
            # Without block signals the whole line must be clear, as far as anything can tell.
            first_is_clear = _clear(entry.open_sections[:1], station)
            line.takes_departure.when(line.consent & line.wholly_clear if entry.consent else first_is_clear)
            for step in SPEED_STEPS:
                line.next_allows[step].when(line.theirs_allows[step])


def _clear(sections: tuple[str, ...], station: Station) -> Bit:
    return all_of(station.sections[name].open_to_trains for name in sections)


def _consent(line: Line, alive: Bit, our_clear: Bit, station: Station) -> None:
    their_request, their_grant, their_refusal, their_clear = (
        line.input(f"their_{level}") for level in ("request", "grant", "refusal", "clear")
    )
    request, grant, refusal = (line.latch(f"our_{level}") for level in ("request", "grant", "refusal"))
    asked = line.wire("asked", all_of([alive, their_request, ~grant.was, ~refusal.was]))
    # If both ends granted before they had their own answer, each grant could pass for one to a later request.
    unanswered = line.wire("unanswered", request.was & ~their_grant)
    no_departure = _no_departure(line, station)

    # An answer that is still up belongs to the last request, and must not pass for one to the next.
    asks = station.command(
        f"ZTS {line.name}", alive, ~request.was, ~their_grant, ~their_refusal, ~line.hand_lock.was
    )
    grants = station.command(f"UTS {line.name}", asked, ~unanswered, no_departure, our_clear, their_clear)
    refuses = station.command(f"OTS {line.name}", asked)
    refused = line.wire("refused", all_of([alive, their_refusal, ~their_grant]))
    withdrawn = alive & ~their_request
    request.latch(on=asks, off=grants | refused)
    grant.latch(on=grants, off=withdrawn)
    refusal.latch(on=refuses, off=withdrawn)

    line.consent.when(all_of([request.was, request, ~grant, alive, their_grant]))
    line.granted.when(grant)
    line.theirs_clear.when(their_clear)
    for level, bit in (("request", request), ("grant", grant), ("refusal", refusal), ("clear", our_clear)):
        line.output(f"our_{level}", bit)
    line.output("our_alive", TRUE)
    station.circuit.notices += [asked, refused, line.consent]


def _no_departure(line: Line, station: Station) -> Bit:
    """A restart forgets the locks, so a train may be on its way out until all of that way has been clear."""
    routes = [route for route in station.routes if route.entry.line == line.name]
    seen_clear = line.latch("way_out_seen_clear")
    seen_clear.latch(on=station.ready & all_of(part.clear for route in routes for part in route.sections))
    return all_of(
        [
            seen_clear,
            *(~step.locked.was for step in station.steps_onto(line)),
            ~line.emergency_locked.was,
        ]
    )


def _both_parts(line: Line, alive: Bit, station: Station) -> None:
    """When a train leaves our part of the line, the neighbour's word may be older than its arrival."""
    block = line.entry.block
    handed_over = line.timer("handed_over", max(0, AGE_MAX_MS / 1000 - station.timing.clear_delay))
    handed_over.runs.when(
        _clear(block.outward.blocks[-1].sections if block else line.entry.sections, station)
    )
    line.wholly_clear.when(
        all_of([_clear(line.entry.sections, station), handed_over.done, line.theirs_clear])
    )
    if block:
        # A neighbour without block signals, or of a version without them, never shows `block`.
        is_open = line.theirs_clear | line.input("their_block")
        line.open_beyond.when(all_of([alive, is_open, handed_over.done]))
        line.taken_beyond.when(alive & ~is_open)
        line.output("our_block", _clear(block.inward.blocks[0].sections, station))


def _next_signal(line: Line, alive: Bit, station: Station) -> None:
    """Without word from the neighbour, its entry signal has a distant signal of its own."""
    outermost = [*(line.entry.block.inward.signals if line.entry.block else ()), line.entry.entry_signal][0]
    at_least = alive if line.entry.next_signal else TRUE
    for step in SPEED_STEPS:
        if line.entry.next_signal:
            at_least &= line.input(f"their_{step}")
        line.theirs_allows[step].when(at_least)
        if line.entry.consent and outermost:
            line.output(f"our_{step}", station.signals[outermost].allows[step])
