"""Reads `[routes]`: which routes each entry means, and what it asks of them."""

import re
from collections.abc import Collection, Iterable, Iterator

from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import did_you_mean
from stavedlo.station.plan.keys import RouteKeys, StationKeys
from stavedlo.station.plan.layout import Correction, Leg, Point
from stavedlo.station.plan.notation import Plan
from stavedlo_board.names import fold

_STARS_MAX = 2  # In one name. Matching takes time that grows with their number.
_FORM = 'Write it as the command, such as "VC L 1K". * is any name, and the end may be left out'
_Fault = tuple[str, str]


def corrections_of(
    keys: StationKeys, plan: Plan, points: dict[str, Point], document: Document
) -> list[Correction]:
    legs = {fold(str(leg)): leg for name in points for leg in (Leg(name, "+"), Leg(name, "-"))}
    needable = {words: [leg] for words, leg in legs.items()}
    for point in points.values():
        if point.key_lock:
            needable.setdefault(fold(point.key_lock), []).append(Leg(point.name, "+"))
    corrections = []
    for words, own in keys.routes.items():
        head, _, tail = f"{fold(' '.join(words.split()))} ".partition(" VIA ")
        ends, via = head.split(), tail.split()
        faults = [
            *_faults_of_ends(ends, plan),
            *_faults_of_keys(ends[:1], own, plan),
            *(_unknown("point leg", leg, map(str, legs.values())) for leg in via if leg not in legs),
            *(_not_needable(need, legs) for need in own.needs if fold(need) not in needable),
        ]
        for fault in faults:
            document.complain(("routes", words), *fault)
        if not faults:
            pattern = re.compile(" ".join(map(_pattern, [*ends, "*", "*"][:3])))
            needs = tuple(leg for need in own.needs for leg in needable[fold(need)])
            corrections.append(Correction(words, pattern, tuple(legs[leg] for leg in via), own, needs))
    return corrections


def _pattern(word: str) -> str:
    return r"\S*".join(map(re.escape, word.split("*")))


def _faults_of_ends(ends: list[str], plan: Plan) -> Iterator[_Fault]:
    is_wellformed = 1 <= len(ends) <= 3 and all(word.count("*") <= _STARS_MAX for word in ends)
    if not (is_wellformed and ends[0] in ("VC", "PC", "*")):
        yield f"'{' '.join(ends)}' does not name a route", _FORM
        return
    places: list[tuple[str, Collection[str]]]
    places = [("signal", plan.signals), ("section or line", [*plan.sections, *plan.lines])]
    for word, (what, among) in zip(ends[1:], places, strict=False):
        if not any(re.fullmatch(_pattern(word), fold(name)) for name in among):
            yield _unknown(what, word, among)


def _faults_of_keys(kind: list[str], own: RouteKeys, plan: Plan) -> Iterator[_Fault]:
    for key, its_kind in (("speed", "VC"), ("drops_at", "VC"), ("unsecured", "PC")):
        if getattr(own, key) is not None and kind != [its_kind]:
            routes = "train routes" if its_kind == "VC" else "shunt routes"
            yield f"{key} is for {routes} only", f"Give it an entry that starts with {its_kind}"
    if own.drops_at is not None and own.drops_at not in plan.sections:
        yield _unknown("section", own.drops_at, plan.sections)


def _not_needable(need: str, legs: dict[str, Leg]) -> _Fault:
    if fold(f"{need}+") in legs:
        return f"'{need}' needs its position", f'Write "{need}+" or "{need}-"'
    return _unknown("point position or key lock", need, map(str, legs.values()))


def _unknown(what: str, word: str, among: Iterable[str]) -> _Fault:
    return f"there is no {what} '{word}'", did_you_mean(word, among)
