"""Where a station that runs on this computer has its console. None of them can make a cycle wait."""

import os
import queue
import signal
import socket
import stat
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from stavedlo.protocol.ports import local_socket, open_port
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.files.terminal import raw_encoding
from stavedlo_board.interfaces import Port

_CHUNK_BYTES = 1024
_CHUNKS_MAX = 64
_CLIENTS_MAX = 16
_LAST_WORDS_S = 1


class HostPort(Port):
    echo = False
    colour = True

    def close(self) -> None:
        """Gives what was written last a moment to arrive."""
        raise NotImplementedError


def open_console(place: str | None) -> HostPort:
    """Standard input and output, a serial device, or else a local socket made there. Raises BadInput."""
    if place is None:
        port = _Stream(_typed, _print)
        port.colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        return port
    if sys.platform == "win32" or place.startswith("/dev/") or _is_device(place):
        line = open_port(place)
        port = _Stream(lambda: line.read(1), line.write)
        port.echo = True  # As on a Pico: a serial terminal shows only what comes back.
        return port
    return _Sockets(place)


def parents_console() -> HostPort:
    """Standard input and output, held by a program that the station must not outlive."""

    def receive() -> bytes | None:
        if (data := _typed()) is None:
            signal.raise_signal(signal.SIGTERM)
        return data

    return _Stream(receive, _print)


def _is_device(place: str) -> bool:
    return os.path.exists(place) and stat.S_ISCHR(os.stat(place).st_mode)


def _typed() -> bytes | None:
    data, encoding = os.read(sys.stdin.fileno(), _CHUNK_BYTES), raw_encoding(sys.stdin.fileno())
    return (data if encoding == "utf-8" else data.decode(encoding, "replace").encode()) or None


def _print(data: bytes) -> None:
    # Not through sys.stdout, whose lock a thread that waits for a reader would hold against the exit.
    encoding = raw_encoding(sys.stdout.fileno(), sys.stdout.encoding)
    data = data.decode(errors="replace").encode(encoding, sys.stdout.errors or "replace")
    while data:
        data = data[os.write(sys.stdout.fileno(), data) :]


class _Stream(HostPort):
    """A thread does the waiting in each direction. `receive` returns None at the end of the input."""

    def __init__(self, receive: Callable[[], bytes | None], send: Callable[[bytes], object]) -> None:
        self._typed: deque[int] = deque()
        self._received: queue.Queue[bytes] = queue.Queue(_CHUNKS_MAX)
        self._to_send: queue.Queue[bytes] = queue.Queue(_CHUNKS_MAX)
        threading.Thread(target=self._receive, args=[receive], daemon=True).start()
        threading.Thread(target=self._send, args=[send], daemon=True).start()

    def _receive(self, receive: Callable[[], bytes | None]) -> None:
        # Only a proper end completes the last line. Half a command from a broken wire could be another one.
        with suppress(OSError, ValueError, AttributeError):
            while (data := receive()) is not None:
                if data:
                    self._received.put(data)
            self._received.put(b"\n")

    def _send(self, send: Callable[[bytes], object]) -> None:
        while True:
            with suppress(OSError, ValueError, AttributeError):  # With nobody to read it, text is lost.
                send(self._to_send.get())
            self._to_send.task_done()

    def read(self) -> int:
        if not self._typed and not self._received.empty():
            self._typed.extend(self._received.get())
        return self._typed.popleft() if self._typed else -1

    def write(self, data: bytes) -> int:
        if self._to_send.full():
            return 0
        self._to_send.put(data)
        return len(data)

    def close(self) -> None:
        deadline = time.monotonic() + _LAST_WORDS_S
        while self._to_send.unfinished_tasks and time.monotonic() < deadline:
            time.sleep(0.01)


class _Sockets(HostPort):
    """Several programs share the console: each hears everything, and their lines are never mixed."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._typed: deque[int] = deque()
        self._clients: dict[socket.socket, bytes] = {}
        """For each, the line that it has begun."""
        self._server = local_socket()
        try:
            _remove_stale(path)
            self._server.bind(path)
            os.chmod(path, 0o660)  # Nobody can connect before `listen`.
            self._server.listen()
        except OSError as error:
            self._server.close()
            cause = f"cannot make the console's socket: {error.strerror or error}"
            raise BadInput(Problem(path, 0, cause, "Give --console another path")) from error
        self._server.setblocking(False)

    def read(self) -> int:
        if not self._typed:
            self._accept()
            for client in list(self._clients):
                self._hear(client)
        return self._typed.popleft() if self._typed else -1

    def _accept(self) -> None:
        with suppress(OSError):
            client = self._server.accept()[0]
            client.setblocking(False)
            self._clients[client] = b""
            if len(self._clients) > _CLIENTS_MAX:
                self._drop(client)

    def _hear(self, client: socket.socket) -> None:
        try:
            data = client.recv(_CHUNK_BYTES)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if not data:
            self._drop(client)
            return
        lines, end, begun = (self._clients[client] + data).replace(b"\r", b"\n").rpartition(b"\n")
        self._typed.extend(lines + end)
        self._clients[client] = begun[:_CHUNK_BYTES]  # Still too long, so the console will refuse it.

    def write(self, data: bytes) -> int:
        for client in list(self._clients):
            try:
                is_whole = client.send(data) == len(data)
            except OSError:
                is_whole = False
            if not is_whole:
                self._drop(client)  # It has stopped reading, and must not hold up the others.
        return len(data)

    def _drop(self, client: socket.socket) -> None:
        del self._clients[client]
        client.close()

    def close(self) -> None:
        for each in (*self._clients, self._server):
            each.close()
        with suppress(OSError):
            os.remove(self._path)


def _remove_stale(path: str) -> None:
    """Only a socket, and only one on which nothing listens."""
    if os.path.exists(path) and stat.S_ISSOCK(os.stat(path).st_mode):
        with local_socket() as probe:
            probe.setblocking(False)
            try:
                probe.connect(path)
            except ConnectionRefusedError:
                os.remove(path)
