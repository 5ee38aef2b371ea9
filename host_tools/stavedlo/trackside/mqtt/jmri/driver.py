"""JMRI, or whatever else uses its topics, as a bus."""

import math
import secrets
from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from stavedlo.station.table.model import SignalEntry, Table
from stavedlo.trackside.aspects import ASPECTS
from stavedlo.trackside.buses.driver import Driver
from stavedlo.trackside.buses.reports import SILENCE_S
from stavedlo.trackside.mqtt.connection import Message, Messenger
from stavedlo.trackside.mqtt.jmri.topics import SENSOR_WORDS, TURNOUT_WORDS, Topics, mast_payload
from stavedlo.trackside.mqtt.topics import topic
from stavedlo.trackside.pinmap.digital.bindings import Address, Bus, Setting, Value
from stavedlo.trackside.pinmap.digital.keys import JmriKeys

# A broker that hangs, or a pulled cable, closes no connection. So we keep sending ourselves a ping: all that
# the broker took before it has reached us once it is back.
PING_S = 0.2


def _value(text: str, words: tuple[str, str]) -> Value:
    """Any other word, such as UNKNOWN, is neither."""
    return words.index(text) if text in words else "other"


class Jmri(Driver):
    """The owner of `connection` opens it, after this has subscribed. A connection has only one last will,
    so `connect` makes one for each mast, to fall back to Stop."""

    tells_commands_from_reports = False

    def __init__(
        self, bus: Bus, table: Table, connection: Messenger, connect: Callable[[tuple[str, str]], Messenger]
    ) -> None:
        assert isinstance(bus.keys, JmriKeys)
        super().__init__(bus, "JMRI's broker")
        self._connection, self._topics = connection, Topics(bus.keys)
        self._ping_topic = topic(table.name, "ping")
        self._pings: dict[str, float] = {}
        self._echoes_due: dict[Address, deque[str]] = defaultdict(deque)
        self._beat_at = math.inf
        self._masts: dict[Address, tuple[SignalEntry, Messenger]] = {}
        self._last_aspects: dict[Address, tuple[Value, str]] = {}
        self._opened = ExitStack()
        connection.subscribe(self._ping_topic, self._hear_ping)
        connection.subscribe(self._topics.will, self._hear_will)
        connection.on_reset.append(self._reset)
        if bus.keys.heartbeat:
            self._beat_at = -math.inf
            connection.subscribe(self._topics.of(Address("sensor", bus.keys.heartbeat)), self._hear_beat)
        for name, aspects in bus.signals.items():
            address, signal = aspects[bus.at_rest[name]][0].address, table.signals[name]
            own = connect((self._topics.of(address), mast_payload(signal, bus.at_rest[name])))
            own.subscribe(self._topics.of(address), partial(self._hear_mast, address))
            own.on_reset.append(partial(self.reports.forget, [address]))
            self._masts[address] = signal, own
        for address in self.reports.sensed | self.reports.driven - self._masts.keys():
            if address.kind == "turnout":
                connection.subscribe(self._topics.of(address), partial(self._hear_turnout, address))
            elif Address("turnout", address.at) not in self.reports.driven or address.kind == "sensor":
                connection.subscribe(self._topics.of(address), partial(self._hear_report, address))

    def open(self) -> None:
        for _, connection in self._masts.values():
            self._opened.enter_context(connection.opened())

    def close(self) -> None:
        self._opened.close()

    def _exchange(self) -> None:
        self._connection.poll()
        for _, connection in self._masts.values():
            connection.poll()
        if self._beat_at > -math.inf and self.now - self._beat_at >= SILENCE_S:
            self._beat_at = -math.inf
            self._doubt()
            self.reports.fall_silent()
        if self._is_due("ping", PING_S):
            ping = secrets.token_hex(4)
            self._pings = {old: sent for old, sent in self._pings.items() if self.now - sent < SILENCE_S}
            self._pings[ping] = self.now
            self._connection.publish(self._ping_topic, ping)

    def _on_silence(self) -> None:
        """A broker that has only hung has lost nothing, and nobody would say it again."""

    def _send(self, setting: Setting) -> bool:
        """It is retained, so that it replaces any command of JMRI's."""
        address, value = setting
        if address in self._masts:
            signal, connection = self._masts[address]
            payload = mast_payload(signal, ASPECTS[str(value)])
            self._last_aspects[address] = value, payload
            return connection.publish(self._topics.of(address), payload, retain=True)
        word, due = TURNOUT_WORDS[int(value)], self._echoes_due[address]
        self.reports.forget([Address("answer", address.at)])
        if not due or due[-1] != word:
            if not self._connection.publish(self._topics.of(address), word, retain=True):
                return False
            due.append(word)
        return True

    def _hear_report(self, address: Address, message: Message) -> None:
        self.reports.hear(
            address, _value(message.text, SENSOR_WORDS if address.kind == "sensor" else TURNOUT_WORDS)
        )

    def _hear_turnout(self, address: Address, message: Message) -> None:
        due, answer = self._echoes_due[address], Address("answer", address.at)
        if message.is_retained:
            return  # It may be our own command, from before the connection was made.
        if not due:
            self._hear_report(answer if answer in self.reports.sensed else address, message)
        # The broker keeps the order, so all else until our echo was said before our command.
        elif message.text == due[0]:
            due.popleft()
            if not due:
                self._hear_report(address, message)

    def _hear_mast(self, address: Address, message: Message) -> None:
        sent = self._last_aspects.get(address)
        self.reports.hear(address, sent[0] if sent and sent[1] == message.text else "other")

    def _hear_ping(self, message: Message) -> None:
        if message.text in self._pings and self._beat_at > -math.inf:
            self.reports.prove_alive(self._pings.pop(message.text))

    def _hear_beat(self, message: Message) -> None:
        if not message.is_retained:
            self._beat_at = self.now

    def _hear_will(self, message: Message) -> None:
        """JMRI may have relayed the sensors. It never withdraws its will, so an old one says nothing."""
        if message.text == self._topics.lost and not message.is_retained:
            self._doubt()

    def _doubt(self) -> None:
        self.reports.forget(self.reports.sensed | self.reports.driven - self._masts.keys())

    def _reset(self) -> None:
        self._doubt()
        self.reports.fall_silent()
        self._pings.clear()
        self._echoes_due.clear()
