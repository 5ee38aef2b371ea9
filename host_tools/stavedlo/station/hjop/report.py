"""What the club should read before it trusts the imported files."""

from collections import Counter
from collections.abc import Iterator

from stavedlo.station.hjop.differences import Comparison
from stavedlo.station.hjop.sheet import listed
from stavedlo.station.hjop.stations import Imported


def report_on(station: Imported, more_notes: list[str]) -> Iterator[str]:
    comparisons = station.comparisons
    found = sum(comparison.ours is not None for comparison in comparisons)
    equal = sum(not comparison.differences for comparison in comparisons)
    verdicts = Counter(
        v for comparison in comparisons for v in dict.fromkeys(d.verdict for d in comparison.differences)
    )
    counts = [f"equal: {equal}", *(f"{verdict}: {count}" for verdict, count in verdicts.items())]
    yield f"{station.layout.name}: track recovered from {station.source}"
    yield f"  {found} of hJOP's {len(comparisons)} routes are in the table ({listed(counts)})."
    if notes := [*station.draft.sheet.notes, *more_notes]:
        yield "  Guessed or left out:"
        yield from (f"    {note}" for note in notes)
    if equal < len(comparisons):
        yield "  Differences:"
    for comparison in comparisons:
        yield from (
            f"    {_title(comparison)}: {verdict}: {text}." for verdict, text in comparison.differences
        )


def _title(comparison: Comparison) -> str:
    club, ours = comparison.club, comparison.ours
    return f"{ours.kind} {ours.words} (route {club.id})" if ours else f"{club.name} (route {club.id})"
