"""A lock goes only for a reason. RC never beats its timers."""

from collections.abc import Iterator

from stavedlo.proof.claims.approach import Approach
from stavedlo.proof.claims.observer import Claim, Observer, Symptoms, never
from stavedlo.proof.claims.releases import excuses
from stavedlo.proof.terms import Term, constant, since, some
from stavedlo.proof.ways import Way


def claims(observer: Observer) -> Iterator[Claim]:
    needs_rc = {name: observer.locked(name).falls & ~excuse for name, excuse in excuses(observer).items()}
    ordered = {name: _rc_given(name, observer) for name in observer.layout.signals}
    for name in observer.layout.sections:
        ways = observer.ways_through[name]
        yield never(
            f"{name} is released without a passage, a reversal, RC or the whole time of NUZ",
            {f"expect locked {name}": needs_rc[name]},
            ~some(observer.is_set[way].was & ordered[way.start.name] for way in ways),
        )
    for name, ways in observer.ways_from.items():
        for kind in ([way for way in ways if way.is_train], [way for way in ways if not way.is_train]):
            if kind:
                yield from _cancelling(kind, ordered[name], needs_rc, observer)


def _rc_given(signal: str, observer: Observer) -> Term:
    has_route = some(observer.is_set[way].was for way in observer.ways_from[signal])
    return observer.name(
        signal, "rc_given", since(observer.given("RC", signal) & has_route, during=has_route)
    )


def _cancelling(
    ways: list[Way], ordered: Term, needs_rc: dict[str, Term], observer: Observer
) -> Iterator[Claim]:
    """`ways` are those of one kind from one signal."""
    signal, is_train = ways[0].start, ways[0].is_train
    route = f"the {'train' if is_train else 'shunt'} route from {signal.name}"
    released: Symptoms = {
        f"expect locked {name}": needs_rc[name]
        & ordered
        & some(observer.is_set[way].was for way in ways if name in way.sections)
        for name in dict.fromkeys(name for way in ways for name in way.sections)
    }
    is_occupied = some(observer.is_set[way].was & ~observer.all_clear(way.to_be_passed) for way in ways)
    yield never(f"RC releases {route} while it is occupied", released, is_occupied)

    approach = Approach(signal, is_train, some(observer.is_set[way].was for way in ways), observer)
    is_entry = signal.name in observer.layout.entry_signals
    yield never(
        f"RC releases {route} while a movement authority may still be live",
        released,
        approach.authority_may_live & (approach.is_locked | constant(is_entry)),
    )
    counts = ordered & ~approach.authority_may_live & ~observer.is_off[signal.name]
    timer = "train_cancel_time" if is_train else "shunt_cancel_time"
    has_waited = observer.model.has_lasted(counts, _seconds(is_train, observer), signal.name, timer)
    yield never(
        f"RC releases {route} before its approach lock's time", released, approach.is_locked & ~has_waited
    )


def _seconds(is_train: bool, observer: Observer) -> float:
    """Letter 17526/2024, 3.1 a: a relay or hybrid station counts the 22 s in with the rest."""
    keys, timing = observer.layout.keys, observer.timing
    if not is_train:
        return timing.shunt_cancel
    return timing.train_cancel + (timing.etcs_delay if keys.etcs and keys.interlocking != "electronic" else 0)
