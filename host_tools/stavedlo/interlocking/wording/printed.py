"""The lines that a console prints, as the host reads them."""

import re
from typing import Literal, NamedTuple

from stavedlo_board.console.top_bar import YELLOW

_ANSI = re.compile(r"\x1b\[[\d;]*m")
_LINE_BYTES_MAX = 65_536


class BarLine(NamedTuple):
    text: str
    colour: Literal["yellow", "white"] | None
    """Of its time; None if it shows none."""


class Lines:
    """Makes lines of bytes that arrive in any pieces."""

    def __init__(self) -> None:
        self._rest = b""

    def add(self, data: bytes) -> list[str]:
        *lines, self._rest = (self._rest[-_LINE_BYTES_MAX:] + data).split(b"\n")
        return [line.decode(errors="replace").rstrip("\r") for line in lines]


def without_colour(line: str) -> str:
    return _ANSI.sub("", line)


def printable(text: str) -> str:
    """Ctrl-C would stop the station, and a noisy line must not work the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def read_bar(line: str, title: str) -> tuple[str, BarLine] | None:
    """The signal and its top-bar line, if `line` begins as one does."""
    text = printable(without_colour(line))
    signal, *time = text.removeprefix(f"{title} ").split() or [""]
    if not text.startswith(f"{title} "):
        return None
    return signal, BarLine(text, None if not time else "yellow" if YELLOW in line else "white")
