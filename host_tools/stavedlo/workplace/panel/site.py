"""A board as the panel's browsers and its terminal share it, whether simulated or on a port."""

import asyncio
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable

from stavedlo.interlocking.build import Station
from stavedlo.protocol.client import Client
from stavedlo.workplace.panel.access import Access
from stavedlo.workplace.panel.picture import Picture

LOG_ENTRIES_MAX = 100


class Site(ABC):
    picture: Picture

    def __init__(self) -> None:
        self.log: deque[tuple[int, dict[str, object]]] = deque(maxlen=LOG_ENTRIES_MAX)
        self.logged = 0
        self.listeners: list[Callable[[str], None]] = []
        """Each is given every line of the console, and news of the port."""
        self._notices: dict[int, dict[str, str]] | None = None

    @abstractmethod
    async def run(self) -> None:
        """Keeps the board's time, or its connection, until cancelled."""

    def is_served(self, access: Access) -> None:  # noqa: B027
        """Told once, when the panel has its address."""

    def panels(self) -> list[dict[str, object]]:
        """Those of the same line, for the page to link to."""
        return []

    def _show(self, station: Station, client: Client) -> None:
        self.picture, self._notices = Picture(station, client), None
        client.on_change.append(self._log_notices)

    def _log_notices(self) -> None:
        if self.picture.is_known:
            before, self._notices = self._notices, self.picture.replica.notices()
            for token, texts in self._notices.items():
                if before is not None and token not in before:
                    self.note(kind="notice", texts=texts)

    def say(self, line: str) -> None:
        for listener in self.listeners:
            listener(line)

    def note(self, **entry: object) -> None:
        self.logged += 1
        self.log.append((self.logged, {"time": time.time(), **entry}))

    async def perform(self, text: str, operator: str, language: str) -> str | None:
        """Gives a command, and returns any reply. An empty `language` is the console's own."""
        reply: asyncio.Future[str | None] = asyncio.get_running_loop().create_future()

        def answer(said: str | None) -> None:
            self.note(kind="command", operator=operator, text=text, word=reply_word(said))
            if not reply.cancelled():
                reply.set_result(said)

        self.picture.client.ask(text, answer, operator, language)
        self._hasten(reply)
        return await reply

    def _hasten(self, reply: "asyncio.Future[str | None]") -> None:  # noqa: B027
        """A real board answers in its own time."""


def reply_word(reply: str | None) -> str:
    return reply.split(maxsplit=1)[0] if reply else "SILENT"
