"""AB is on only by order, and keeps its sections for its own route. `Observer.taken` lets it set that."""

from collections import defaultdict
from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import NEVER, Term, since, some
from stavedlo.proof.ways import Way
from stavedlo_board.names import fold


def claims(observer: Observer) -> Iterator[Claim]:
    by_ends: dict[tuple[str, str], list[Way]] = defaultdict(list)
    for way in observer.ways:
        if observer.under_ab[way] is not NEVER:
            by_ends[way.start.name, way.target].append(way)
    reserved: dict[str, list[Term]] = defaultdict(list)
    for ways in by_ends.values():
        yield from _orders(ways, observer)
        for section in ways[0].sections:
            if all(section in way.sections for way in ways):
                reserved[section].append(observer.under_ab[ways[0]].was)
    for section, holders in reserved.items():
        through = observer.ways_through[section]
        by_ab = some(observer.taken[way] & observer.may_repeat(way) for way in through)
        yield never(
            f"{section} is given to another route while AB has reserved it",
            {f"expect released {section}": observer.locked(section).rises},
            some(holders) & ~by_ab,
        )


def _orders(ways: list[Way], observer: Observer) -> Iterator[Claim]:
    """`ways` have the same ends."""
    way, given, is_on = ways[0], observer.given, observer.under_ab[ways[0]]
    name, shown = way.start.name, {f"AB< {way.start.name}\nexpect reply REFUSED": is_on}
    is_named = fold(way.start.keys.ab or "").split()[:1] == [fold(way.target)]
    by_file = ~since(is_on).was if is_named else NEVER
    by_order = given("AB>", name) & some(observer.is_set[each].was for each in ways)
    yield never(f"{way} comes under AB unasked", shown, is_on.rises & ~by_order & ~by_file)
    is_cancelled = given("RC", name) & observer.model.offered(fold(f"RC {name}"))
    yield never(
        f"{way} stays under AB after AB< or RC", shown, is_on.was & (given("AB<", name) | is_cancelled)
    )
