"""A crossing on a line is open under an occupation only behind a departing train, and only for a time."""

from collections.abc import Iterator
from itertools import pairwise

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import NEVER, Term, since, some
from stavedlo.station.plan.layout import Crossing, Line


def claims(observer: Observer) -> Iterator[Claim]:
    for name, crossing in observer.layout.crossings.items():
        is_open = observer.off(name, "close")
        by_order = since(observer.given("NOT>", name), during=~observer.model.output(name, "close"))
        yield never(
            f"crossing {name} is open under a vehicle",
            is_open,
            ~observer.all_clear(crossing.sections) & ~by_order,
        )
        for line in observer.layout.lines.values():
            if {*line.sections} & {*crossing.sections} and not line.block:
                yield never(
                    f"crossing {name} is open although a train on line {line.name} may be coming to it",
                    is_open,
                    ~observer.all_clear(line.sections) & ~by_order & ~_is_annulled(crossing, line, observer),
                )


def _is_annulled(crossing: Crossing, line: Line, observer: Observer) -> Term:
    past = 1 + max(at for at, name in enumerate(line.sections) if name in crossing.sections)
    near, far = line.sections[:past], line.sections[past:]
    timer = observer.model.timers.get(f"{far[0]}.annulment_time") if far else None
    if timer is None or timer.preset_ms >= observer.timing.annulment * 1000 + 10:
        return NEVER
    is_locked = some(observer.locked(way.sections[-1]).was for way in observer.ways if way.line == line.name)
    departs = is_locked & observer.occupied(near[0]) & observer.all_clear(far)
    comes_back = some(
        observer.occupied(inner).rises & observer.occupied(outer).was
        for inner, outer in pairwise(line.sections)
    )
    is_leaving = since(departs, during=~observer.all_clear(line.sections) & ~comes_back & ~timer.done)
    return is_leaving & observer.all_clear(near) & timer.ran.source
