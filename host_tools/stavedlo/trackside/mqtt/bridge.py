"""Publishes a board's state, and takes commands if told to. It is one more client of the console."""

from collections.abc import Iterator
from functools import partial

from stavedlo.interlocking.indications import Indications
from stavedlo.protocol.aids import AidsState
from stavedlo.protocol.client import Client
from stavedlo.station.table.model import Table
from stavedlo.trackside.mqtt.aspects import aspect
from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.mqtt.connection import Connection, Message
from stavedlo.trackside.mqtt.topics import topic

OPERATOR = "mqtt"


class Bridge:
    def __init__(self, table: Table, broker: Broker, *, takes_commands: bool = False) -> None:
        self._table, self._topic = table, partial(topic, table.name)
        self.connection = Connection(broker, (self._topic("health"), "offline"))
        self._client: Client | None = None
        self._published: dict[tuple[str, ...], str] = {}
        self._is_behind = False
        self.connection.on_reset.append(self._forget)
        if takes_commands:
            self.connection.subscribe(self._topic("command"), self._command, marks_all=True)

    def watch(self, client: Client) -> None:
        self._client = client
        client.on_change.append(self._publish)

    @property
    def indications(self) -> Indications | None:
        """None while the board is silent or in the safe state."""
        client = self._client
        return client.indications if client and client.status == "live" and not client.fault else None

    def tick(self) -> None:
        """Call once a cycle."""
        self.connection.poll()
        if self._is_behind:
            self._publish()

    def _forget(self) -> None:
        """A broker that has restarted may have lost what it retained."""
        self._published.clear()
        self._is_behind = True

    def _publish(self) -> None:
        self._is_behind = False
        for key, text in self._state():
            if self._published.get(key) != text and self.connection.publish(
                self._topic(*key), text, retain=True
            ):
                self._published[key] = text

    def _state(self) -> Iterator[tuple[tuple[str, ...], str]]:
        table, client, known = self._table, self._client, self.indications

        def holds(element: str, fact: str) -> bool:
            return known is not None and known.holds(element, fact)

        for name, section in table.sections.items():
            state = "occupied" if holds(name, "occupied") else "clear"
            yield ("section", name), state if known and section.detected else "unknown"
        for name, signal in table.signals.items():
            yield ("signal", name), aspect(signal, partial(holds, name))
            bar = client.bars.get(name) if client and known else None
            yield ("bar", name), bar.text if bar else f"{table.bar_name} {name}"
        for name in (name for name, line in table.lines.items() if line.consent):
            state = "clear" if holds(name, "their_clear") else "occupied"
            yield ("neighbour", name), state if holds(name, "their_alive") else "unknown"
        if client and client.status == "live":
            yield from self._aids(client.aids)
        # Last, so that whoever waits for "ok" has the rest by then.
        if client and client.status == "live" and client.fault:
            yield ("health",), f"fault {client.fault}"
        else:
            yield ("health",), "silent" if not known else "ok" if holds("@", "ready") else "starting"

    def _aids(self, aids: AidsState) -> Iterator[tuple[tuple[str, ...], str]]:
        """An empty payload deletes what the broker has retained, also from an earlier run."""
        table = self._table
        places = [*table.sections, *table.lines]
        for name in places:
            yield ("number", name), " ".join(map(str, aids.trains_in(name)))
        excludable = [*places, *table.points, *table.crossings]
        for name in excludable:
            yield ("exclusion", name), aids.exclusions.get(name, "")
        key_locks = [point.key_lock for point in table.points.values() if point.key_lock]
        for name in (*excludable, *table.signals, *table.posts, *key_locks):
            yield ("label", name), aids.labels.get(name, "")
        yield ("stack",), "\n".join(["VZ" if aids.is_stacking else "PV", *(e.command for e in aids.stack)])

    def _command(self, message: Message) -> None:
        if not message.text.strip():  # That is how a retained message is deleted.
            return
        if message.is_retained:
            self._reply("REFUSED a retained command is never run")
        elif self._client:
            self._client.ask(message.text, self._reply, OPERATOR)

    def _reply(self, text: str | None) -> None:
        self.connection.publish(self._topic("reply"), text or "ERROR the board does not answer")
