"""What can be seen in an image without running it."""

from collections.abc import Iterator

from stavedlo.station.plan.layout import Layout
from stavedlo_board.image import GATE_INPUTS, GATE_WORDS, Image

_ROWS = 1 << GATE_INPUTS
_RESTRICTIVE_WHEN_ON = ("red", "blue", "close")


def flaws(image: Image) -> Iterator[str]:
    """What keeps channel A from being a circuit at all."""
    shape, program = image.shape, image.program(0)
    for cell, at in enumerate(range(0, shape.runs_at, GATE_WORDS), shape.first_gate):
        if max(program[at : at + GATE_INPUTS]) >= cell:
            yield f"the gate of cell {cell} reads a cell that is not yet worked out"
    if max(program[shape.runs_at : shape.presets_at], default=0) >= shape.cells:
        yield "a result is taken from a cell that does not exist"
    for kind in ("inputs", "outputs", "timers", "states"):
        if not getattr(shape, kind) == len(image.catalogue[kind]) == len(set(image.catalogue[kind])):
            yield f"the {kind} do not each have a name of their own"


def differences(image: Image) -> Iterator[str]:
    """Where channel B is not the exact dual of A: the same wiring, results and times, on inverted data."""
    shape = image.shape
    for at, (one, another) in enumerate(zip(image.program(0), image.program(1), strict=True)):
        if at >= shape.runs_at:
            if one != another:
                what = "a result" if at < shape.presets_at else "a time"
                yield f"channel B differs from A in {what}, at word {at}"
        elif not (_are_dual(one, another) if at % GATE_WORDS == GATE_INPUTS else one == another):
            yield f"channel B's gate for cell {shape.first_gate + at // GATE_WORDS} is not the dual of A's"


def _are_dual(one: int, another: int) -> bool:
    return all((one >> row ^ another >> _ROWS - 1 - row) & 1 for row in range(_ROWS))


def unsafe_outputs(image: Image, layout: Layout) -> Iterator[str]:
    """After a fault, signals show Stop, distant signals caution, crossings close, and all else is off."""
    for name, value in zip(image.catalogue["outputs"], image.safe_outputs, strict=True):
        element, _, fact = name.rpartition(".")
        only_announces = element in layout.signals and layout.signals[element].kind in ("distant", "repeater")
        if value != (fact in _RESTRICTIVE_WHEN_ON or (only_announces and fact in ("yellow", "white"))):
            yield f"after a fault, output {name} would be {'on' if value else 'off'}"
