"""The strings of `tracks` as lists of tokens, which can be cut and joined."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from stavedlo.workplace.editor.source import Source

Side = Literal["left", "right"]
BUFFER = "|"


class Refusal(Exception):
    """The edit cannot be made. Its argument is the key of the reason in the page's texts."""


def opposite(side: Side) -> Side:
    return "left" if side == "right" else "right"


def signal_token(name: str, facing: Side) -> str:
    return f"{name}>" if facing == "right" else f"<{name}"


def facing_of(token: str) -> Side | None:
    """None unless it is a signal."""
    return "left" if token[0] == "<" else "right" if token[-1] == ">" else None


def name_of(token: str) -> str:
    return token.lstrip("<@").rstrip(">+-")


def turned(token: str) -> str:
    facing = facing_of(token)
    return signal_token(name_of(token), opposite(facing)) if facing else token


def towards(side: Side, *tokens: str) -> list[str]:
    """The tokens in the order in which a movement to that side meets them, as a string has them."""
    return list(tokens if side == "right" else reversed(tokens))


@dataclass(eq=False)
class Stretch:
    tokens: list[str]
    origin: int | None = None
    """Its place among the strings of the file."""

    def end(self, side: Side) -> str:
        return self.tokens[0 if side == "left" else -1]


class Tracks:
    """`handed` are the names whose keys speak of left and right, so that their string cannot be turned."""

    def __init__(self, strings: list[str], handed: Collection[str]) -> None:
        self._strings, self._handed = strings, handed
        self.stretches = [Stretch(string.split(), place) for place, string in enumerate(strings)]

    def holding(self, token: str) -> list[Stretch]:
        return [stretch for stretch in self.stretches if token in stretch.tokens]

    def add(self, after: Stretch, tokens: list[str]) -> Stretch:
        self.stretches.insert(self.stretches.index(after) + 1, added := Stretch(tokens))
        return added

    def cut(self, stretch: Stretch, at: int, left_end: str, right_start: str) -> Stretch:
        """Returns the part on the right."""
        rest, stretch.tokens = stretch.tokens[at:], [*stretch.tokens[:at], left_end]
        return self.add(stretch, [right_start, *rest])

    def join(self, one: Stretch, its_end: Side, another: Stretch, that_end: Side) -> Stretch:
        """The two end tokens go. What has been joined to itself is a plain oval."""
        if one is another:
            return self._close(one)
        if its_end == that_end:
            self._turn(another)
        left, right = (one, another) if its_end == "right" else (another, one)
        tokens = left.tokens[:-1] + right.tokens[1 + (left.tokens[-2] == right.tokens[1] != BUFFER) :]
        # Of a slip's two strings the first has the plus legs, so one with a slip keeps its place.
        kept, gone = sorted(
            (one, another), key=lambda it: (not self._is_handed(it), self.stretches.index(it))
        )
        kept.tokens = tokens
        self.stretches.remove(gone)
        return kept

    def _close(self, ring: Stretch) -> Stretch:
        tokens = ring.tokens[1:-1]
        tokens = tokens[:-1] if tokens[1:] and tokens[0] == tokens[-1] else tokens
        at = next((at for at, token in enumerate(tokens) if not facing_of(token)), 0)
        ring.tokens = tokens[at:] + tokens[: at + 1]
        return ring

    def _is_handed(self, stretch: Stretch) -> bool:
        return any(token in self._handed for token in stretch.tokens)

    def _turn(self, stretch: Stretch) -> None:
        if self._is_handed(stretch):
            raise Refusal("cannot_turn")
        stretch.tokens = [turned(token) for token in reversed(stretch.tokens)]

    def inside(self, section: str, sections: Collection[str]) -> tuple[Stretch, int]:
        """Where a section stands. If strings end with it, they are first joined or closed elsewhere."""
        ends = [(it, side) for it in self.stretches for side in ("left", "right") if it.end(side) == section]
        if ends and ends[0][0] is ends[1][0]:
            tokens = ends[0][0].tokens[:-1]
            others = [at for at, token in enumerate(tokens) if token in sections and token != section]
            if not others:
                raise Refusal("only_section")
            # As far round as can be, so that the signals at both its ends stay beside it.
            at = others[len(others) // 2]
            ends[0][0].tokens = tokens[at:] + tokens[: at + 1]
        elif ends:
            (one, its_end), (another, that_end) = ends
            one.tokens.insert(0 if its_end == "left" else len(one.tokens), BUFFER)
            self.join(
                one,
                "left" if its_end == "left" else "right",
                another,
                "left" if that_end == "left" else "right",
            )
        stretch = self.holding(section)[0]
        return stretch, stretch.tokens.index(section)

    def write(self, source: Source) -> None:
        """A string that has not changed keeps its spacing, and each keeps its comment."""
        if not self.stretches:
            raise Refusal("last_track")
        kept = {stretch.origin for stretch in self.stretches}
        places: list[int | None] = list(range(len(self._strings)))
        at = -1
        for stretch in self.stretches:
            if stretch.origin is None:
                source.insert_after(("tracks", max(at, 0)), " ".join(stretch.tokens))
                places.insert(at := max(at, 0) + 1, -1)
            else:
                at = places.index(stretch.origin)
                if stretch.tokens != self._strings[stretch.origin].split():
                    source.set(("tracks", at), " ".join(stretch.tokens))
        for at, origin in reversed(list(enumerate(places))):
            if origin != -1 and origin not in kept:
                source.remove(("tracks", at))
