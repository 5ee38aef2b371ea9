"""What the stand-ins have in common. They listen on loopback only, and work only when told to `serve`."""

import socket
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress

from stavedlo.trackside.pinmap.digital.bindings import TRACK_POWER, Address, Bus, Setting, Value

HOST = "127.0.0.1"
_CHUNK_BYTES = 1 << 16


class Peer(ABC):
    port = 0

    def __init__(self, bus: Bus) -> None:
        self.bus = bus
        self.sensors: dict[Address, Value] = {TRACK_POWER: 1}
        self.commands: dict[Address, Value] = {}
        """The last for each address."""
        self.on_command: list[Callable[[Setting], object]] = []
        self.has_stopped_trains = False

    def sense(self, address: Address, value: Value) -> None:
        if self.sensors.get(address) != value:
            self.sensors[address] = value
            self._announce(address)

    def obey(self, setting: Setting) -> None:
        """A command from a client, or from a handheld."""
        self.commands[setting.address] = setting.value
        for listener in self.on_command:
            listener(setting)
        self._announce(setting.address)

    @abstractmethod
    def _announce(self, address: Address) -> None: ...

    @abstractmethod
    def serve(self) -> None:
        """Answers what has arrived, without waiting."""

    @abstractmethod
    def close(self) -> None: ...


class StreamPeer(Peer):
    """It takes TCP connections."""

    def __init__(self, bus: Bus, port: int = 0) -> None:
        super().__init__(bus)
        self._server = socket.create_server((HOST, port))
        self._server.setblocking(False)
        self.port = self._server.getsockname()[1]
        self._clients: dict[socket.socket, bytes] = {}
        """For each, the message that it has begun."""

    @abstractmethod
    def _hear(self, client: socket.socket, stream: bytes) -> bytes:
        """Returns what is left for later."""

    def serve(self) -> None:
        for client, begun in list(self._clients.items()):
            try:
                data = client.recv(_CHUNK_BYTES)
            except BlockingIOError:
                continue
            except OSError:
                data = b""
            if data:
                self._clients[client] = self._hear(client, begun + data)
            else:
                self._drop(client)
        with suppress(OSError):
            client = self._server.accept()[0]
            client.setblocking(False)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._clients[client] = b""

    def write(self, data: bytes, client: socket.socket | None = None) -> None:
        """By default, to all. What a client has no room for is lost."""
        for each in [client] if client else self._clients:
            with suppress(OSError):
                each.send(data)

    def _drop(self, client: socket.socket) -> None:
        del self._clients[client]
        client.close()

    def close(self) -> None:
        for client in list(self._clients):
            self._drop(client)
        self._server.close()
