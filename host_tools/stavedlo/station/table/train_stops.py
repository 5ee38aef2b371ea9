"""Where the track before a signal stops trains by itself."""

from stavedlo.station.files.problems import BadInput
from stavedlo.station.plan.layout import Layout, Signal
from stavedlo.station.table.model import TrainStop


def train_stops(layout: Layout) -> tuple[TrainStop, ...]:
    return tuple(_stop(signal, layout) for signal in layout.signals.values() if signal.keys.train_stop)


def _stop(signal: Signal, layout: Layout) -> TrainStop:
    before, beyond = layout.section_beyond(signal.behind), layout.section_beyond(signal.ahead)
    path = ("signals", signal.name, "train_stop")
    if not signal.stops_trains:
        cause = f"trains pass {signal.name}, a {signal.kind} signal, whatever it shows"
        raise BadInput(layout.problem(path, cause, "Give train_stop only to main and block signals"))
    if not (before and beyond and layout.sections[before].detected):
        cause = f"nothing would show when a whole train has passed {signal.name}"
        raise BadInput(layout.problem(path, cause, "It needs a detected section before it, and one beyond"))
    opposing = None
    for entered in layout.plain_track(signal.behind):
        if entered.node.section not in (None, before):
            break
        if (facing := layout.signal_facing(entered)) and facing.stops_shunting:
            opposing = opposing or facing.name
    return TrainStop(signal.name, before, beyond, signal.keys.train_stop == "dead", opposing)
