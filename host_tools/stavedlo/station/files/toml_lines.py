"""Finds the place of every key and array item in valid TOML, which no TOML library reports."""

import re
import tomllib
from bisect import bisect_left
from collections import Counter
from typing import Literal, NamedTuple

KeyPath = tuple[str | int, ...]
Span = tuple[int, int]

TOKEN = re.compile(
    r'''\#[^\n]*|"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|'''
    r"""[\[\]{}=,.\n]|[^\s\[\]{}=,.\#"']+""",
    re.DOTALL,
)


class Item(NamedTuple):
    kind: Literal["header", "line", "inline"]
    """A table's header; a key and value on a line of their own; anything inside { } or [ ]."""
    path: KeyPath
    keys: list[tuple[KeyPath, Span]]
    """Each part of its dotted key. An item of an array has none."""
    start: int
    value_start: int
    end: int


def items(text: str) -> list[Item]:
    """In the order in which they begin."""
    return sorted(_Scanner(text).scan(), key=lambda item: item.start)


def line_numbers(text: str) -> dict[KeyPath, int]:
    """Maps each path, such as `("points", "1", "section")` or `("tracks", 2)`, to its line."""
    line_ends = [found.start() for found in re.finditer("\n", text)]
    lines: dict[KeyPath, int] = {}
    for item in items(text):
        for path in (*(path for path, _ in item.keys), item.path):
            lines.setdefault(path, bisect_left(line_ends, item.start) + 1)
    return lines


class _Scanner:
    def __init__(self, text: str) -> None:
        self.items: list[Item] = []
        self.tokens = [token for token in TOKEN.finditer(text + "\n") if token[0][0] != "#"][::-1]
        self.end = 0
        """Of the token last taken."""

    def scan(self) -> list[Item]:
        table: KeyPath = ()
        entries: Counter[KeyPath] = Counter()
        while self.tokens:
            start = self.tokens[-1].start()
            if self.take("\n"):
                continue
            if self.take("["):
                is_array, keys = self.take("["), self.key(())
                table = keys[-1][0]
                if is_array:
                    entries[table] += 1
                    table = (*table, entries[table] - 1)
                    self.take("]")
                self.items.append(Item("header", table, keys, start, self.end, self.end))
            else:
                self.pair("line", table)
        return self.items

    def pop(self) -> re.Match[str]:
        self.end = self.tokens[-1].end()
        return self.tokens.pop()

    def take(self, wanted: str) -> bool:
        return self.tokens[-1][0] == wanted and bool(self.pop())

    def key(self, path: KeyPath) -> list[tuple[KeyPath, Span]]:
        keys = []
        while not (self.take("=") or self.take("]")):
            if (word := (token := self.pop())[0]) != ".":
                path = (*path, tomllib.loads(f"k={word}")["k"] if word[0] in "\"'" else word)
                keys.append((path, token.span()))
        return keys

    def pair(self, kind: Literal["line", "inline"], table: KeyPath) -> None:
        start, keys = self.tokens[-1].start(), self.key(table)
        value_start = self.tokens[-1].start()
        self.value(keys[-1][0])
        self.items.append(Item(kind, keys[-1][0], keys, start, value_start, self.end))

    def value(self, path: KeyPath) -> None:
        if self.take("["):
            index = 0
            while not self.take("]"):
                if not (self.take(",") or self.take("\n")):
                    start = self.tokens[-1].start()
                    self.value((*path, index))
                    self.items.append(Item("inline", (*path, index), [], start, start, self.end))
                    index += 1
        elif self.take("{"):
            while not self.take("}"):
                if not (self.take(",") or self.take("\n")):
                    self.pair("inline", path)
        else:
            while self.tokens[-1][0] not in ",]}\n":
                self.pop()
