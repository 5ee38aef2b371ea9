"""A block that works, but would mislead a driver."""

from collections.abc import Iterator

from stavedlo.station.files.problems import Doubt
from stavedlo.station.plan.layout import Layout


def doubts(layout: Layout) -> Iterator[Doubt]:
    for name, line in layout.lines.items():
        last = line.block.outward.signals[-1:] if line.block and line.consent and not line.next_signal else []
        if last and not layout.signals[last[0]].is_block_post:
            cause = f"block signal {last[0]} shows green even if the neighbour's first signal is at Stop"
            yield layout.doubt(("lines", name), cause, "Add next_signal = true")
