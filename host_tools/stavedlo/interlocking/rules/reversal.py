"""Release of what is left of a route when its movement turns back (the letter after 57261/2012-OAE)."""

from collections import defaultdict

from stavedlo.interlocking.logic.bits import Bit, Latch, all_of, any_of
from stavedlo.interlocking.rules.elements import Signal, Station
from stavedlo.station.table.model import Reversal


def apply(station: Station) -> None:
    # Phase 1 says nothing of another first route, so the one that begins beyond a gap has a latch of its own.
    groups: dict[tuple[str, bool], list[Reversal]] = defaultdict(list)
    for reversal in station.table.reversals:
        groups[reversal.signal, bool(reversal.gap)].append(reversal)
    for (name, has_gap), reversals in groups.items():
        signal = station.signals[name]
        phase_1 = signal.latch("reversing_over_gap") if has_gap else signal.latch("reversing")
        _reversals_at(signal, phase_1, reversals, station)


def _being_released(reversal: Reversal, station: Station) -> Bit:
    """Phase 1 d: the movement is on the first route, and that is not faulty."""
    steps = [station.steps[step] for step in reversal.steps]
    rear = steps[0].section
    kind = rear.for_train.was if reversal.kind == "VC" else ~rear.for_train.was
    sound = all_of(step.locked.was & ~step.section.faulty for step in steps)
    has_rear = rear.holds_rear.was | any_of(signal.entered.was for signal in rear.entered_from)
    return all_of([has_rear, rear.run_over.was, kind, sound])


def _reversals_at(signal: Signal, phase_1: Latch, reversals: list[Reversal], station: Station) -> None:
    before = station.occupied(signal.entry.before, unseen=False)
    beyond = station.sections[reversals[0].beyond]
    remains = {reversal: _being_released(reversal, station) for reversal in reversals}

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
