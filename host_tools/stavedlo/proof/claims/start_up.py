"""After a restart a train may still hold an authority, so nothing happens until START or the time of NUZ."""

from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, Symptoms, never
from stavedlo.proof.terms import ALWAYS, since


def claims(observer: Observer) -> Iterator[Claim]:
    has_waited = observer.model.has_lasted(ALWAYS, observer.nuz_seconds, "@", "start_up_time")
    is_starting = ~observer.name("@", "has_started", since(observer.given("START") | has_waited)).was
    for what, symptoms in _actions(observer):
        yield never(f"{what} during start-up", symptoms, is_starting)


def _actions(observer: Observer) -> Iterator[tuple[str, Symptoms]]:
    layout = observer.layout
    for name in layout.sections:
        yield f"{name} is locked", {f"expect released {name}": observer.locked(name)}
        yield f"the axle counter of {name} is reset", observer.on(name, "reset")
    for name in layout.points:
        yield f"point {name} is moved", observer.drives(name)
    for name in layout.signals:
        yield f"{name} shows a call-on", observer.on(name, "call_on")
        if layout.signals[name].is_block:
            yield f"{name} clears", observer.any_aspect(name)
    for name in layout.crossings:
        yield f"crossing {name} is open", observer.off(name, "close")
    for name in layout.posts:
        yield f"{name} gets local control", observer.on(name, "active")
    for name in layout.lines:
        yield f"consent on {name} is asked for or granted", observer.on(name, "our_request", "our_grant")
