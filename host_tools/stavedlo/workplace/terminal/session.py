"""Sorts what a board says into the top bar and the log. It has no port and no screen of its own."""

import re
import secrets
from collections.abc import Callable

from stavedlo.interlocking.wording.console import VERBS
from stavedlo.interlocking.wording.printed import BarLine, printable, read_bar, without_colour
from stavedlo.protocol.client import is_protocol
from stavedlo_board.names import fold

_BANNER = "Stavědlo "
_BAR = re.compile(r"(?P<title>.+?) \S+( [A-Z]+ \d+:\d\d)?")


class Session:
    def __init__(self, send: Callable[[str], bool], log: Callable[[str], object], *, logs_bars: bool) -> None:
        self.is_connected = False
        self.title = ""
        self.bars: dict[str, BarLine] = {}
        """The lines that show a time, by signal."""
        self.unanswered = 0
        self._send, self._log, self._logs_bars = send, log, logs_bars
        self._names: dict[str, list[str]] = {}
        # Tags keep the replies apart from those to other programs on the same console, and stop the echo.
        self._operator, self._own = f"@={secrets.token_hex(2)}", f"@={secrets.token_hex(2)}"

    def connect(self, is_connected: bool) -> None:
        if is_connected != self.is_connected and (self.title or not is_connected):
            self._log(
                "Connected again." if is_connected else "The board has gone. Waiting for it to come back."
            )
        self.is_connected, self.unanswered = is_connected, 0
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.bars = {}
        if self.is_connected:
            self._send(f"\r{self._own} NAMES")  # The return ends whatever another program left half typed.

    def command(self, text: str) -> None:
        if text := " ".join(printable(text).split()):
            self.unanswered += 1
            if not self._send(f"{self._operator} {text}"):
                self.unanswered -= 1
                self._log("ERROR the board is not connected, so that was not sent")

    def hear(self, line: str) -> None:
        plain = printable(without_colour(line))
        tag, _, text = plain.partition(" ")
        if tag == self._own:
            self._hear_own(line.partition(" ")[2])
        elif tag == self._operator and text == ".":
            self.unanswered = max(0, self.unanswered - 1)
        elif tag == self._operator:
            self._log(text)
        elif is_protocol(plain) or not plain.strip() or (tag.startswith("@") and text == "."):
            return
        elif not (self.title and self._note_bar(line)) or self._logs_bars:
            self._log(plain)
            if plain.startswith(_BANNER):
                self._start_afresh()

    def _hear_own(self, line: str) -> None:
        """The reply to NAMES, and then to a BAR for each signal."""
        text = printable(without_colour(line))
        kind, colon, names = text.strip().partition(": ")
        if text.startswith("  ") and colon:
            self._names[kind] = names.split()
            if kind == "signal":
                self._send("\r".join(f"{self._own} BAR {signal}" for signal in self._names[kind]))
        elif found := _BAR.fullmatch(text):
            self.title = found["title"]
            self._note_bar(line)

    def _note_bar(self, line: str) -> bool:
        signal, bar = read_bar(line, self.title) or ("", None)
        if bar is None or signal not in self._names.get("signal", ()):
            return False
        # A new dictionary each time, as the screen reads it from another thread.
        self.bars = {name: each for name, each in (self.bars | {signal: bar}).items() if each.colour}
        return True

    def completions(self, typed: str) -> list[str]:
        """The words that the last word of `typed` could become."""
        *before, begun = typed.lstrip().split(" ")
        before = [word for word in before if word]
        words = self._operands(fold(before[0]), len(before) - 1) if before else list(VERBS)
        return [word for word in words if fold(word).startswith(fold(begun))]

    def _operands(self, verb: str, place: int) -> list[str]:
        if verb == "HELP":
            return list(VERBS)
        kinds = VERBS[verb].operands.split() if verb in VERBS else []
        if not kinds:
            return [name for names in self._names.values() for name in names]
        if kinds[-1] == "…":
            place = min(place, len(kinds) - 2)
        choices = kinds[place].split("/") if place < len(kinds) else []
        return [
            name for kind in choices for name in ([kind] if kind.isupper() else self._names.get(kind, []))
        ]
