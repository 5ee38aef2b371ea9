"""The alarm comes when a signal is passed at Stop, only then, and stays until the operator ends it."""

from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import ALWAYS, Term, constant, since, some


def claims(observer: Observer) -> Iterator[Claim]:
    layout, model, given = observer.layout, observer.model, observer.given
    if not layout.keys.alarm:
        return
    alarm, passages = model.output("@", "alarm"), []
    for name, signal in layout.signals.items():
        before, past = layout.section_beyond(signal.behind), layout.section_beyond(signal.ahead)
        if signal.stops_shunting and past and observer.is_watched(before) and observer.is_watched(past):
            was_at_stop = ~(observer.is_off[name] | model.output(name, "call_on")).was
            passages.append(was_at_stop & observer.occupied(before).was & observer.occupied(past).rises)
            if observer.ways_from[name] or signal.is_block:
                is_plain = passages[-1] & ~_may_be_another(name, past, observer)
                yield never(f"{name} is passed at Stop with no alarm", observer.off("@", "alarm"), is_plain)
    yield never(
        "the alarm comes with no signal passed at Stop",
        observer.on("@", "alarm"),
        ~alarm.was & ~some(passages),
    )
    yield never("the alarm ends without VNPN<", observer.off("@", "alarm"), alarm.was & ~given("VNPN<"))


def _may_be_another(name: str, past: str, observer: Observer) -> Term:
    """Whatever could have let something else into that section, or have hidden the movement."""
    layout, model = observer.layout, observer.model
    others = [layout.section_beyond(end) for end in layout.joints if end.node.section == past]
    beyond = [
        other for other in others if other not in (past, layout.section_beyond(layout.signals[name].behind))
    ]
    is_fed = some(observer.occupied(other) for other in beyond)
    if not (beyond and all(map(observer.is_watched, beyond))):
        is_fed = ALWAYS
    return some(
        [
            ~model.indication("@", "ready").was,
            observer.locked(past).was | observer.locked(past).was.was,
            is_fed & constant(past in layout.line_sections),
            since(observer.given("PN") | observer.given("PP") | observer.given("PST>")),
        ]
    )
