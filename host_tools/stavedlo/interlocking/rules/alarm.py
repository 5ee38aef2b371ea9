"""The alarm for a signal passed at Stop, and VNPN<, which ends it. It guards nothing: it only tells."""

from stavedlo.interlocking.logic.bits import FALSE, TRUE, Bit, all_of, any_of, only_if
from stavedlo.interlocking.rules.elements import Section, Signal, Station


def apply(station: Station) -> None:
    if not station.table.alarm:
        return
    alarm = station.wire("alarm")
    for signal in station.signals.values():
        if (passes := _passes_at_stop(signal, station)) is not FALSE:
            passed = signal.latch("passed")
            passed.latch(on=passes, off=station.command(f"VNPN< {signal.name}", passed.was) & ~passes)
            station.circuit.notices.append(passed)
            alarm.when(passed)
    station.output("alarm", alarm)


def _passes_at_stop(signal: Signal, station: Station) -> Bit:
    """The track past it becomes occupied while the track before it is, and nothing else explains that."""
    entry = signal.entry
    before, past = station.sections.get(entry.before or ""), station.sections.get(entry.beyond or "")
    if entry.announces or entry.kind == "group":
        return FALSE
    if not (before and past and before.entry.detected and past.entry.detected):
        return FALSE
    return all_of(
        [
            station.ready.was,
            past.occupied.rises,
            before.occupied.was,
            ~signal.permits.was,
            ~signal.call_on.was,
            ~_is_expected(signal, before, past, station),
        ]
    )


def _is_expected(signal: Signal, before: Section, past: Section, station: Station) -> Bit:
    others = [name for name in station.table.neighbours[past.name] if name != before.name]
    from_elsewhere = any_of(station.occupied(name, unseen=True) for name in others) if others else TRUE
    # On a line, trains of the other direction need no route.
    oncoming = only_if(any(past.name in line.sections for line in station.table.lines.values()))
    for line in station.table.block_lines:
        for direction in line.directions:
            if (past.name, before.name) in direction.joints[1:]:
                oncoming = station.in_force[direction].was
    # A train pays no heed to a shunt signal on its route.
    passing = any_of(step.locked.was for step in past.steps if step.entry.before == before.name)
    return any_of(
        [
            signal.entered.was,
            only_if(signal.entry.kind == "shunt", passing & ~signal.routed.was),
            from_elsewhere & (oncoming | (past.locked.was & ~passing)),
            past.local.was,
            *(route.emergency.was for route in station.routes if past in route.sections),
        ]
    )
