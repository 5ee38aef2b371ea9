"""One connection to the broker, which comes back by itself and never makes a cycle wait.

Paho's thread only queues what happens; `poll` hands it on in the caller's thread. Everything is sent with
QoS 0: paho would keep a message of a higher QoS through an outage and deliver it when it is no longer true.
Whoever has something to say says it again after `on_reset`.
"""

import contextlib
import queue
import socket
import ssl
import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple, Protocol
from zlib import crc32

from paho.mqtt.client import Client, MQTTMessage, MQTTv5, MQTTv311
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.trackside.mqtt.broker import AUTHORITY, PASSWORD, USER, Broker

# A broker gives the last will after one and a half times this without a word.
KEEPALIVE_S = 3
RETRY_S = 1
PATIENCE_S = 5
PAYLOAD_BYTES_MAX = 512
EVERY_TOPIC = "#"
_QUEUED_MAX = 2000
_POLLED_MAX = 500
_LOGIN_REFUSED = ("Bad user name or password", "Not authorized")


class Message(NamedTuple):
    topic: str
    text: str
    is_retained: bool


class Messenger(Protocol):
    """What a driver needs of a connection."""

    on_reset: list[Callable[[], object]]

    def subscribe(self, topic: str, handler: Callable[[Message], object]) -> None: ...

    def opened(self) -> contextlib.AbstractContextManager[None]: ...

    def poll(self) -> None: ...

    def publish(self, topic: str, payload: str, *, retain: bool = False) -> bool: ...


