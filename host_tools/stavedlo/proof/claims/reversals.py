"""When the rest of a route may go as its movement has turned back (the letter after 57261/2012-OAE)."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.terms import Term, since, some
from stavedlo.proof.ways import Way
from stavedlo.station.plan.layout import Kind, Layout


class Remainder(NamedTuple):
    """Of a first route, behind a signal that faces the other way."""

    signal: str
    sections: tuple[str, ...]
    to_be_clear: tuple[str, ...]


def reversal_excuses(observer: Observer, holds_rear: Callable[[str], Term]) -> dict[str, Term]:
    """For each section that a reversal can release: it may do so in this cycle."""
    has_turned_back = cache(lambda signal: _has_turned_back(signal, observer))
    causes: dict[str, list[Term]] = defaultdict(list)
    for left in dict.fromkeys(left for way in observer.ways for left in remainders(way, observer.layout)):
        is_due = (
            has_turned_back(left.signal)
            & holds_rear(left.sections[0])  # Phase 1 d
            & observer.all_clear(left.to_be_clear)  # Phase 2
        )
        for name in left.sections:
            causes[name].append(is_due)
    return {name: some(terms) for name, terms in causes.items()}


def remainders(way: Way, layout: Layout) -> Iterator[Remainder]:
    """Phase 1 a."""
    gap: tuple[str, ...] = ()
    reach = None
    for entered in layout.plain_track(way.start.behind):
        if gap and entered.node.kind is Kind.SIGNAL and layout.signals[entered.node.name].stops_trains:
            reach = reach or gap  # The far end of this track.
        if entered.node.kind is Kind.TRACK:
            gap = (*gap, entered.node.name)
        elif reach and reach != gap:
            break
        elif (signal := layout.signal_facing(entered)) and (not gap or _suits_ac(way, layout)):
            yield Remainder(signal.name, way.sections, (*gap, *way.to_be_clear))
    passed: set[str] = set()
    for move in way.moves:
        if move.out.node.section:
            passed.add(move.out.node.section)
        elif (signal := layout.signal_facing(move.out)) and way.sections[len(passed) :]:
            yield Remainder(signal.name, way.sections[len(passed) :], way.to_be_clear[len(passed) :])


def _suits_ac(way: Way, layout: Layout) -> bool:
    has_crossing = any({*crossing.sections} & {*way.sections} for crossing in layout.crossings.values())
    is_counted = all(layout.sections[name].detection == "PCN" for name in way.to_be_clear)
    return is_counted or not (way.legs or has_crossing)


def _has_turned_back(name: str, observer: Observer) -> Term:
    """Phase 1 b and c, and then phase 2."""
    layout, is_off, ways = observer.layout, observer.is_off[name], observer.ways_from[name]
    signal = layout.signals[name]
    before, beyond = layout.section_beyond(signal.behind), layout.section_beyond(signal.ahead)
    # A signal may have been about to show in the cycle in which its route went.
    may_show = is_off | some(observer.is_set[way].falls for way in ways)
    let_out = since(
        may_show & observer.occupied(before) & observer.all_clear([beyond]),
        during=some(observer.is_set[way].was for way in ways),
    )
    return (
        observer.name(name, "let_out", let_out).was
        & ~is_off
        & observer.occupied(beyond)
        & observer.all_clear([before])
    )
