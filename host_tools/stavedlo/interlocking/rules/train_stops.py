"""The output for a stop section or an ABC brake module. While it is off, the track stops a train."""

from functools import cache

from stavedlo.interlocking.logic.bits import FALSE, Bit, all_of, any_of
from stavedlo.interlocking.rules.elements import Signal, Station, Step
from stavedlo.station.table.model import TrainStop


def apply(station: Station) -> None:
    lets_by = cache(lambda name: _lets_by(station.signals[name], station))
    for stop in station.table.train_stops:
        causes = [lets_by(stop.signal)]
        if stop.stops_both_ways:
            is_local = station.sections[stop.before].local & station.sections[stop.beyond].local
            causes += [
                _run_from_behind(stop, station),
                is_local,
                *map(lets_by, filter(None, [stop.opposing])),
            ]
        station.signals[stop.signal].output("track_live", any_of(causes))


def _lets_by(signal: Signal, station: Station) -> Bit:
    """The signal drops behind the head, but the engine may be at the tail. STUJ stops it even so."""
    facts = (f"{signal.name}.{aspect}" for aspect in ("proceed", "authority", "shunt", "call_on"))
    shows, passing = signal.state("shows_aspect"), signal.latch("being_passed")
    shows.when(any_of(station.circuit.named.get(fact, FALSE) for fact in facts))
    beyond = station.sections[signal.entry.beyond] if signal.entry.beyond else None
    head_is_past = beyond.occupied if beyond and beyond.entry.detected else signal.entered
    passing.latch(
        on=shows.was & head_is_past.rises,
        off=any_of([~head_is_past, ~station.occupied(signal.entry.before, unseen=False), signal.stop_typed]),
    )
    return shows | passing


def _run_from_behind(stop: TrainStop, station: Station) -> Bit:
    """A movement comes the other way. Its track must be clear, or what stands at the signal would start.

    Its route is released as it arrives, and its tail then has `standstill` to leave the stop section.
    """
    signal, before = station.signals[stop.signal], station.sections[stop.before]
    is_sent = _is_sent_from_behind(stop, station)
    running, time = signal.latch("run_from_behind"), signal.timer("run_out_time", station.timing.standstill)
    arrives = all_of([is_sent, before.clear, station.occupied(stop.beyond, unseen=True)])
    running.latch(on=arrives, off=~arrives & (before.clear | time.done))
    time.runs.when(all_of([running, ~is_sent, before.live]))
    return running


def _is_sent_from_behind(stop: TrainStop, station: Station) -> Bit:
    def passes(step: Step) -> bool:
        entry = step.entry
        return (stop.beyond, stop.before) in ((entry.before, entry.section), (entry.section, entry.after))

    lines = [
        line for line in station.table.block_lines if {stop.before, stop.beyond} <= {*line.usual.sections}
    ]
    return any_of(
        [
            *(step.locked for step in station.steps.values() if passes(step)),
            *(route.emergency for route in station.routes if any(map(passes, route.steps))),
            *(
                station.in_force[direction].now
                for line in lines
                for direction in line.directions
                if stop.signal not in direction.signals
            ),
        ]
    )
