"""Parses the strings of `tracks` into nodes and joints."""

import re
from collections import defaultdict
from itertools import pairwise

from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import did_you_mean
from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.keys import StationKeys
from stavedlo.station.plan.layout import End, Kind, Node, Side
from stavedlo_board.names import fold

TOKENS_MAX = 10_000
NAME_LETTERS_MAX = 24
_NAME = re.compile(rf"[^\s<>@|#]{{1,{NAME_LETTERS_MAX}}}(?<![+-])")
_POINT_SIDES: tuple[Side, ...] = ("tip", "+", "-")


class Names:
    """All elements share one name space, and the console ignores letter case and accents."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._taken: dict[str, tuple[str, str, KeyPath]] = {}

    def claim(self, name: str, what: str, path: KeyPath, *, shared: bool = False) -> None:
        """`shared` lets the very same element be named again, as a section is by each of its points."""
        if not (_NAME.fullmatch(name) and name.isprintable()):
            self._document.complain(
                path,
                f"'{name[:40]}' cannot be the name of a {what}",
                f"Use up to {NAME_LETTERS_MAX} characters, without spaces, < > @ | # or a final + or -",
            )
        elif fold(name) not in self._taken:
            self._taken[fold(name)] = (name, what, path)
        elif not (shared and self._taken[fold(name)][:2] == (name, what)):
            first, first_what, first_path = self._taken[fold(name)]
            line = self._document.line(first_path)
            cause = f"the name '{name}' is used twice: line {line} has the {first_what} '{first}'"
            self._document.complain(path, cause, "Rename one of them")


class Plan:
    """The graph that the strings describe."""

    def __init__(self, keys: StationKeys, document: Document, names: Names) -> None:
        self.joints: dict[End, End] = {}
        self.across: dict[Node, Node] = {}
        self.points: dict[str, Node] = {}
        self.signals: dict[str, End] = {}
        self.lines: dict[str, End] = {}
        self.sections: dict[str, list[Node]] = defaultdict(list)
        self._keys, self._document, self._names = keys, document, names
        self._uses: dict[str, list[int]] = defaultdict(list)
        self._diamonds: dict[str, Node] = {}
        self._open_ends: dict[str, list[End]] = defaultdict(list)
        self._track = 0

        if sum(len(track.split()) for track in keys.tracks) > TOKENS_MAX:
            document.complain(("tracks",), f"the tracks are over the limit of {TOKENS_MAX:,} elements")
            document.raise_problems()
        for index, track in enumerate(keys.tracks):
            self._track = index
            self._add_track(track.split())
        self._check_uses()
        self._close_open_ends()

    def _complain(self, cause: str, fix: str) -> None:
        self._document.complain(("tracks", self._track), cause, fix)

    def _node(self, kind: Kind, name: str, section: str | None = None) -> Node:
        node = Node(kind, name, section, self._track)
        if section is not None:
            self.sections[section].append(node)
        return node

    def _join(self, one: End, another: End) -> None:
        self.joints[one], self.joints[another] = another, one

    def _add_track(self, tokens: list[str]) -> None:
        if len(tokens) < 2:
            self._complain("a track needs at least two elements", 'Write it like "1+ 1K |"')
            return
        pieces = [self._piece(token, place, len(tokens)) for place, token in enumerate(tokens)]
        for (_, right), (left, _) in pairwise(pieces):
            self._join(right, left)
        for token, end in ((tokens[0], pieces[0][0]), (tokens[-1], pieces[-1][1])):
            if end.node.kind is Kind.TRACK:
                self._open_ends[token].append(end)
            elif end not in self.joints and self._is_known(token):
                self._complain(f"the track ends loose at '{token}'", "Go on to a point, a line or |")
        on_track = [left.node.name for left, _ in pieces if left.node.kind is Kind.TRACK]
        for one, another in pairwise(tokens):
            if one == another and one in on_track:
                self._complain(f"the name '{one}' is used twice in a row", "Rename or remove one")

    def _is_known(self, token: str) -> bool:
        return token[-1] not in "+-" or token[:-1] in self._keys.points

    def _piece(self, token: str, place: int, count: int) -> tuple[End, End]:
        """The left and right end of one token. Whatever ends a string has one end for both."""
        if end := self._string_end(token):
            if 0 < place < count - 1:
                fix = "Split the string there. If it is part of a longer name, leave out the space"
                self._complain(f"'{token}' must be at the end of a string", fix)
            return end, end
        if token in self._keys.slips:
            return self._slip(token)
        node = self._inline(token)
        return End(node, "left"), End(node, "right")

    def _string_end(self, token: str) -> End | None:
        if token == "|":
            return End(self._node(Kind.BUFFER, token), "left")
        if token[0] == "@":
            self._names.claim(token[1:], "line", ("tracks", self._track))
            self.lines[token[1:]] = End(self._node(Kind.LINE, token[1:]), "left")
            return self.lines[token[1:]]
        name = token[:-1] if token[-1] in "+-" else token
        if name in self._keys.points:
            self._uses[token].append(self._track)
            if name not in self.points:
                self.points[name] = self._node(Kind.POINT, name, self._keys.points[name].section)
            return End(self.points[name], "tip" if name == token else "+" if token[-1] == "+" else "-")
        if name != token:
            add = f'Add {name} = {{ section = "V{name}" }} under [points]'
            self._complain(
                f"'{token}' is a leg of point {name}, which is not in [points]",
                did_you_mean(name, self._keys.points, add),
            )
            return End(self._node(Kind.BUFFER, token), "left")
        return None

    def _inline(self, token: str) -> Node:
        path = ("tracks", self._track)
        if token[0] == "<" or token[-1] == ">":
            name = token[1:] if token[0] == "<" else token[:-1]
            self._names.claim(name, "signal", path)
            node = self._node(Kind.SIGNAL, name)
            self.signals[name] = End(node, "left" if token[0] == "<" else "right")
        elif token in self._keys.derailers:
            self._uses[token].append(self._track)
            node = self.points[token] = self._node(Kind.DERAILER, token, self._keys.derailers[token].section)
        elif token in self._keys.diamonds:
            self._uses[token].append(self._track)
            node = self._node(Kind.DIAMOND, token, self._keys.diamonds[token].section)
            first = self._diamonds.setdefault(token, node)
            self.across[first], self.across[node] = node, first
        else:
            self._names.claim(token, "section", path, shared=True)
            node = self._node(Kind.TRACK, token, token)
        return node

    def _slip(self, name: str) -> tuple[End, End]:
        """Two points tip to tip: the first string joins their plus legs, the second their minus legs."""
        self._uses[name].append(self._track)
        is_first = len(self._uses[name]) == 1
        if is_first:
            for half in "ab":
                self.points[name + half] = self._node(Kind.POINT, name + half, self._keys.slips[name].section)
            self._join(End(self.points[name + "a"], "tip"), End(self.points[name + "b"], "tip"))
        side: Side = "+" if is_first else "-"
        return End(self.points[name + "a"], side), End(self.points[name + "b"], side)

    def _check_uses(self) -> None:
        for name in self._keys.points:
            for side in _POINT_SIDES:
                token = name if side == "tip" else name + side
                what = {"tip": "the tip", "+": "the plus leg", "-": "the minus leg"}[side]
                if not self._uses[token]:
                    cause = f"{what} of point {name} ('{token}') is loose"
                    self._document.complain(("points", name), cause, f'Add a track such as "{token} |"')
                for track in self._uses[token][1:]:
                    self._track = track
                    self._complain(f"{what} of point {name} ('{token}') is used twice", "Use each end once")
        for table, wanted in (("derailers", 1), ("diamonds", 2), ("slips", 2)):
            for name in getattr(self._keys, table):
                if len(self._uses[name]) != wanted:
                    self._document.complain(
                        (table, name),
                        f"'{name}' stands {len(self._uses[name])} times in the tracks",
                        "Write it once in each of the two tracks" if wanted == 2 else "Write it once",
                    )

    def _close_open_ends(self) -> None:
        """Two string ends that name the same section are one piece of track, which closes a plain oval."""
        for name, ends in self._open_ends.items():
            if len(ends) == 2:
                self._join(*ends)
                continue
            for end in ends:
                self._track = end.node.track
                fix = "End it with a point, a line such as @West, or | for a buffer stop"
                if name.isdigit():
                    fix = f"If {name} is a point, add it under [points]"
                self._complain(f"the track ends loose at '{name}'", fix)
