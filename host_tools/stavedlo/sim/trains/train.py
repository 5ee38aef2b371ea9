"""One train: where it is, how fast it goes, and what its driver has been told."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Literal

from stavedlo.sim.trains.rails import Piece
from stavedlo.station.plan.layout import End

KMH = 1 / 3.6
ON_SIGHT_SPEED = 30 * KMH
ENGINE_METRES = 20

Mode = Literal["train", "shunt", "on_sight", "waiting"]
"""What the last signal allowed. One that is waiting has no authority, and only draws up to a signal."""


def _sections_of(pieces: Iterable[Piece]) -> list[str]:
    return list(dict.fromkeys(piece.node.section for piece in pieces if piece.node.section))


class Train:
    """Distances are prototype metres, and speeds metres a second."""

    def __init__(self, name: str, length: float, piece: Piece, front: float) -> None:
        self.name, self.length = name, length
        self.pieces = deque([piece])
        """What it stands on, head first."""
        self.sections = _sections_of(self.pieces)
        """Head first."""
        self.front = front
        """How far the head is into the first piece."""
        self.speed = 0.0
        self.mode: Mode = "waiting"
        self.speed_limit = ON_SIGHT_SPEED
        self.is_held = self.is_wrecked = self.is_reversing = self.has_order = False
        self.has_unseen_wagons = False
        """Only its engine draws current, so track circuits miss the rest."""
        self.has_dirty_wheels = False
        self.is_pushed = False
        """Its engine is at the tail."""

    def stop(self) -> None:
        self.is_held = True

    def go(self) -> None:
        self.is_held = False

    def reverse(self) -> None:
        """It brakes first."""
        self.is_reversing = not self.is_reversing

    def order_on(self) -> None:
        """Sends it on sight to the next signal, past the one that it stands at. Nothing protects it."""
        self.is_held, self.has_order = False, True

    @property
    def speed_kmh(self) -> float:
        return self.speed / KMH

    @property
    def head(self) -> tuple[End, float]:
        """The end by which the head entered its node, and the share of that node which it has covered."""
        piece = self.pieces[0]
        return piece.entered, self.front / piece.metres if piece.metres else 0

    @property
    def engine_sections(self) -> list[str]:
        found: list[Piece] = []
        left: float = ENGINE_METRES
        spans = list(self.spans())
        for piece, start, end in reversed(spans) if self.is_pushed else spans:
            found += [piece] if left > 0 else []
            left -= end - start
        return _sections_of(found)

    def spans(self) -> Iterator[tuple[Piece, float, float]]:
        """Each piece, and from where to where the train covers it, measured from the end it entered by."""
        left = self.length
        for index, piece in enumerate(self.pieces):
            reach = piece.metres if index else self.front
            yield piece, max(0, reach - left), reach
            left -= reach

    def draw_tail(self) -> None:
        """Lets go of the pieces that the tail has left."""
        covered = self.front + sum(piece.metres for piece in self.pieces) - self.pieces[0].metres
        while len(self.pieces) > 1 and covered - self.pieces[-1].metres >= self.length:
            covered -= self.pieces.pop().metres
        self.sections = _sections_of(self.pieces)

    def change_ends(self) -> None:
        *_, (last, tail, _) = self.spans()
        self.pieces = deque(piece.reversed for piece in reversed(self.pieces))
        self.front = last.metres - tail
        self.sections.reverse()
        self.is_reversing, self.is_pushed = False, not self.is_pushed
        self.lose_authority()

    def lose_authority(self) -> None:
        self.mode, self.speed_limit = "waiting", ON_SIGHT_SPEED
