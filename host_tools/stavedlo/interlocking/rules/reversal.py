"""Release of what is left of a route when its movement turns back (the letter after 57261/2012-OAE)."""

from collections import defaultdict

from stavedlo.interlocking.logic.bits import Bit, all_of, any_of
from stavedlo.interlocking.rules.elements import Signal, Station
from stavedlo.station.table.model import Reversal


def apply(station: Station) -> None:
    by_signal: dict[str, list[Reversal]] = defaultdict(list)
    for reversal in station.table.reversals:
        by_signal[reversal.signal].append(reversal)
    for name, reversals in by_signal.items():
        _reversals_at(station.signals[name], reversals, station)


def _being_released(reversal: Reversal, station: Station) -> Bit:
    """Phase 1 d: the movement is on the first route, and that is not faulty."""
    steps = [station.steps[step] for step in reversal.steps]
    rear = steps[0].section
    kind = rear.for_train.was if reversal.kind == "VC" else ~rear.for_train.was
    sound = all_of(step.locked.was & ~step.section.faulty for step in steps)
    has_rear = rear.holds_rear.was | any_of(signal.entered.was for signal in rear.entered_from)
    return all_of([has_rear, kind, sound])


def _reversals_at(signal: Signal, reversals: list[Reversal], station: Station) -> None:
    before = station.occupied(signal.entry.before, unseen=False)
    beyond = station.sections[reversals[0].beyond]
    remains = {reversal: _being_released(reversal, station) for reversal in reversals}

    phase_1 = signal.latch("reversing")
    phase_1.latch(
        on=signal.permits & before & beyond.clear, off=~any_of(remains.values()) | ~signal.routed.was
    )
    phase_2 = all_of([phase_1.was, beyond.occupied, signal.entered, ~signal.permits])
    for reversal, is_left in remains.items():
        gone = (
            phase_2 & is_left & all_of(station.sections[name].clear for name in reversal.must_clear) & ~before
        )
        gone &= all_of(station.sections[step.section].live for step in reversal.steps)
        for step in reversal.steps:
            station.sections[step.section].released.when(gone)