class Connection:
    """`will` is a topic and what it is left saying, however we go. Subscribe before `opened`."""

    def __init__(self, broker: Broker, will: tuple[str, str]) -> None:
        self.broker = broker
        self.on_reset: list[Callable[[], object]] = []
        """Called when the connection has come or gone, as messages may have been missed."""
        self._will = will
        self._options: dict[str, SubscribeOptions] = {}
        self._handlers: dict[str, list[Callable[[Message], object]]] = defaultdict(list)
        self._events: queue.Queue[Message | int] = queue.Queue(_QUEUED_MAX)
        self._lock = threading.Lock()
        self._has_tried, self._has_dropped = threading.Event(), threading.Event()
        # Odd while connected. The two differ until `poll` has caught up with paho's thread.
        self._changes = self._changes_polled = 0
        self._trouble = self._fix = ""
        self._say: Callable[[str], object] | None = None

    @cached_property
    def _client(self) -> Client:
        # A restarted station replaces its old connection, whose will then cannot follow our first word.
        # Brokers need only take identifiers of up to 23 letters and digits.
        identifier = f"stavedlo{crc32(self._will[0].encode()):08x}"
        client = Client(
            CallbackAPIVersion.VERSION2, identifier, protocol=MQTTv5 if self._options else MQTTv311
        )
        if self.broker.user:
            client.username_pw_set(self.broker.user, self.broker.password)
        if self.broker.tls:
            client.tls_set_context(self.broker.tls)
        client.will_set(*self._will, qos=1, retain=True)
        client.reconnect_delay_set(RETRY_S, RETRY_S)
        client.on_socket_open = lambda _, __, sock: _send_at_once(sock)
        client.on_connect = lambda _, __, ___, reason, ____: self._answered(reason)
        client.on_connect_fail = lambda *_: self._unreachable(sys.exception())
        client.on_disconnect = lambda *_: self._dropped()
        client.on_message = lambda _, __, message: self._arrived(message)
        return client

    def subscribe(self, topic: str, handler: Callable[[Message], object], *, marks_all: bool = False) -> None:
        """A broker marks as retained only what it had stored. `marks_all` also has it mark what arrives live
        to be stored, which takes MQTT 5."""
        self._handlers[topic].append(handler)
        if marks_all:
            self._options[topic] = SubscribeOptions(retainAsPublished=True)

    @contextlib.contextmanager
    def opened(self, say: Callable[[str], object] | None = None) -> Iterator[None]:
        """With `say`, this waits for the broker's first answer, and raises BadInput if trying again cannot
        help. From then on `say` hears, in another thread, whenever the broker goes or comes."""
        # With MQTT 5, paho would resume the session after an outage, and a command could have waited in it.
        self._client.connect_async(self.broker.host, self.broker.port, KEEPALIVE_S, clean_start=True)
        self._client.loop_start()
        try:
            if say:
                self._await_answer(say)
            yield
        finally:
            self._close()

    def _await_answer(self, say: Callable[[str], object]) -> None:
        if not self._has_tried.wait(PATIENCE_S):
            self._trouble = "does not answer"
        if self._fix:
            raise BadInput(Problem(str(self.broker), 0, f"the broker {self._trouble}", self._fix))
        self._say = say
        if self._trouble:
            self._tell()

    def poll(self) -> None:
        for _ in range(min(self._events.qsize(), _POLLED_MAX)):
            event = self._events.get()
            if isinstance(event, Message):
                for handler in self._handlers.get(event.topic) or self._handlers.get(EVERY_TOPIC, []):
                    handler(event)
            else:
                self._changes_polled = event
                for callback in self.on_reset:
                    callback()

    def publish(self, topic: str, payload: str | bytes, *, retain: bool = False) -> bool:
        """False if it was dropped. It is never sent on a later connection than the one last polled."""
        with self._lock:
            is_up = self._changes == self._changes_polled and self._changes % 2 == 1
            return is_up and not self._client.publish(topic, payload, retain=retain).rc

    def _close(self) -> None:
        """A broker drops the will of a client that says goodbye, so it is published here."""
        self._say = None
        with contextlib.suppress(RuntimeError):  # Paho's word for not being connected.
            # Once this is acknowledged, so is all that went before it.
            self._client.publish(*self._will, qos=1, retain=True).wait_for_publish(RETRY_S)
        # Paho only queues the goodbye. If the program ended before it was sent, the will would follow too.
        self._has_dropped.clear()
        if not self._client.disconnect():
            self._has_dropped.wait(RETRY_S)

    def _answered(self, reason: ReasonCode) -> None:
        if reason.is_failure:
            fix = f"Check {USER} and {PASSWORD}" if str(reason) in _LOGIN_REFUSED else ""
            if str(reason) == "Unsupported protocol version":
                fix = "Commands over MQTT need a broker with MQTT 5"
            self._report(f"refuses us ({str(reason).lower()})", fix)
            return
        for topic in self._handlers:
            self._client.subscribe(topic, options=self._options.get(topic))
        self._count_change()
        self._report("")

    def _unreachable(self, error: BaseException | None) -> None:
        if isinstance(error, ssl.SSLCertVerificationError):
            fix = f"Use the name in its certificate, and set {AUTHORITY} to the certificate that signed it"
            self._report(f"has a certificate that cannot be trusted ({error.verify_message})", fix)
        else:
            self._report(f"cannot be reached ({getattr(error, 'strerror', None) or error})")

    def _dropped(self) -> None:
        self._has_dropped.set()
        if self._changes % 2:
            self._count_change()
        self._report(self._trouble or "is lost", self._fix)

    def _count_change(self) -> None:
        with self._lock:
            self._changes += 1
        self._events.put(self._changes)

    def _arrived(self, message: MQTTMessage) -> None:
        text = message.payload[:PAYLOAD_BYTES_MAX].decode(errors="replace")
        if self._events.full():
            self._hang_up()
        self._events.put(Message(message.topic, text, message.retain))

    def _hang_up(self) -> None:
        """Behind a full queue paho stops reading, and a broker silently drops what a slow client leaves.
        That could be a train's report. Connecting anew calls `on_reset`, and brings what is retained."""
        if isinstance(sock := self._client.socket(), socket.socket):
            with contextlib.suppress(OSError):
                socket.socket.shutdown(sock, socket.SHUT_RDWR)  # A TLS socket's own would stop decrypting.

    def _report(self, trouble: str, fix: str = "") -> None:
        is_news, self._trouble, self._fix = trouble != self._trouble, trouble, fix
        self._has_tried.set()
        if is_news:
            self._tell()

    def _tell(self) -> None:
        if say := self._say:
            news = f"{self._trouble}; trying again every second" if self._trouble else "answers"
            with contextlib.suppress(OSError):  # A closed terminal must not end paho's thread.
                say(f"NOTE the broker at {self.broker} {news}")


def _send_at_once(sock: object) -> None:
    if isinstance(sock, socket.socket):
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
