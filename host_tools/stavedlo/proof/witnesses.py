"""An image that did nothing would be safe. So each route is set, on the firmware, until its signal clears."""

from collections.abc import Iterator
from typing import NamedTuple

from stavedlo.interlocking.build import Station
from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.counterexample import Finding
from stavedlo.proof.ways import Way, allowed_speed
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.scenario.actions import ACTIONS
from stavedlo.station.plan.layout import Layout
from stavedlo_board.names import fold

_SPARE_SECONDS = 10


class Trial(NamedTuple):
    finding: Finding | None = None
    note: str | None = None


def _lacks_lamps(way: Way, layout: Layout) -> bool:
    """The station file has left out a lamp without which the signal may not be able to clear."""
    lamps, is_slow = way.start.keys.lamps, allowed_speed(way, layout) < layout.keys.speed
    needed = {"yellow", "yellow2" if is_slow else "yellow"} if way.is_train else {"white"}
    return lamps is not None and way.start.kind != "marker" and not needed <= {*lamps}


def _has_shunting(layout: Layout) -> bool:
    """A station in which no signal has a white lamp does without on purpose."""
    return any(each.keys.lamps is None or "white" in each.keys.lamps for each in layout.signals.values())


def trials(station: Station, observer: Observer) -> Iterator[Trial]:
    """One for each route that the station must offer."""
    outcomes: dict[str, dict[Way, bool]] = {}
    for choice in observer.choices:
        way = choice[0]
        commands = _between_ends(way, observer.model.commands.words)
        for words in commands:
            if words not in outcomes:
                outcomes[words] = _try(words, way, station, observer)
        tried = [
            (one, outcomes[words][one]) for words in commands for one in choice if one in outcomes[words]
        ]
        if any(has_cleared for _, has_cleared in tried):
            yield Trial()
        elif any(_lacks_lamps(one, station.layout) for one, _ in tried):
            note = f"{way} can be set, but {way.start.name} lacks a lamp for it"
            yield Trial(note=note if way.is_train or _has_shunting(station.layout) else None)
        else:
            yield Trial(_unworkable(way, command_for(way, commands), station.layout))


def command_for(way: Way, commands: list[str]) -> str:
    """Of those between its ends, the one whose VIA names the most of this way."""
    legs = {fold(str(leg)) for leg in way.legs}
    fitting = [words for words in _between_ends(way, commands) if legs.issuperset(words.split()[4:])]
    return max(fitting, key=len, default=f"{way.verb} {way.start.name} {way.target}")


def _between_ends(way: Way, commands: list[str]) -> list[str]:
    plain = fold(f"{way.verb} {way.start.name} {way.target}")
    return [words for words in commands if f"{words} ".startswith(f"{plain} ")]


def _unworkable(way: Way, words: str, layout: Layout) -> Finding:
    lines = [
        *_preparation(way, layout),
        words,
        f"wait {_seconds(layout):g}",
        *(f"expect point {point} {position}" for point, position in way.legs),
        f"expect signal {way.start.name} {'proceed' if way.is_train else 'shunt'}",
    ]
    return Finding(f"{way} cannot be set, or does not clear its signal", lines)


def _preparation(way: Way, layout: Layout) -> list[str]:
    needs_consent = way.line and layout.lines[way.line].consent
    return [f"neighbour {way.line} grants", f"ZTS {way.line}", "wait 3"] if needs_consent else []


def _seconds(layout: Layout) -> float:
    warning = max((crossing.warning_time for crossing in layout.crossings.values()), default=0)
    return round(_SPARE_SECONDS + warning + len(layout.points) * (layout.keys.timing.point_stagger + 0.2), 1)


def _try(words: str, like: Way, station: Station, observer: Observer) -> dict[Way, bool]:
    """The ways that the command sets, each with whether its signal clears."""
    board, layout, name = SimulatedBoard(station), station.layout, like.start.name
    for verb, *operands in map(str.split, _preparation(like, layout)):
        ACTIONS[verb](board, operands) if verb in ACTIONS else board.command(f"{verb} {operands[0]}")
    board.command(words)
    ways = [way for way in observer.ways_from[name] if way.is_train == like.is_train]
    deadline, is_clear = board.seconds + _seconds(layout), False
    while board.seconds < deadline and not is_clear:
        board.wait(0.5)
        is_clear = board.signal(name) == ("proceed" if like.is_train else "shunt")
    return {way: is_clear for way in ways if _is_set(way, board)}


def _is_set(way: Way, board: SimulatedBoard) -> bool:
    return all(map(board.locked, way.sections)) and all(board.point(name) == lies for name, lies in way.legs)
