"""hJOP's INI files. Unlike `configparser`, this keeps the line of each value, for error messages."""

import re
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import NoReturn

from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.files.text import read_text

_NUMBER = re.compile(r"-?[0-9]{1,9}")
_MEND = "Mend it in hJOP, or take a fresh copy of the folder"


@dataclass
class Entry:
    """One section of a file. Keys are in lower case."""

    name: str
    file: str
    line: int = 0
    values: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)

    def text(self, key: str) -> str:
        return self.values.get(key.lower(), "")

    def number(self, key: str, default: int | None = None) -> int:
        if not self.text(key) and default is not None:
            return default
        if not self.text(key):
            self.refuse(key, f"has no {key}")
        return self.parse(key, self.text(key))

    def numbers(self, key: str) -> list[int]:
        return [self.parse(key, word) for word in re.split("[,;]", self.text(key)) if word.strip()]

    def tuples(self, key: str, least: int) -> list[list[int]]:
        """A value such as (1,0)(2,1), with at least so many numbers in each."""
        if re.sub(r"\([^()]*\)", "", self.text(key)).strip():
            self.refuse(key, f"has a broken list in {key}")
        groups = [re.split("[,;]", group) for group in re.findall(r"\(([^()]*)\)", self.text(key))]
        found = [[self.parse(key, word) for word in group if word.strip()] for group in groups]
        if any(len(numbers) < least for numbers in found):
            self.refuse(key, f"has too few numbers in {key}")
        return found

    def parse(self, key: str, word: str) -> int:
        if not _NUMBER.fullmatch(word.strip()):
            self.refuse(key, f"needs a number in {key}")
        return int(word)

    def refuse(self, key: str, cause: str) -> NoReturn:
        line = self.lines.get(key.lower(), self.line)
        raise BadInput(Problem(self.file, line, f"[{self.name}] {cause}", _MEND))


def read_ini(path: Path) -> dict[str, Entry]:
    """By section, in lower case. No message quotes a value, as one might be a password."""
    entries: dict[str, Entry] = {}
    entry: Entry | None = None
    for number, line in enumerate(map(str.strip, read_text(path).split("\n")), 1):
        if line.startswith("[") and line.endswith("]"):
            entry = Entry(line[1:-1].strip(), str(path), number)
            if entries.setdefault(entry.name.lower(), entry) is not entry:
                entry.refuse("", "is there twice")
        elif entry and "=" in line and line[0] not in ";#":
            key, _, value = (part.strip() for part in line.partition("="))
            entry.values[key.lower()], entry.lines[key.lower()] = value, number
        elif line and line[0] not in ";#":
            raise BadInput(
                Problem(str(path), number, "this is neither a [section] nor a key=value in one", _MEND)
            )
    return entries


def find(folder: Path, written: str) -> Path | None:
    """The file that Windows would open, where letter case does not count. Only inside `folder`."""
    found = folder
    for part in PureWindowsPath(written).parts:
        inside = sorted(found.glob("*")) if found.is_dir() else []
        same = [path for path in inside if path.name.lower() == part.lower()]
        if not same:
            return None
        found = same[0]
    return found if found.is_file() else None
