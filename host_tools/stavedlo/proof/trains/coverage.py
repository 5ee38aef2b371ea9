"""The places of a station at which the interlocking cannot know, so that the proof does not speak of them."""

from collections.abc import Iterator

from stavedlo.proof.trains.track import Track, is_guarded
from stavedlo.station.plan.layout import Layout


def not_covered(layout: Layout) -> Iterator[str]:
    unseen = [name for name, section in layout.sections.items() if not section.detected]
    if unseen:
        yield f"vehicles that stop or stand on {_listed(unseen)}, where there is no detector"
    if trusted := Track(layout).trusted_detectors():
        yield f"a false occupation of {_listed(trusted)}, next to track without a detector"
    if lines := [name for name, line in layout.lines.items() if not is_guarded(line, layout)]:
        yield (
            f"a second train on line {_listed(lines)}, where there is no line consent or not every section "
            "has a detector: the stations must agree each departure"
        )
    if crossings := [
        c.name for c in layout.crossings.values() if not layout.line_at.keys().isdisjoint(c.sections)
    ]:
        yield f"the warning time of crossing {_listed(crossings)} for a train that comes from the line"
    if layout.posts:
        yield f"shunting under the local control of {_listed(list(layout.posts))}, within its own area"
    if by_hand := [name for name, point in layout.points.items() if not point.has_motor]:
        yield f"working {_listed(by_hand)} by hand, and shunting over it, while its key is out"


def _listed(names: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
