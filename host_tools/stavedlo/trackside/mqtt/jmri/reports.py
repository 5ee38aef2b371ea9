"""What the layout has last said, for as long as the broker is known to be passing it on."""

import secrets
import time
from collections.abc import Callable

from stavedlo.trackside.mqtt.connection import Connection, Message

# A broker that hangs, or a pulled cable, closes no connection. So we keep sending ourselves a ping: all that
# the broker took before it has reached us once it is back.
PING_S = 0.25
PING_AGE_MAX_S = 1.5
# Sections that came back from an outage one after another would look like a train, and release its route.
# So the first report waits for all the others, or for this long.
GATHER_S = 5


def sensor_topic(address: str) -> str:
    return f"track/sensor/{address}"


class Reports:
    def __init__(self, connection: Connection, prefix: str, ping_topic: str) -> None:
        self.connection, self.prefix, self._ping_topic = connection, prefix, ping_topic
        self._last: dict[str, str] = {}
        self.on_doubt: list[Callable[[], object]] = [self._last.clear]
        """Called when nothing that was said so far can be relied on."""
        self._watched: set[str] = set()
        self._pings: dict[str, float] = {}
        self._first_heard_at = 0.0
        self._pinged_at = self._proved_at = -PING_AGE_MAX_S
        connection.subscribe(ping_topic, self._hear_ping)
        connection.subscribe(f"{prefix}track/$state", self._hear_will)
        connection.on_reset.append(self._reset)

    def watch(self, topic: str) -> None:
        if topic not in self._watched:
            self._watched.add(topic)
            self.connection.subscribe(self.prefix + topic, self._hear)

    def says(self, topic: str, payload: str) -> bool:
        return self._last.get(self.prefix + topic) == payload

    def refresh(self) -> bool:
        """Takes in what has arrived. False if that may not be all."""
        self.connection.poll()
        now = time.monotonic()
        if now - self._pinged_at >= PING_S:
            self._pinged_at, ping = now, secrets.token_hex(4)
            self._pings = {old: sent for old, sent in self._pings.items() if now - sent < PING_AGE_MAX_S}
            self._pings[ping] = now
            self.connection.publish(self._ping_topic, ping)
        is_gathered = len(self._last) == len(self._watched) or now - self._first_heard_at >= GATHER_S
        return is_gathered and now - self._proved_at < PING_AGE_MAX_S

    def _hear(self, message: Message) -> None:
        if not self._last:
            self._first_heard_at = time.monotonic()
        self._last[message.topic] = message.text

    def _hear_ping(self, message: Message) -> None:
        self._proved_at = self._pings.pop(message.text, self._proved_at)

    def _hear_will(self, message: Message) -> None:
        """JMRI may have relayed the sensors. It never withdraws its will, so an old one says nothing."""
        if message.text == "lost" and not message.is_retained:
            self._doubt()

    def _doubt(self) -> None:
        for callback in self.on_doubt:
            callback()

    def _reset(self) -> None:
        self._doubt()
        self._pings.clear()
        self._proved_at = -PING_AGE_MAX_S
