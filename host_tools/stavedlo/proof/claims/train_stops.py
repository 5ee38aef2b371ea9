"""The track before a signal lets a train pass only when the aspect does, or one that runs the other way."""

from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import Term, constant, since, some
from stavedlo.station.plan.layout import Signal


def claims(observer: Observer) -> Iterator[Claim]:
    for name, signal in observer.layout.signals.items():
        if signal.keys.train_stop:
            may_run = _may_pass(signal, observer)
            if signal.keys.train_stop == "dead":
                may_run |= _runs_the_other_way(signal, observer)
            yield never(
                f"the track lets a train past {name} at Stop", observer.on(name, "track_live"), ~may_run
            )
            stops = observer.off(name, "track_live")
            yield never(f"the track stops a train that {name} lets pass", stops, _shows(name, observer))


def _shows(name: str, observer: Observer) -> Term:
    return observer.is_off[name] | observer.model.output(name, "call_on")


def _sides(signal: Signal, observer: Observer) -> tuple[Term, Term]:
    """Whether a vehicle is before it, and whether one may be beyond it."""
    before, beyond = (observer.layout.section_beyond(end) for end in (signal.behind, signal.ahead))
    return observer.occupied(before), observer.occupied(beyond) | constant(not observer.is_watched(beyond))


def _may_pass(signal: Signal, observer: Observer) -> Term:
    """It shows an aspect, or has had a movement on both sides of it ever since."""
    before, beyond = _sides(signal, observer)
    return since(_shows(signal.name, observer), during=before & beyond & ~observer.given("STUJ", signal.name))


def _runs_the_other_way(signal: Signal, observer: Observer) -> Term:
    """What is before the signal came from beyond it, is let out at the other end, or shunts for a post."""
    layout, (before, beyond) = observer.layout, _sides(signal, observer)
    sections = {layout.section_beyond(end) for end in (signal.behind, signal.ahead)}
    at_other_end = [
        other
        for entered in layout.plain_track(signal.behind)
        if (other := layout.signal_facing(entered)) and layout.section_beyond(other.behind) in sections
    ]
    posts = (post.name for post in layout.posts.values() if sections & {*post.sections})
    return some(
        [
            since(~before & beyond, during=before),
            *(_may_pass(other, observer) for other in at_other_end),
            *(observer.model.indication(post, "handed_over") for post in posts),
        ]
    )
