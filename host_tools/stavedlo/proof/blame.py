"""Tells whether a proof failed through a correction in the station file, and which."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from stavedlo.interlocking.build import Station, build_layout
from stavedlo.proof.claims.flank import Flanks
from stavedlo.proof.counterexample import Finding
from stavedlo.proof.ways import Way, choices, corrected, track_speed
from stavedlo.station.files.problems import Problem
from stavedlo.station.plan.layout import Correction, Layout
from stavedlo_board.names import fold


def blamed_corrections(station: Station, finding: Finding, fails: Callable[[Station], bool]) -> list[Problem]:
    """None, unless the proof no longer `fails` without the suspects. Of those, the ones in `finding`."""
    layout = station.layout
    ways = (way for choice in choices(layout) for way in choice)
    suspects = [(way, *suspect) for way in ways for suspect in _suspects(way, layout)]
    if not suspects or fails(build_layout(_without({entry.words for _, entry, _ in suspects}, layout))):
        return []
    told = fold(" ".join([finding.text, *finding.lines, ""])).replace(",", " ")
    involved = [s for s in suspects if fold(f"{s[0].verb} {s[0].start.name} {s[0].target} ") in told]
    causes = {entry.words: cause for _, entry, cause in reversed(involved or suspects)}
    fix = "The proof passes without it"
    return sorted(
        layout.problem(("routes", words), f"this correction is unsafe: {cause}", fix)
        for words, cause in causes.items()
    )


def _suspects(way: Way, layout: Layout) -> Iterator[tuple[Correction, str]]:
    """Whatever asks for less than the track plan does."""
    correction = corrected(way, layout)
    for entry in correction.by:
        keys, limit = entry.keys, track_speed(way, layout)
        if keys.speed and keys.speed == correction.speed and min(keys.speed, layout.keys.speed) > limit:
            yield entry, f"it allows {keys.speed} km/h for {way}, where the track allows {limit}"
        guards = {guard.leg for guard in Flanks(way, layout).guards} if entry.needs else set()
        for leg in (moved for need in entry.needs for moved in layout.legs_with(need)):
            if leg.opposite in guards:
                yield entry, f"it holds {leg}, but {way} needs {leg.opposite} to guard its flank"
        if keys.drops_at and keys.drops_at == correction.drops_at != way.sections[0]:
            yield (
                entry,
                f"it keeps {way.start.name} clear until {keys.drops_at}, so a second train may follow",
            )


def _without(suspects: set[str], layout: Layout) -> Layout:
    """Which routes there are stays as it is."""
    plain: dict[str, object] = {"needs": [], "speed": None, "drops_at": None}
    return replace(
        layout,
        corrections=[
            replace(entry, keys=entry.keys.model_copy(update=plain), needs=())
            if entry.words in suspects
            else entry
            for entry in layout.corrections
        ],
    )
