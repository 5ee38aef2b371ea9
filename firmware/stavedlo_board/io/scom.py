"""One signal on an S-COM wire. To the tables it is a bank, so that it sends Stop before the image is read.

Its "pins" are the outputs of the signal that make up its aspect.
"""

from stavedlo_board.io.bank import Bank

# As an MTB-UNI sends them. A decoder measures the first bit, which may last 4 to 30 ms.
BIT_MS, GAP_MS = 10, 200
FRAME_BITS = 10
# A decoder believes the second of two equal frames, and the first may have to wait for another to end.
FRAMES_TO_SETTLE = 4


def frame_of(code: int) -> int:
    """The levels of the wire, from bit 0 on: low, high, the code's seven bits, low, and high ever after."""
    return -1 << FRAME_BITS | code << 2 | 0b10


class Driver(Bank):
    def __init__(self, name: str, pin: int, is_inverted: int, codes: "list[list[int]]") -> None:
        """`codes` has a mask and a code for each aspect. The first whose outputs are all on is sent."""
        super().__init__(name, pin, 0, 0, 0, 0, 0)
        self._inversion = -is_inverted
        self._masks, self._codes = bytes(entry[0] for entry in codes), bytes(entry[1] for entry in codes)

    def set_up(self, word: int) -> None:
        self.link.claim_output(self.address, ~self._inversion & 1)
        self.write(word)

    def write(self, word: int) -> None:
        at = 0
        while self._masks[at] & ~word:
            at += 1
        self.link.repeat(self.address, frame_of(self._codes[at]) ^ self._inversion)

    def check(self) -> None:
        """A decoder never answers."""
