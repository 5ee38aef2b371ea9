"""What stands between the image's bits and the pins, where a wire is not enough."""

from stavedlo_board.io.pins import Pins


class Part:
    """A module named in the tables' `parts` has a subclass `Driver`, made of the pins and its settings.

    Once it is made, it allocates nothing.
    """

    def __init__(self, pins: Pins) -> None:
        self.pins, self.cells = pins, pins.cells

    def begin(self, lost: int) -> None:
        """Once a cycle, before `sense`. `lost` has the watched pins of which an edge may have been missed."""

    def sense(self) -> None:
        """Works on the cells of each reading, before they become inputs. May raise Fault."""

    def step(self, elapsed_ms: int) -> None:
        """Works on the cells before they go out, in the safe state too."""

    def halt(self) -> None:
        """The safe state begins, and the next step may be the last."""
