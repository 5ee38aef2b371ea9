"""The other claims go by what the board shows as occupied. These tie that to the detectors."""

from collections.abc import Iterator

from stavedlo.proof.claims.observer import Claim, Observer, never
from stavedlo.proof.terms import ALWAYS


def claims(observer: Observer) -> Iterator[Claim]:
    model = observer.model
    for name in filter(observer.is_watched, observer.layout.sections):
        reads_clear, occupied = observer.reads_clear(name), observer.occupied(name)
        is_clear = model.has_lasted(reads_clear, observer.timing.clear_delay, name, "clear_delay")
        yield never(
            f"{name} counts as clear before its detector has said so for clear_delay",
            {f"expect colour {name} red": ~occupied},
            ~is_clear,
        )
        if tail_time := observer.layout.sections[name].tail_time:
            yield never(
                f"{name} counts as clear before its tail_time is over",
                {f"expect colour {name} red": ~occupied},
                ~model.has_lasted(is_clear, tail_time, name, "tail_time"),
            )
        # An occupation is evidence of a passage, so it must not come from nowhere.
        yield never(
            f"{name} becomes occupied while its detector reads clear",
            {f"expect colour {name} grey": occupied.rises},
            reads_clear & ALWAYS.was,
        )
    for name, line in observer.layout.lines.items():
        text = f"the neighbour is told that line {name} is clear while it is occupied"
        yield never(text, observer.on(name, "our_clear"), ~observer.all_clear(line.sections))
