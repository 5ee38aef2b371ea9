"""What stands between the image's bits and the pins, where a wire is not enough."""

from stavedlo_board.io.pins import Pins


class Part:
    """A module named in the tables' `parts` has a subclass `Driver`, made of the pins and its settings."""

    def __init__(self, pins: Pins) -> None:
        self.pins, self.cells = pins, pins.cells

    def step(self, elapsed_ms: int) -> None:
        """Works on the cells before they go out, in the safe state too. Allocates nothing."""
        raise NotImplementedError

    def halt(self) -> None:
        """The safe state begins, and the next step may be the last."""
