"""Plain track that block signals divide, as names alone."""

from dataclasses import dataclass
from itertools import pairwise


@dataclass(frozen=True)
class Block:
    """The track from one signal to the next, in running order."""

    signal: str | None
    """None for the first block, which a station's own signal guards."""
    sections: tuple[str, ...]


@dataclass(frozen=True)
class Direction:
    """A block line as the trains of one direction meet it."""

    before: str | None
    """The section from which they come; None where they come from outside the station file."""
    blocks: tuple[Block, ...]
    after: str | None
    end_signal: str | None
    """The main signal at which the last block ends. Round a plain oval, the first block signal."""
    end_line: str | None
    """Or the line by which it leaves the station file."""

    @property
    def sections(self) -> tuple[str, ...]:
        return tuple(section for block in self.blocks for section in block.sections)

    @property
    def joints(self) -> list[tuple[str | None, str | None]]:
        """Each section with the next, from `before` to `after`."""
        return list(pairwise([self.before, *self.sections, self.after]))

    @property
    def signals(self) -> list[str]:
        return [block.signal for block in self.blocks if block.signal]

    def signal_after(self, block: Block) -> str | None:
        following = self.blocks[self.blocks.index(block) + 1 :]
        return following[0].signal if following else self.end_signal


@dataclass(frozen=True)
class BlockLine:
    """It runs from one main signal, point or line end to the next."""

    usual: Direction
    """In force while nothing asks for the other. With consent, neither is."""
    reverse: Direction
    line: str | None
    """The line whose sections these are, if it leads from the station out of the file."""

    @property
    def directions(self) -> tuple[Direction, Direction]:
        return self.usual, self.reverse

    @property
    def outward(self) -> Direction:
        return self.usual if self.usual.end_line else self.reverse

    @property
    def inward(self) -> Direction:
        return self.reverse if self.usual.end_line else self.usual
