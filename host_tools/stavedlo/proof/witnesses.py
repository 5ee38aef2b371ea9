"""An image that did nothing would be safe. So each route is set, on the firmware, until its signal clears."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from stavedlo.interlocking.build import Station
from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.counterexample import Finding
from stavedlo.proof.stretches import stretch_from
from stavedlo.proof.ways import Way, allowed_speed
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.scenario.actions import ACTIONS
from stavedlo.station.plan.layout import Layout, Signal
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
    """At least one for each route that the station must offer, and for each block signal."""
    by_ends = defaultdict(list)
    for words in observer.model.commands.words:
        by_ends[" ".join(words.split()[:3])].append(words)
    likes = {words: choice[0] for choice in observer.choices for words in by_ends[_ends(choice[0])]}
    outcomes: dict[str, dict[Way, bool]] = {}
    for company in _companies(likes, station.layout):
        outcomes |= {
            words: ways for words, ways in _try(company, station, observer).items() if any(ways.values())
        }
        yield Trial()
    for choice in observer.choices:
        way = choice[0]
        commands = by_ends[_ends(way)]
        for words in commands:
            if words not in outcomes:
                outcomes |= _try({words: way}, station, observer)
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
    for signal in station.layout.signals.values():
        if signal.is_block:
            yield _block_trial(signal, station, observer)


def _block_trial(signal: Signal, station: Station, observer: Observer) -> Trial:
    """Its line is given its direction, and a train comes up to it."""
    layout, name = station.layout, signal.name
    ahead, behind = (
        stretch_from(end, layout, past_block_signals=True) for end in (signal.ahead, signal.behind)
    )
    onto = (
        w
        for w in observer.ways
        if (w.line and w.line == ahead.line) or w.end_signal in (name, *behind.opposing)
    )
    way, lines = next(onto, None), _without_ab(layout)
    if ahead.line and layout.lines[ahead.line].consent:
        lines += _consent(ahead.line)
    elif behind.line and layout.lines[behind.line].consent:
        lines += [f"neighbour {behind.line} asks", "wait 1", f"UTS {behind.line}"]
    elif way:
        lines.append(command_for(way, observer.model.commands.words))
    lines += [f"occupy {section}" for section in behind.sections[:1]]
    lines.append(f"wait {_seconds(layout):g}")
    if _played(lines, station).signal(name) == "proceed":
        return Trial()
    if signal.keys.lamps is not None and not {"yellow", "green"} & {*signal.keys.lamps}:
        return Trial(note=f"{name} lacks a lamp for proceed")
    if way is None and (ahead.opposing or behind.facing):
        return Trial(note=f"{name} never clears, as no route turns its line")
    return Trial(Finding(f"{name} does not clear for a train", [*lines, f"expect signal {name} proceed"]))


def command_for(way: Way, commands: list[str]) -> str:
    """Of those between its ends, the one whose VIA names the most of this way."""
    legs = {fold(str(leg)) for leg in way.legs}
    fitting = [words for words in _between_ends(way, commands) if legs.issuperset(words.split()[4:])]
    return max(fitting, key=len, default=f"{way.verb} {way.start.name} {way.target}")


def _between_ends(way: Way, commands: list[str]) -> list[str]:
    start = f"{_ends(way)} "
    return [words for words in commands if f"{words} ".startswith(start)]


def _ends(way: Way) -> str:
    return fold(f"{way.verb} {way.start.name} {way.target}")


def _unworkable(way: Way, words: str, layout: Layout) -> Finding:
    lines = [
        *_preparation([way], layout),
        words,
        f"wait {_seconds(layout):g}",
        *(f"expect point {point} {position}" for point, position in way.legs),
        f"expect signal {way.start.name} {'proceed' if way.is_train else 'shunt'}",
    ]
    return Finding(f"{way} cannot be set, or does not clear its signal", lines)


def _preparation(ways: Iterable[Way], layout: Layout) -> list[str]:
    lines = dict.fromkeys(way.line for way in ways if way.line and layout.lines[way.line].consent)
    return [*_without_ab(layout), *(step for line in lines for step in _consent(line))]


def _consent(line: str) -> list[str]:
    return [f"neighbour {line} grants", f"ZTS {line}", "wait 3"]


def _without_ab(layout: Layout) -> list[str]:
    """Takes away the routes that the station sets by itself at start-up."""
    names = [name for name, signal in layout.signals.items() if signal.keys.ab]
    timing = layout.keys.timing
    orders = [f"{verb} {name}" for verb in ("AB<", "RC") for name in names]
    return [*orders, f"wait {timing.train_cancel + timing.etcs_delay + 1:g}"] if names else []


def _played(lines: list[str], station: Station) -> SimulatedBoard:
    board = SimulatedBoard(station)
    for line in lines:
        verb, *operands = line.split()
        ACTIONS[verb](board, operands) if verb in ACTIONS else board.command(line)
    return board


def _seconds(layout: Layout) -> float:
    warning = max((crossing.warning_time for crossing in layout.crossings.values()), default=0)
    return round(_SPARE_SECONDS + warning + len(layout.points) * (layout.keys.timing.point_stagger + 0.2), 1)


def _companies(likes: dict[str, Way], layout: Layout) -> Iterator[dict[str, Way]]:
    """Routes that keep clear of each other share a board, as starting one takes longer than a trial."""
    waiting = {words: way for words, way in likes.items() if not _lacks_lamps(way, layout)}
    while waiting:
        company: dict[str, Way] = {}
        taken: set[str] = set()
        for words, way in list(waiting.items()):
            if taken.isdisjoint(way.sections):
                company[words] = waiting.pop(words)
                taken.update(way.sections)
        yield company


def _try(likes: dict[str, Way], station: Station, observer: Observer) -> dict[str, dict[Way, bool]]:
    """For each command: the ways that it sets, each with whether its signal clears."""
    layout = station.layout
    board = _played(_preparation(likes.values(), layout), station)
    accepted = {words: like for words, like in likes.items() if board.command(words).word == "OK"}
    deadline, waiting = board.seconds + _seconds(layout), set(accepted.values())
    while board.seconds < deadline and waiting:
        board.wait(0.5)
        waiting = {w for w in waiting if board.signal(w.start.name) != ("proceed" if w.is_train else "shunt")}
    outcomes: dict[str, dict[Way, bool]] = {words: {} for words in likes}
    for words, like in accepted.items():
        ways = (way for way in observer.ways_from[like.start.name] if way.is_train == like.is_train)
        outcomes[words] = {way: like not in waiting for way in ways if _is_set(way, board)}
    return outcomes


def _is_set(way: Way, board: SimulatedBoard) -> bool:
    return all(map(board.locked, way.sections)) and all(board.point(name) == lies for name, lies in way.legs)
