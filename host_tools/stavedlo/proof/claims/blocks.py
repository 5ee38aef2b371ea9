"""A block signal lets a train only into a block that is clear, and never towards another."""

from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.claims.signals import is_closed, is_open_beyond
from stavedlo.proof.stretches import Stretch, stretch_from
from stavedlo.proof.terms import ALWAYS, since, some
from stavedlo.station.plan.layout import Signal


def claims(observer: Observer) -> Iterator[Claim]:
    layout = observer.layout
    for signal in layout.signals.values():
        if signal.is_block:
            block = stretch_from(signal.ahead, layout)
            yield from _conditions(signal, block, observer)
            yield from _direction(signal, observer)
            yield from _vanished(signal, block, observer)
    for name, line in layout.lines.items():
        text = f"the neighbour is told that the first block of line {name} is clear while it is occupied"
        yield never(
            text, observer.on(name, "our_block"), ~observer.all_clear(stretch_from(line.end, layout).sections)
        )


def _conditions(signal: Signal, block: Stretch, observer: Observer) -> Iterator[Claim]:
    layout, name, given = observer.layout, signal.name, observer.given
    conditions = {
        "its block is occupied": observer.all_clear(block.sections),
        "STUJ holds it": ~since(given("STUJ", name), during=~given("DN", name)),
        "it shows a call-on": ~observer.model.output(name, "call_on"),
    }
    if block.line:
        conditions["the neighbour's part of its block is not known to be clear"] = is_open_beyond(
            layout.lines[block.line], observer
        )
    for crossing in layout.crossings.values():
        if {*crossing.sections} & {*block.sections}:
            conditions[f"crossing {crossing.name} is not closed"] = is_closed(crossing, observer)
    for fault, holds in conditions.items():
        yield never(f"{name} clears although {fault}", observer.any_aspect(name), ~holds)


def _direction(signal: Signal, observer: Observer) -> Iterator[Claim]:
    """Only a line that trains can also take the other way may put its signals out."""
    layout, name = observer.layout, signal.name
    ahead, behind = (
        stretch_from(end, layout, past_block_signals=True) for end in (signal.ahead, signal.behind)
    )
    against = [observer.is_off[other] for other in (*ahead.opposing, *behind.facing)]
    against += [
        observer.leads[way]
        for way in observer.ways
        if (behind.line and way.line == behind.line)
        or any(move.out in ahead.ends and move.out.node.section for move in way.moves)
        or way.end_signal in ahead.opposing
    ]
    has_consent = any(layout.lines[line].consent for line in (ahead.line, behind.line) if line)
    if ahead.line:
        against.append(observer.model.output(ahead.line, "our_grant"))
    yield never(f"{name} clears against the direction of its line", observer.any_aspect(name), some(against))
    may_go_out = (has_consent or len(against) > bool(ahead.line)) and not signal.is_block_post
    if not may_go_out and (signal.keys.lamps is None or "red" in signal.keys.lamps):
        yield never(f"{name} is dark at Stop", observer.off(name, "red"), ~observer.is_off[name])


def _vanished(signal: Signal, block: Stretch, observer: Observer) -> Iterator[Claim]:
    """Where no neighbour reports, a train that is seen no more has left the station file."""
    layout, model, name = observer.layout, observer.model, signal.name
    before = layout.section_beyond(signal.behind)
    if block.line:
        line = layout.lines[block.line]
        seen_beyond = ~is_open_beyond(line, observer) if line.consent else ALWAYS
    else:
        after = layout.section_beyond(layout.signals[block.end_signal or name].ahead)
        seen_beyond = observer.occupied(after) if observer.is_watched(after) else ALWAYS
    if before and block.sections:
        was_before = model.indication(before, "seen").was
        passes = observer.lets_train[name].was & was_before & observer.occupied(block.sections[0])
        reset = some(observer.given("RBP", section) for section in block.sections)
        yield never(
            f"{name} clears behind a train that has vanished in its block, without RBP",
            observer.any_aspect(name),
            observer.name(name, "train_in_block", since(passes & ~seen_beyond, during=~seen_beyond & ~reset)),
        )
