"""Finds the line of every key and array item in valid TOML, which no TOML library reports."""

import re
import tomllib
from collections import Counter

KeyPath = tuple[str | int, ...]

TOKEN = re.compile(
    r'''\#[^\n]*|"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|'''
    r"""[\[\]{}=,.\n]|[^\s\[\]{}=,.\#"']+""",
    re.DOTALL,
)


def line_numbers(text: str) -> dict[KeyPath, int]:
    """Maps each path, such as `("points", "1", "section")` or `("tracks", 2)`, to its line."""
    return _Scanner(text).scan()


class _Scanner:
    def __init__(self, text: str) -> None:
        self.lines: dict[KeyPath, int] = {}
        self.tokens: list[tuple[str, int]] = []
        line = 1
        for token in TOKEN.findall(text + "\n"):
            if token[0] != "#":
                self.tokens.append((token, line))
            line += token.count("\n")
        self.tokens.reverse()

    def scan(self) -> dict[KeyPath, int]:
        table: KeyPath = ()
        entries: Counter[KeyPath] = Counter()
        while self.tokens:
            if self.take("\n"):
                continue
            if self.take("["):
                is_array, line = self.take("["), self.tokens[-1][1]
                table = self.key(())
                if is_array:
                    entries[table] += 1
                    table = (*table, entries[table] - 1)
                    self.lines[table] = line
                    self.take("]")
            else:
                self.value(self.key(table))
        return self.lines

    def take(self, wanted: str) -> bool:
        found = self.tokens[-1][0] == wanted
        if found:
            self.tokens.pop()
        return found

    def key(self, path: KeyPath) -> KeyPath:
        while not (self.take("=") or self.take("]")):
            word, line = self.tokens.pop()
            if word != ".":
                path = (*path, tomllib.loads(f"k={word}")["k"] if word[0] in "\"'" else word)
                self.lines.setdefault(path, line)
        return path

    def value(self, path: KeyPath) -> None:
        if self.take("["):
            index = 0
            while not self.take("]"):
                if not (self.take(",") or self.take("\n")):
                    self.lines[(*path, index)] = self.tokens[-1][1]
                    self.value((*path, index))
                    index += 1
        elif self.take("{"):
            while not self.take("}"):
                if not (self.take(",") or self.take("\n")):
                    self.value(self.key(path))
        else:
            while self.tokens[-1][0] not in ",]}\n":
                self.tokens.pop()
