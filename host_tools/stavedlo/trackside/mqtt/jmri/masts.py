"""A JMRI signal mast. A connection has only one last will, so each mast has its own, to fall back to Stop."""

import time
from collections.abc import Callable

from stavedlo.station.table.model import SignalEntry
from stavedlo.trackside.mqtt.aspects import JMRI_STEPS, aspect
from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.mqtt.connection import Connection, Message

# JMRI, or anyone, may overwrite the topic. We answer no faster than this, in case it answers back.
REPEAT_S = 0.5


class Mast:
    def __init__(self, signal: SignalEntry, topic: str, broker: Broker) -> None:
        self.signal, self._topic = signal, topic
        self._wanted = self._payload(lambda _: False)
        self.connection = Connection(broker, (topic, self._wanted))
        self._heard = self._sent = ""
        self._sent_at = 0.0
        self.connection.subscribe(topic, self._hear)
        self.connection.on_reset.append(self._reset)

    def _payload(self, holds: Callable[[str], bool]) -> str:
        return f"{aspect(self.signal, holds, JMRI_STEPS)}; {'Unlit' if holds('dark') else 'Lit'}; Unheld"

    def show(self, holds: Callable[[str], bool]) -> None:
        self._wanted = self._payload(holds)

    def tick(self) -> None:
        self.connection.poll()
        now, wanted = time.monotonic(), self._wanted
        is_due = wanted != self._sent or (wanted != self._heard and now - self._sent_at >= REPEAT_S)
        if is_due and self.connection.publish(self._topic, wanted, retain=True):
            self._sent, self._sent_at = wanted, now

    def _hear(self, message: Message) -> None:
        self._heard = message.text

    def _reset(self) -> None:
        self._sent = ""
