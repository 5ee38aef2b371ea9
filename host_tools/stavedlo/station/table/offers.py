"""Which of the paths from a signal the station offers as routes, and how its file corrects each."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, NoReturn

from stavedlo.station.files.problems import BadInput
from stavedlo.station.plan.layout import Corrected, Correction, End, Kind, Layout, Leg, Move, Signal
from stavedlo.station.table.effort import Effort
from stavedlo.station.table.model import RouteKind
from stavedlo.station.table.paths import Path, Positions, curves, paths_from, via


class Offer(NamedTuple):
    path: Path
    via: tuple[Leg, ...]
    corrected: Corrected


def kinds_from(signal: Signal, layout: Layout) -> list[RouteKind]:
    is_entry = signal.name in layout.entry_signals
    kinds: dict[RouteKind, bool] = {"VC": signal.stops_trains, "PC": signal.stops_shunting and not is_entry}
    return [kind for kind, starts in kinds.items() if starts and not signal.is_block]


def straightest_first(paths: list[Path], layout: Layout) -> list[Path]:
    return sorted(paths, key=lambda path: (len(curves(path, layout)), len(path.sections)))


def sees_trains_pass(signal: Signal, layout: Layout) -> bool:
    before = layout.section_beyond(signal.behind)
    return before is not None and layout.sections[before].detected


class Offers:
    def __init__(self, layout: Layout, effort: Effort) -> None:
        self._layout, self._effort = layout, effort
        self._used: set[str] = set()
        self.removed: dict[str, int] = {}

    def of(self, signal: Signal) -> Iterator[Offer]:
        layout = self._layout
        for kind in kinds_from(signal, layout):
            found = list(paths_from(signal, kind, layout, self._effort))
            by_target: dict[str, list[Path]] = defaultdict(list)
            for path in found:
                by_target[path.target].append(path)
            for paths in by_target.values():
                yield from self._between_the_same_ends(straightest_first(paths, layout), found)

    def check_every_correction_is_used(self) -> None:
        """One that changes nothing would leave its author trusting a condition that is not there."""
        for entry in self._layout.corrections:
            if entry.words not in self._used:
                fix = "`stavedlo table` lists the routes, once this entry is taken out"
                self._refuse(entry, f"the station offers no route '{entry.words}'", fix)

    def _between_the_same_ends(self, paths: list[Path], all_from_signal: list[Path]) -> Iterator[Offer]:
        layout = self._layout
        default: Path | None = None
        ends: set[str | None] = set()
        for path in paths:
            self._effort.spend(path.start, len(layout.corrections) // 8)
            corrected = layout.corrected(path.kind, path.start.name, path.target, path.legs)
            # A path that ends at another signal is no mere variant, though its target reads the same.
            is_offered = layout.keys.path_choice or path.end_signal not in ends
            self._used |= {entry.words for entry in corrected.by if is_offered or entry.keys.remove}
            if is_offered and corrected.remove:
                self._note_removal(path, corrected)
            elif is_offered:
                ends.add(path.end_signal)
                default = default or path
                self._check(path, corrected)
                offered = _leaving_last_points(path, all_from_signal, corrected, layout)
                yield Offer(offered, via(path, default), corrected)

    def _note_removal(self, path: Path, corrected: Corrected) -> None:
        entry = next(entry for entry in reversed(corrected.by) if entry.keys.remove)
        legs = ["VIA", *map(str, entry.via)] if entry.via else []
        words = " ".join([path.kind, path.start.name, path.target, *legs])
        self.removed[words] = self._layout.line_of(("routes", entry.words))

    def _check(self, path: Path, corrected: Corrected) -> None:
        layout, route = self._layout, f"{path.kind} {path.start.name} {path.target}"
        positions = Positions()
        for leg in path.legs:
            positions.ask(leg, layout)
        for entry in corrected.by:
            for leg in entry.needs:
                if not positions.allows(leg, layout):
                    cause = f"{route} cannot have {leg}: it needs {leg.opposite} already"
                    self._refuse(entry, cause, "Take it out, or leave this route out of the entry")
                positions.ask(leg, layout)
            detected = [name for name in path.sections if layout.sections[name].detected]
            if entry.keys.drops_at and entry.keys.drops_at not in detected:
                cause = f"{entry.keys.drops_at} is not a detected section of {route}"
                self._refuse(entry, cause, f"Those are: {', '.join(detected) or 'none'}")
            if entry.keys.drops_at and not sees_trains_pass(path.start, layout):
                cause = f"nothing would show that a train has wholly passed {path.start.name}"
                self._refuse(entry, cause, "drops_at needs a detected section before the signal")

    def _refuse(self, entry: Correction, cause: str, fix: str) -> NoReturn:
        raise BadInput(self._layout.problem(("routes", entry.words), cause, fix))


def _leaving_last_points(
    path: Path, all_from_signal: list[Path], corrected: Corrected, layout: Layout
) -> Path:
    """A shunt route that ends among facing points does not care how they lie. VIA is for those who do."""
    if path.kind == "VC" or path.end_signal or layout.keys.path_choice:
        return path
    spoken_of = {leg.point for leg in corrected.needs}
    spoken_of |= {leg.point for entry in layout.corrections for leg in entry.via}
    spoken_of |= {leg.point for entry in layout.fouling for leg in (entry.leg, entry.fouls)}
    for index, (out, leg) in enumerate(path.moves):
        if leg and out.node.section == path.target:
            branches = [other for other in all_from_signal if other.moves[:index] == path.moves[:index]]
            moves = [move for other in branches for move in other.moves[index:]]
            legs = {move.leg for move in moves if move.leg}
            if (
                all(other.sections == path.sections and not other.end_signal for other in branches)
                and all(_is_indifferent(move, layout) for move in moves)
                and all(leg.opposite in legs and leg.point not in spoken_of for leg in legs)
            ):
                held = tuple(sorted({leg.point for leg in legs}))
                return replace(path, moves=(*path.moves[:index], Move(End(out.node, "tip"), None)), held=held)
    return path


def _is_indifferent(move: Move, layout: Layout) -> bool:
    """Plain track, or a facing point that takes no other with it."""
    if move.leg is None:
        return move.out.node.kind is not Kind.DIAMOND
    point = layout.points[move.leg.point]
    return move.out.side == move.leg.position and not (point.partners or point.slip)
