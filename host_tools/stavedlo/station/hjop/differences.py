"""Compares each of the club's routes with ours, and says which side is stricter and why."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from stavedlo.station.hjop.configuration import ClubRoute, Type
from stavedlo.station.hjop.equipment import Draft, club_speed
from stavedlo.station.hjop.matching import fouling_section, legs_of, match, passed_by, route_over, sections_of
from stavedlo.station.hjop.sheet import listed
from stavedlo.station.plan.layout import Layout, Leg
from stavedlo.station.table.model import Route, Table
from stavedlo.station.table.paths import Path

Verdict = Literal["ours is stricter", "hJOP's is stricter", "they contradict", "a mistake in hJOP", "missing"]


class Difference(NamedTuple):
    verdict: Verdict
    text: str


class Comparison(NamedTuple):
    club: ClubRoute
    ours: Route | None
    differences: list[Difference]


def compare(draft: Draft, layout: Layout, table: Table) -> list[Comparison]:
    matches, comparisons = match(draft, layout), []
    for club in draft.routes:
        if path := matches.get(club):
            route = route_over(path, table)
            found = [
                *_sections(club, path, layout, draft),
                *_points(club, route, layout, draft),
                *_beside(club, route, draft),
                *_the_rest(club, route, layout, draft),
            ]
            comparisons.append(Comparison(club, route, found))
        else:
            comparisons.append(
                Comparison(club, None, [Difference("missing", _why_missing(club, layout, draft))])
            )
    return comparisons


def _why_missing(club: ClubRoute, layout: Layout, draft: Draft) -> str:
    start, passed = draft.blocks.get(club.signal), club.sections[:-1]
    if club.kind == "PC" and start in layout.entry_signals:
        return "an entry signal starts no shunt route here"
    for signal in draft.having(Type.SIGNAL):
        is_alike = signal.section in passed and signal.is_flagged(1) == club.signal.is_flagged(1)
        if is_alike and (club.kind == "PC" or not signal.is_flagged(0)):
            return f"it runs past signal {draft.blocks[signal]}, where a route ends here"
    return "no way leads there over the track that the other routes describe"


def _sections(club: ClubRoute, path: Path, layout: Layout, draft: Draft) -> Iterator[Difference]:
    theirs, ours = sections_of(club, draft), passed_by(path, layout)
    if more := [name for name in ours if name not in theirs]:
        goes_on = ours.index(more[0]) > ours.index(theirs[-1])
        reason = "as nothing stops the movement sooner" if goes_on else "over which the route runs"
        yield Difference("ours is stricter", f"it also locks {listed(more)}, {reason}")
    if less := [name for name in theirs if name not in ours]:
        yield Difference(
            "hJOP's is stricter", f"it also locks {listed(less)}, over which the route does not run"
        )


def _points(club: ClubRoute, route: Route, layout: Layout, draft: Draft) -> Iterator[Difference]:
    listed_legs = legs_of(club, draft)
    locks = {draft.blocks.get(lock) for lock in club.locks} - {None}
    listed_legs += [Leg(point.name, "+") for point in layout.points.values() if point.key_lock in locks]
    theirs = {moved for leg in listed_legs for moved in layout.legs_with(leg)}
    ours = [*route.legs, *route.flank]
    explained: set[Leg] = set()
    for leg in (leg for leg in ours if leg not in theirs and leg not in explained):
        explained.update(layout.legs_with(leg))
        together = " with ".join(map(str, layout.legs_with(leg)))
        if leg.opposite in theirs:
            why = (
                "the route runs over it so"
                if leg in route.legs
                else "that turns vehicles away from the route"
            )
            yield Difference("they contradict", f"hJOP has {leg.opposite}, ours {leg}, as {why}")
        elif leg in route.legs:
            lock = layout.points[leg.point].key_lock
            unheld = f"; hJOP lets {lock} be released meanwhile" if lock else ""
            yield Difference("ours is stricter", f"it holds {together}, as the route runs over it{unheld}")
        else:
            guarded = next(step.section for step in route.steps if leg in step.flank)
            yield Difference("ours is stricter", f"it holds {together}, to guard the flank of {guarded}")
    if unheld_points := [name for name in route.held if all(leg.point != name for leg in theirs)]:
        text = f"it locks {listed(unheld_points)} as it lies, as the movement runs onto it"
        yield Difference("ours is stricter", text)
    for leg in (leg for leg in listed_legs if leg not in ours and leg.opposite not in ours):
        yield Difference("hJOP's is stricter", f"it holds {leg}, which ours cannot have")
    for block in (block for block in (*club.points, *club.flank, *club.locks) if block not in draft.blocks):
        yield Difference("hJOP's is stricter", f"it holds {block.name}, which had to be left out")


def _beside(club: ClubRoute, route: Route, draft: Draft) -> Iterator[Difference]:
    fouling = (fouling_section(point, position, draft) for point, position in club.points.items())
    theirs = [
        draft.blocks.get(block, block.name) for block in fouling if block and block not in club.sections
    ]
    ours = list(dict.fromkeys(hazard.section for hazard in route.hazards))
    if more := [name for name in ours if name not in theirs]:
        yield Difference(
            "ours is stricter", f"it needs {listed(more)} clear, as that lies close beside the route"
        )
    if less := [name for name in theirs if name not in ours]:
        yield Difference("hJOP's is stricter", f"it needs {listed(less)} clear. Add that under [[fouling]]")


def _the_rest(club: ClubRoute, route: Route, layout: Layout, draft: Draft) -> Iterator[Difference]:
    theirs = [draft.blocks.get(crossing, crossing.name) for crossing in club.crossings]
    if more := [name for name in route.crossings if name not in theirs]:
        yield Difference("ours is stricter", f"it closes crossing {listed(more)}, over which the route leads")
    if less := [name for name in theirs if name not in route.crossings]:
        yield Difference(
            "hJOP's is stricter", f"it closes crossing {listed(less)}, which is not on the route"
        )
    if (speed := club_speed(club)) and route.speed < speed:
        yield Difference("ours is stricter", f"it allows {route.speed} km/h, not {speed}, for a curve on it")
    drops_at = draft.blocks.get(club.drops_at)
    if (
        club.kind == "VC"
        and drops_at != (route.drops_at or route.sections[0])
        and club.drops_at is not club.sections[0]
    ):
        text = f"its signal drops before {club.drops_at.name}, for want of detection in the station"
        yield Difference("ours is stricter", text)
    if club.next_signal and route.end_signal and draft.blocks.get(club.next_signal) != route.end_signal:
        text = f"it announces {club.next_signal.name}, but the route ends at {route.end_signal}"
        yield Difference("a mistake in hJOP", text)
    for held, section in club.held_with.items():
        if section not in club.sections:
            text = f"{held.name} is released with {section.name}, which is not in the route"
            yield Difference("a mistake in hJOP", text)
