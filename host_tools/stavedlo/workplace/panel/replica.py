"""Asks the console's own questions of a copy of the board's cells, at no cost to the board."""

from collections.abc import Generator

from stavedlo.interlocking.indications import Indications
from stavedlo.interlocking.wording import facts
from stavedlo_board.catalogue import LANGUAGES
from stavedlo_board.channel import Channel
from stavedlo_board.console import queries
from stavedlo_board.console.orders import NEXT_CYCLE, Orders
from stavedlo_board.console.runs import runs_from
from stavedlo_board.console.words import Words
from stavedlo_board.controller import Controller
from stavedlo_board.image import Image
from stavedlo_board.interfaces import Field
from stavedlo_board.names import fold


class Replica:
    """Its controller is never scanned: it only holds what the board sent."""

    def __init__(self, image: Image, indications: Indications) -> None:
        self._indications = indications
        self._controller = Controller(image, Field(), Channel)
        self._words = Words(self._controller)
        self._orders = Orders(self._controller, self._words)
        self._notices: list[int] = image.catalogue["notices"]
        self._cells: bytes | bytearray | None = None

    def _look(self, language: str = "EN") -> Words:
        if self._cells is not self._indications.cells:
            self._cells = self._indications.cells
            self._controller.a.cells[: len(self._cells)] = self._cells
            self._words.look()
        self._words.language = LANGUAGES.index(language)
        return self._words

    def allows(self, command: str) -> bool:
        """False also for a command that the station does not have."""
        record = self._indications.record(f"command {fold(command)}")
        return bool(record and self._look().evaluate(record[1])[0])

    def status(self, element: str, language: str) -> list[str]:
        """What STATUS would say, one sentence an item."""
        lines = _lines(queries.status([fold(element)], self._look(language), self._orders))
        return [sentence for line in lines[1:] for sentence in line.split("; ") if sentence]

    def causes(self, element: str, fact: str, language: str) -> list[str]:
        """What WHY would list under its first line."""
        if fact not in self._indications.facts(element):
            return []
        return _lines(queries.why([fold(f"{element}.{fact}")], self._look(language), self._orders))[1:]

    def obstacles(self, command: str, language: str) -> list[str]:
        """What a refusal would list."""
        answer = _lines(queries.why(fold(command).split(), self._look(language), self._orders))[0]
        return [] if self.allows(command) else answer.removeprefix("OK ").split("; ")

    def runs(self, verb: str, signal: str, *, only_allowed: bool) -> dict[str, list[str]]:
        """By target: the routes that the console would choose from its two ends."""
        found = runs_from(verb, signal, self._words.catalogue, self.allows if only_allowed else None)
        return dict(filter(None, found))

    def denial(self, element: str, fact: str, language: str) -> str:
        """The sentence for a fact while it is false."""
        kind, name, _ = self._indications.record(f"element {fold(element)}")
        return str(facts.record(kind, fact)[1 + 2 * LANGUAGES.index(language)]).replace("{}", name)

    def whole_time_ms(self, timer: int) -> int:
        return self._controller.a.time_left_ms(timer)

    def notices(self) -> dict[int, dict[str, str]]:
        """Those that hold, each in every language."""
        return {
            token: {language: self._look(language).describe(token ^ 1)[0] for language in LANGUAGES}
            for token in self._notices
            if self._look().evaluate([token])[0]
        }


def _lines(job: Generator[str | None, None, None]) -> list[str]:
    return [line.strip() for line in job if line and line != NEXT_CYCLE]
