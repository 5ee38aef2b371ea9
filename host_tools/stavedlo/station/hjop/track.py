"""A track plan under reconstruction, and how it is written as the strings of `tracks`."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from stavedlo.station.hjop.configuration import Block
from stavedlo.station.plan.layout import Kind, Side


@dataclass(eq=False)
class Piece:
    """One token. A signal faces its side "right", whichever way that lies in the drawing."""

    kind: Kind
    block: Block | None = None
    name: str = ""
    """For what is no block."""
    is_mirrored: bool = False
    """Its side "left", or its tip, lies on the right."""

    @property
    def ends(self) -> list["Port"]:
        sides: tuple[Side, ...] = ("tip", "+", "-") if self.kind is Kind.POINT else ("left", "right")
        return [(self, side) for side in (sides[:1] if self.kind in (Kind.LINE, Kind.BUFFER) else sides)]

    @property
    def ends_a_string(self) -> bool:
        return self.kind in (Kind.POINT, Kind.LINE, Kind.BUFFER)


Port = tuple[Piece, Side]


def faces_right(port: Port) -> bool:
    return (port[1] in ("left", "tip")) == port[0].is_mirrored


def far_end(port: Port) -> Port:
    return port[0], "right" if port[1] == "left" else "left"


def in_number_order(name: str) -> list[tuple[int, str]]:
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in re.findall(r"\d{1,9}|\D+", name)]


@dataclass
class Track:
    pieces: list[Piece] = field(default_factory=list)
    joints: dict[Port, Port] = field(default_factory=dict)
    diamonds: dict[str, Block] = field(default_factory=dict)
    """The section of each."""
    hints: dict[str, list[tuple[Block, str]]] = field(default_factory=dict)
    """For `[relief]`: by key, points and what follows their names."""
    guesses: list[str] = field(default_factory=list)

    def add(
        self, kind: Kind, block: Block | None = None, name: str = "", *, is_mirrored: bool = False
    ) -> Piece:
        self.pieces.append(Piece(kind, block, name, is_mirrored))
        return self.pieces[-1]

    def new_diamond(self, section: Block) -> str:
        self.diamonds[name := f"X{len(self.diamonds) + 1}"] = section
        return name

    def join(self, one: Port, another: Port) -> None:
        self.joints[one], self.joints[another] = another, one

    def extend(
        self, port: Port, kind: Kind, block: Block | None = None, name: str = "", *, faces_back: bool = False
    ) -> Port:
        """Puts a piece next to `port`, before whatever was there, and gives the far end of that piece."""
        piece = self.add(kind, block, name, is_mirrored=faces_right(port) == faces_back)
        near: Port = (piece, "right" if faces_back else "left")
        if beyond := self.joints.get(port):
            self.join(far_end(near), beyond)
        self.join(port, near)
        return far_end(near)

    def take_out(self, piece: Piece) -> None:
        """What lay on its two sides is joined."""
        self.pieces.remove(piece)
        beside = [self.joints.pop(port) for port in piece.ends if port in self.joints]
        for port in beside:
            self.joints.pop(port, None)
        if len(beside) == 2 and all(other is not piece for other, _ in beside):
            self.join(*beside)

    def piece_of(self, block: Block) -> Piece | None:
        return next((piece for piece in self.pieces if piece.block is block), None)

    def loose_ends(self) -> list[Port]:
        return [port for piece in self.pieces for port in piece.ends if port not in self.joints]

    def along(self, leaving: Port) -> Iterator[Port]:
        """The ends entered, up to the first that ends a string. A ring is gone round once."""
        entered = first = self.joints.get(leaving)
        while entered:
            yield entered
            entered = None if entered[0].ends_a_string else self.joints.get(far_end(entered))
            entered = None if entered == first else entered

    def strings(self, name_of: Callable[[Piece], str]) -> list[str]:
        """From the left, each point's plus leg first. No end may be loose."""
        starts = [port for piece in self.pieces if piece.ends_a_string for port in piece.ends]
        starts.sort(key=lambda p: (not faces_right(p), p[0].kind is not Kind.LINE, p[0].kind is Kind.POINT))
        strings, done, written = [], set[Port](), set[Piece]()
        for start in starts:
            waiting = [start]
            while waiting:
                if (port := waiting.pop(0)) not in done:
                    *inline, last = self.along(port)
                    done |= {port, last}
                    written |= {piece for piece, _ in inline}
                    strings.append(" ".join(_token(end, name_of(end[0])) for end in (port, *inline, last)))
                    waiting += (
                        end for end in last[0].ends if faces_right(end) and last[0].kind is Kind.POINT
                    )
        for piece in self.pieces:
            if piece.kind is Kind.TRACK and piece not in written:  # A plain oval.
                ring: list[Port] = [(piece, "left"), *self.along((piece, "right"))]
                written |= {piece for piece, _ in ring}
                strings.append(" ".join(_token(end, name_of(end[0])) for end in ring))
        return strings


def _token(entered: Port, name: str) -> str:
    piece, side = entered
    if piece.kind is Kind.SIGNAL:
        return f"{name}>" if side == "left" else f"<{name}"
    if piece.kind is Kind.POINT:
        return name if side == "tip" else name + side
    return {Kind.LINE: f"@{name}", Kind.BUFFER: "|"}.get(piece.kind, name)
