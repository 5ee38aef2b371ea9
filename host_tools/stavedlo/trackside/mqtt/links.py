"""Carries a link's telegrams through the broker."""

from collections import deque

from stavedlo.station.plan.ends import LineEnd, plain_name
from stavedlo.trackside.mqtt.connection import Connection
from stavedlo.trackside.mqtt.topics import topic
from stavedlo_board.image import Image
from stavedlo_board.interfaces import Clock
from stavedlo_board.link.field import BYTES_A_CYCLE_MAX, Link, Transport
from stavedlo_board.link.telegram import LINE_BYTES


def topic_of(end: LineEnd, kind: str) -> str:
    """A neighbour may spell the line's name in another way, so this goes by its plain name."""
    return topic(end.station, kind, plain_name(end.line))


class MqttTransport(Transport):
    def __init__(self, connection: Connection, ours: LineEnd, theirs: LineEnd) -> None:
        self._connection, self._topic = connection, topic_of(ours, "telegram")
        self.ours, self.theirs = ours, theirs
        # Of a backlog, only the newest are worth reading.
        self._arrived: deque[bytes] = deque(maxlen=BYTES_A_CYCLE_MAX // LINE_BYTES)
        connection.subscribe(
            topic_of(theirs, "telegram"),
            lambda message: self._arrived.append(message.text.encode()[:LINE_BYTES]),
        )

    def link(self, image: Image, clock: Clock) -> Link:
        """Begins a new session."""
        return Link(image, self.ours.line, self.ours.identity, self.theirs.identity, self, clock)

    def receive(self, into: bytearray) -> int:
        self._connection.poll()
        data = b"".join(self._arrived)
        self._arrived.clear()
        into[: len(data)] = data
        return len(data)

    def send(self, line: bytearray) -> None:
        self._connection.publish(self._topic, bytes(line))
