"""The time of a call-on, and PPN, which starts it afresh."""

from stavedlo.interlocking.logic.bits import TRUE, Bit, any_of
from stavedlo.interlocking.logic.circuit import BarTime
from stavedlo.interlocking.rules.elements import Signal, Station


def show(signal: Signal, station: Station, *, accepted: Bit, ended: Bit, upset: Bit, waiting: Bit) -> Bit:
    """Returns whether it has been ordered. It lights when nothing is `waiting`, and lasts 180 s.

    An order outweighs what has `upset` the last one, as the operator has been told of that.
    """
    wanted, time = signal.latch("call_on_wanted"), signal.timer("call_on_time", station.timing.call_on)
    renewed = station.command(f"PPN {signal.name}", signal.call_on.was, warns_unless=TRUE)
    has_run_out = time.done & ~renewed
    wanted.latch(on=accepted, off=any_of([signal.stop_typed, ended, (has_run_out | upset) & ~accepted]))
    signal.call_on.when(wanted & ~waiting & signal.has_white)
    time.runs.when(wanted & ~waiting & ~accepted & ~renewed)
    # D.2.1 f
    station.circuit.bars[signal.name].append(BarTime("PN", signal.call_on, TRUE, [(TRUE, time)]))
    return wanted
