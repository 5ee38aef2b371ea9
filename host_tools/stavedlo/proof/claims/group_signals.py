"""A group signal shows what is shown by the signal whose movement is led past it, and otherwise Stop."""

from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import some
from stavedlo.station.plan.layout import Signal

_PERMISSIVE = (
    "proceed",
    "shunt",
    "green",
    "yellow_bar",
    "green_bar",
    "green_bar2",
    "expects_40",
    "expects_line",
)
_RESTRICTIVE = ("yellow", "yellow2")
"""An aspect promises more without these."""


def claims(observer: Observer) -> Iterator[Claim]:
    for signal in observer.layout.signals.values():
        if signal.kind == "group":
            yield from _group(signal, observer)


def _group(group: Signal, observer: Observer) -> Iterator[Claim]:
    name, output = group.name, observer.model.output
    ways = [way for way in observer.ways if any(move.out == group.ahead for move in way.moves)]
    for fact in (*_PERMISSIVE, *_RESTRICTIVE):
        # What a signal announces is an output only where its lamps cannot say it.
        shows = observer.model.indication if fact.startswith("expects_") else output
        is_shown = some(observer.leads[way] & shows(way.start.name, fact) for way in ways)
        text = f"{name} shows {fact}, which no signal that leads past it does"
        yield never(text, observer.on(name, fact), ~is_shown)
        if fact in _RESTRICTIVE:
            yield never(f"{name} leaves out {fact}", observer.off(name, fact), is_shown)
    calls_on = some(output(way.start.name, "call_on") for way in ways)
    yield never(f"{name} shows a call-on of its own", observer.on(name, "call_on"), ~calls_on)
    needs_white = output(name, "shunt") | (output(name, "call_on") & observer.model.slow_flash)
    yield never(f"{name} lights white without cause", observer.on(name, "white"), ~needs_white)
    # It has the lamps of the signals whose routes pass it, and a route may have a choice of ways.
    starts = [choice[0].start for choice in observer.choices if all(way in ways for way in choice)]
    if any(start.kind == "main" and start.keys.lamps is None for start in starts):
        yield never(f"{name} is dark at Stop", observer.off(name, "red"), ~observer.is_off[name])
