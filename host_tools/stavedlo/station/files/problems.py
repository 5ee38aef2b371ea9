"""How a mistake in a user's input is reported."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

_LONG_WORD = re.compile(r"(\S{200})\S+")


@dataclass(frozen=True, order=True)
class Problem:
    """One mistake. `line` is 0 where it concerns the whole file."""

    file: str
    line: int
    cause: str
    fix: str = ""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        # Both may quote the user's file, which can hold anything.
        text = _LONG_WORD.sub(r"\1…", self.cause + (f". {self.fix}" if self.fix else ""))
        return "".join(c if c.isprintable() else f"\\u{ord(c):04x}" for c in f"{place}: {text}")


class Doubt(Problem):
    """Something that is valid, but probably not what its author meant."""

    def __str__(self) -> str:
        return str(Problem(self.file, self.line, f"warning: {self.cause}", self.fix))


class BadInput(Exception):
    """The input cannot be used. The command line prints the problems and exits with status 2."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = sorted(set(problems))
        super().__init__("\n".join(map(str, self.problems)))


def did_you_mean(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """The likely fix for a misspelt word."""
    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word.lower()[:64], by_lower, n=1)
    return f"Did you mean '{by_lower[close[0]]}'?" if close else otherwise
