"""What every driver is: some pins that are read and written as one word, with pin 0 in bit 0."""

from stavedlo_board.interfaces import Fault
from stavedlo_board.io.kernels import lowest_bit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Bank:
    """Its methods raise OSError if the chip does not answer, and Fault if it answers wrongly.

    Apart from `set_up`, they allocate nothing.
    """

    def __init__(
        self,
        name: str,
        address: int,
        width: int,
        inputs: int,
        pull_ups: int,
        outputs: int,
        servos: int,
        sagging: int = 0,
    ) -> None:
        """From `inputs` on they are masks of pins. `sagging` are the outputs whose load may make a high
        level read as low. Pin names start with `name`."""
        self.name, self.address, self.width = name, address, width
        self.inputs, self.pull_ups, self.outputs, self.servos = inputs, pull_ups, outputs, servos
        self.sagging = sagging
        self.link: Any = None
        """A Bus, or for the board's own pins the Hardware."""
        self.word = 0
        """The levels last sent to the outputs."""
        if servos:
            self.widths_us = [0] * width
        self.stale = 0
        """The servos whose new width is not sent yet."""

    def set_up(self, word: int) -> None:
        """From whatever state the chip is in, and with no output passing through another level."""
        raise NotImplementedError

    def read(self) -> int:
        """The levels of the inputs. It must not return levels that a silent reset has falsified."""
        raise NotImplementedError

    def write(self, word: int) -> None:
        """Also sends the stale servo widths."""
        raise NotImplementedError

    def check(self) -> None:
        """Proves what `read` does not. In a bank without inputs, nothing calls `read`."""
        raise NotImplementedError

    def pin_name(self, pin: int) -> str:
        raise NotImplementedError

    def send(self, data: "bytes | bytearray") -> None:
        if self.link.writeto(self.address, data) != len(data):
            raise OSError

    def compare(self, levels: int) -> None:
        """Read-back: every output must be at the level to which it is driven."""
        wrong = (levels ^ self.word) & self.outputs
        if wrong:
            pin = lowest_bit(wrong)
            driven, found = ("high", "low") if self.word >> pin & 1 else ("low", "high")
            raise Fault("read-back: %s is driven %s but reads %s" % (self.pin_name(pin), driven, found))

    def lost_settings(self) -> Fault:
        return Fault("chip %s has lost its settings, as after a dip in its supply" % self.name)
