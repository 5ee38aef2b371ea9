"""Tells the stations of a line where each other's panels are. A token is never passed on."""

import socket
from collections.abc import Iterable
from functools import partial
from typing import Annotated

from pydantic import BaseModel, Field, ValidationError

from stavedlo.trackside.mqtt.connection import Connection, Message
from stavedlo.trackside.mqtt.topics import topic
from stavedlo.workplace.panel.access import Access


class _Entry(BaseModel):
    computer: str
    host: Annotated[str, Field(pattern=r"^[\w.:-]*$")]
    """By which another computer reaches it. Empty if none can."""
    port: Annotated[int, Field(ge=1, le=65535)]


class Directory:
    def __init__(self, connection: Connection, own: str, stations: Iterable[str]) -> None:
        self._connection, self._own = connection, own
        self._entries: dict[str, _Entry | None] = dict.fromkeys(stations)
        for name in self._entries.keys() - {own}:
            connection.subscribe(topic(name, "panel"), partial(self._hear, name))
        connection.on_reset.append(self._publish)

    def enter(self, access: Access) -> None:
        entry = _Entry(computer=socket.gethostname(), host=access.host_for_others, port=access.address.port)
        self._entries[self._own] = entry
        self._publish()

    def _publish(self) -> None:
        if entry := self._entries[self._own]:
            self._connection.publish(topic(self._own, "panel"), entry.model_dump_json(), retain=True)

    def _hear(self, name: str, message: Message) -> None:
        try:
            self._entries[name] = _Entry.model_validate_json(message.text)
        except ValidationError:
            self._entries[name] = None

    def panels(self) -> list[dict[str, object]]:
        """In the order of the line file. One on this computer has no host: the browser knows the way here."""
        found: list[dict[str, object]] = []
        for name, entry in self._entries.items():
            is_here = entry is not None and entry.computer == socket.gethostname()
            if entry and (is_here or entry.host):
                host = None if is_here else entry.host
                found.append({"name": name, "host": host, "port": entry.port, "is_own": name == self._own})
        return found
