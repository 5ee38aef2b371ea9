"""An emergency lock holds a key lock, a post or a line's consent, as it does a point (TS 3/2008-Z 2.1)."""

from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import Term, some


def claims(observer: Observer) -> Iterator[Claim]:
    layout, model = observer.layout, observer.model
    key_locks = dict.fromkeys(point.key_lock for point in layout.points.values() if point.key_lock)
    for name in key_locks:
        yield from _held(name, "release", model.output(name, "release"), f"UK {name}", observer)
    for name in (name for name, line in layout.lines.items() if line.consent):
        yield from _held(name, "our_grant", model.output(name, "our_grant"), f"UTS {name}", observer)
    for name, post in layout.posts.items():
        yield from _held(name, "active", model.indication(name, "handed_over"), f"PST> {name}", observer)
        over = [way for way in observer.ways if way.is_train and {*way.sections} & {*post.sections}]
        # A call-on has no way of its own to be seen by, but a signal whose every way leads there will do.
        signals = [
            signal
            for signal, ways in observer.ways_from.items()
            if (trains := [way for way in ways if way.is_train]) and all(way in over for way in trains)
        ]
        yield never(
            f"{name} gets local control while a call-on leads over its track",
            {f"expect output {name}.active off": model.indication(name, "handed_over").rises},
            some(model.output(signal, "call_on") for signal in signals),
        )


def _held(name: str, output: str, is_given_up: Term, command: str, observer: Observer) -> Iterator[Claim]:
    is_locked = observer.model.indication(name, "emergency_locked")
    yield never(
        f"{command} acts under an emergency lock",
        {f"expect output {name}.{output} off": is_given_up.rises},
        is_locked.was,
    )
    yield never(
        f"the emergency lock of {name} goes without ZAV< or RNZ",
        {f"{command}\nexpect reply REFUSED": is_locked.falls},
        ~observer.given("ZAV<", name) & ~observer.given("RNZ"),
    )
