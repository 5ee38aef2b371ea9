"""Plays JMRI together with its broker, in memory, so that no false report can reach a real layout."""

from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from stavedlo.station.table.model import Table
from stavedlo.trackside.mqtt.connection import Message
from stavedlo.trackside.mqtt.jmri.topics import SENSOR_WORDS, TURNOUT_WORDS, Topics, mast_payload
from stavedlo.trackside.pinmap.digital.bindings import Address, Bus, Setting
from stavedlo.trackside.pinmap.digital.keys import JmriKeys
from stavedlo.trackside.stand_ins.peer import Peer


class JmriPeer(Peer):
    def __init__(self, bus: Bus, table: Table) -> None:
        assert isinstance(bus.keys, JmriKeys)
        super().__init__(bus)
        self._topics, self._heartbeat = Topics(bus.keys), bus.keys.heartbeat
        self._clients: list[_Client] = []
        self._meanings = {
            (self._topics.of(address), word): Setting(address, value)
            for address in bus.driven
            for value, word in enumerate(TURNOUT_WORDS)
        }
        for name, aspects in bus.signals.items():
            for aspect, (setting,) in aspects.items():
                key = self._topics.of(setting.address), mast_payload(table.signals[name], aspect)
                self._meanings.setdefault(key, setting)

    def connect(self, will: tuple[str, str] | None = None) -> "_Client":
        self._clients.append(_Client(self))
        self.sensors.clear()  # So all are said again, as a broker would what it has retained.
        return self._clients[-1]

    def carry(self, topic: str, text: str) -> None:
        self._deliver(topic, text)
        if setting := self._meanings.get((topic, text)):
            self.commands[setting.address] = setting.value
            self.sensors.pop(Address("answer", setting.address.at), None)  # It answers every command.
            for listener in self.on_command:
                listener(setting)

    def _deliver(self, topic: str, text: str) -> None:
        for client in self._clients:
            if topic in client.handlers:
                client.arrived.append(Message(topic, text, is_retained=False))

    def _announce(self, address: Address) -> None:
        value = (self.commands if address.kind == "turnout" else self.sensors)[address]
        words = SENSOR_WORDS if address.kind == "sensor" else TURNOUT_WORDS
        self._deliver(self._topics.of(address), words[value] if isinstance(value, int) else "INCONSISTENT")

    def serve(self) -> None:
        if self._heartbeat:
            beat = Address("sensor", self._heartbeat)
            self.sense(beat, int(not self.sensors.get(beat)))

    def close(self) -> None:
        self._clients.clear()


class _Client:
    def __init__(self, peer: JmriPeer) -> None:
        self._peer = peer
        self.on_reset: list[Callable[[], object]] = []
        self.handlers: dict[str, list[Callable[[Message], object]]] = defaultdict(list)
        self.arrived: deque[Message] = deque(maxlen=10_000)

    def subscribe(self, topic: str, handler: Callable[[Message], object]) -> None:
        self.handlers[topic].append(handler)

    def opened(self) -> AbstractContextManager[None]:
        return nullcontext()

    def poll(self) -> None:
        while self.arrived:
            message = self.arrived.popleft()
            for handler in self.handlers[message.topic]:
                handler(message)

    def publish(self, topic: str, payload: str, *, retain: bool = False) -> bool:
        self._peer.carry(topic, payload)
        return True
