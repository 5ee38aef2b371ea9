"""What the radio block centre reports, from the console or through inputs (A.3.1, A.4, A.8, A.12)."""

from stavedlo.interlocking.logic.bits import all_of
from stavedlo.interlocking.rules.elements import Signal, Station

# A.12 wants current information, and A.7 allows the chain to the RBC 10 s.
REPORT_LIFE_S = 10


def apply(station: Station) -> None:
    for signal in station.signals.values():
        if station.table.etcs and signal.entry.kind in ("main", "marker"):
            _train_held(signal, station)
            _no_train(signal, station)
            if signal.entry.may_darken:
                _darkening(signal, station)


def _train_held(signal: Signal, station: Station) -> None:
    """A.2, A.4: a report counts only if it arrives while the signal is at Stop.

    PN voids it from the command until RNZ, as a train may be on its way before and after the lamp shows.
    """
    at_stop = all_of([~signal.permits.was, ~signal.permits, ~signal.has_emergency_train_route])
    for report in ("STOPPED", "STOPPING"):
        signal.train_held.when(station.command(f"RBC {signal.name} {report}", at_stop))
    if station.table.rbc_inputs:
        reports = signal.state("rbc_reports_held")
        reports.when(signal.input("rbc_held"))
        signal.train_held.when(reports.rises & at_stop)
    signal.train_stands.latch(on=signal.train_held, off=~at_stop | ~signal.routed.was)


def _no_train(signal: Signal, station: Station) -> None:
    reported = station.command(f"RBC {signal.name} NOTRAIN")
    if all(part.in_sight for part in signal.entry.train_area.parts):
        return
    life = signal.timer("report_life", REPORT_LIFE_S)
    typed = signal.latch("no_etcs_train_typed")
    typed.latch(on=reported, off=life.done & ~reported)
    life.runs.when(typed & ~reported)
    signal.no_etcs_train.when(typed)
    if station.table.rbc_inputs:
        signal.no_etcs_train.when(signal.input("rbc_no_train"))


def _darkening(signal: Signal, station: Station) -> None:
    """The lamps stay out only while an authority may be issued: Stop always lights."""
    typed = signal.latch("darkened")
    typed.latch(
        on=station.command(f"RBC {signal.name} DARK", signal.permits_train),
        off=station.command(f"RBC {signal.name} LIT") | ~signal.permits_train,
    )
    signal.dark.when(typed & signal.routed)
    if station.table.rbc_inputs:
        signal.dark.when(all_of([signal.input("rbc_dark"), signal.permits_train, signal.routed]))
