"""Throws a JMRI turnout, and works out where it lies without believing our own command."""

import time
from collections import deque

from stavedlo.station.plan.layout import Position
from stavedlo.trackside.mqtt.connection import Message
from stavedlo.trackside.mqtt.jmri.reports import Reports, sensor_topic
from stavedlo.trackside.pinmap.network_keys import TurnoutKeys


def _topic(address: str) -> str:
    return f"track/turnout/{address}"


class Turnout:
    def __init__(self, keys: TurnoutKeys, reports: Reports) -> None:
        self._keys, self._reports, self._topic = keys, reports, reports.prefix + _topic(keys.address)
        plus, minus = ("THROWN", "CLOSED") if keys.inverted else ("CLOSED", "THROWN")
        self._words: dict[Position, str] = {"+": plus, "-": minus}
        self._sent: Position | None = None
        self._echoes_due: deque[str] = deque()
        self._said, self._true_from = "", 0.0
        # A topic of its own, and the payload there, for each position.
        self._proofs: dict[Position, tuple[str, str]] = {}
        if keys.feedback:
            self._proofs = {position: (_topic(keys.feedback), word) for position, word in self._words.items()}
        elif keys.sensors:
            ends = zip(self._words, keys.sensors, strict=True)
            self._proofs = {position: (sensor_topic(sensor), "ACTIVE") for position, sensor in ends}
        else:
            reports.connection.subscribe(self._topic, self._hear)
        for topic, _ in self._proofs.values():
            reports.watch(topic)
        reports.on_doubt.append(self._doubt)
        reports.connection.on_reset.append(self._reset)

    def lies(self, position: Position) -> bool:
        if self._proofs:
            return self._reports.says(*self._proofs[position])
        return self._said == self._words[position] and time.monotonic() >= self._true_from

    def drive(self, position: Position | None) -> None:
        """One command each time the drive comes on. It is retained, so that it replaces any of JMRI's."""
        if position is None:
            self._sent = None
        elif position != self._sent:
            self._said = ""
            if self._reports.connection.publish(self._topic, self._words[position], retain=True):
                self._sent = position
                if not self._proofs:
                    self._echoes_due.append(self._words[position])

    def _hear(self, message: Message) -> None:
        if message.is_retained:
            return  # It may be our own command, from before the connection was made.
        if self._echoes_due:
            # The broker keeps the order, so all else until our echo was said before our command.
            if message.text == self._echoes_due[0]:
                self._echoes_due.popleft()
                if self._keys.travel and not self._echoes_due:
                    self._said, self._true_from = message.text, time.monotonic() + self._keys.travel
        elif not self._keys.travel:
            self._said = message.text
        elif message.text != self._said:
            self._doubt()

    def _doubt(self) -> None:
        self._said = ""

    def _reset(self) -> None:
        self._sent = None
        self._echoes_due.clear()
