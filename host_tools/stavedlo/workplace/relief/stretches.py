"""Splits a layout into stretches of plain track, and decides which way each point faces."""

from dataclasses import dataclass

from stavedlo.station.plan.layout import End, Kind, Layout
from stavedlo.workplace.relief.choices import Choices

INLINE = (Kind.TRACK, Kind.SIGNAL, Kind.DERAILER)


@dataclass(frozen=True, eq=False)
class Stretch:
    """What lies between two points, diamonds, lines or buffer stops; or a whole oval without any."""

    start: End
    inline: tuple[End, ...]
    """The ends by which a movement from `start` enters the nodes on the way."""
    finish: End

    @property
    def is_ring(self) -> bool:
        return self.start.node.kind in INLINE

    @property
    def ends(self) -> tuple[End, ...]:
        """One for each node that has a share of the stretch."""
        return self.inline if self.is_ring else (self.start, *self.inline, self.finish)


def far_end(entered: End) -> End:
    return End(entered.node, "right" if entered.side == "left" else "left")


def stretches_of(layout: Layout) -> list[Stretch]:
    """In the order of the file."""
    found: list[Stretch] = []
    seen: set[End] = set()
    terminals = [end for end in layout.joints if end.node.kind not in INLINE]
    rings = [layout.joints[End(end.node, "left")] for end in layout.joints if end.node.kind in INLINE]
    for start in terminals + rings:
        if start in seen:
            continue
        inline, entered = [], layout.joints[start]
        while entered.node.kind in INLINE and entered not in seen:
            inline.append(entered)
            seen |= {entered, far_end(entered)}
            entered = layout.joints[far_end(entered)]
        seen |= {start, entered}
        found.append(Stretch(start, tuple(inline), entered))
    return found


def facing_right(stretches: list[Stretch]) -> dict[End, bool]:
    """Whether the track leaves each end of a stretch to the right.

    Both ends of a stretch face the same way only on a reversing loop or a triangle, where the longest
    stretch gets the bend. Apart from that, earlier strings of the file are drawn as they are written.
    """
    turned = Choices()
    open_stretches = [stretch for stretch in stretches if not stretch.is_ring]
    for stretch in sorted(open_stretches, key=lambda stretch: len(stretch.inline)):
        start, finish = stretch.start, stretch.finish
        turned.tie(start.node, finish.node, opposite=_on_right(start) == _on_right(finish))
    facing: dict[End, bool] = {}
    for stretch in stretches:
        if stretch.is_ring:
            facing |= {stretch.start: True, stretch.finish: False}
            continue
        is_written_from_start = not stretch.inline or stretch.inline[0].side == "left"
        turned.settle(stretch.start.node, _on_right(stretch.start) != is_written_from_start)
        facing |= {end: _on_right(end) != turned.answer(end.node) for end in (stretch.start, stretch.finish)}
    return facing


def _on_right(end: End) -> bool:
    """Where an end lies unless its node is turned round."""
    return end.side not in ("left", "tip")
