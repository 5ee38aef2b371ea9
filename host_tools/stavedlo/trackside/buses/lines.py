"""A socket or a serial port that opens again by itself, and never makes a cycle wait."""

import queue
import socket
import struct
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

import serial

from stavedlo.protocol.ports import PORT_TROUBLES

RETRY_S = 0.5
# Of the processor's time. What a peer sends beyond that waits, and the peer counts as silent meanwhile.
READING_S_MAX = 0.02
_CHUNK_BYTES = 2048
_UNSENT_BYTES_MAX = 1 << 16
_UNSENT_WRITES_MAX = 200
_DATAGRAM_ROOM_BYTES = 1 << 20
_PATIENCE_S = 2
_BAUD = 115200
_TROUBLES = (*PORT_TROUBLES, ValueError)


class Wire(Protocol):
    """`read` and `write` raise OSError once it is broken."""

    def read(self) -> bytes | None:
        """None if nothing waits."""

    def write(self, data: bytes) -> None: ...

    def close(self, *, is_broken: bool) -> None: ...


class Udp:
    """Being connected, it hears nobody but the peer."""

    def __init__(self, host: str, port: int) -> None:
        # Command stations speak IPv4, which a name such as localhost may not give first.
        found = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)
        family, kind, _, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        self._socket = socket.socket(family, kind)
        try:
            self._socket.connect(address)
        except OSError:
            self._socket.close()
            raise
        with suppress(OSError):
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _DATAGRAM_ROOM_BYTES)
        self._socket.setblocking(False)

    def read(self) -> bytes | None:
        try:
            return self._socket.recv(_CHUNK_BYTES)
        except BlockingIOError:
            return None
        except ConnectionError:  # Nobody listened to an earlier datagram. A new socket would not help.
            return b""

    def write(self, data: bytes) -> None:
        with suppress(BlockingIOError, ConnectionError):
            self._socket.send(data)

    def close(self, *, is_broken: bool) -> None:
        self._socket.close()


class Tcp:
    def __init__(self, host: str, port: int) -> None:
        self._socket = socket.create_connection((host, port), _PATIENCE_S)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.setblocking(False)
        self._unsent = b""

    def read(self) -> bytes | None:
        try:
            data = self._socket.recv(_CHUNK_BYTES)
        except BlockingIOError:
            return None
        if not data:
            raise ConnectionResetError("it closed the connection")
        return data

    def write(self, data: bytes) -> None:
        self._unsent += data
        with suppress(BlockingIOError):
            self._unsent = self._unsent[self._socket.send(self._unsent) :]
        if len(self._unsent) > _UNSENT_BYTES_MAX:
            raise ConnectionResetError("it has stopped reading")

    def close(self, *, is_broken: bool) -> None:
        """After a break, the system must not deliver a command late, when a train may be on the point."""
        with suppress(OSError):
            if is_broken:
                at_once = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, at_once)
            else:
                self._socket.recv(_UNSENT_BYTES_MAX)  # With anything left unread, it would end in a reset.
        self._socket.close()


class Serial:
    """Writing and closing may wait for the device, so a thread does both."""

    def __init__(self, device: str) -> None:
        self._port = serial.Serial(device, _BAUD, timeout=0, write_timeout=_PATIENCE_S, exclusive=True)
        self._unsent: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._is_broken = False
        self._writer = threading.Thread(target=self._write_all, daemon=True)
        self._writer.start()

    def _write_all(self) -> None:
        with suppress(*_TROUBLES), self._port:
            while (data := self._unsent.get()) is not None and not self._is_broken:
                try:
                    self._port.write(data)
                except _TROUBLES:
                    self._is_broken = True
            if self._is_broken:
                self._port.reset_output_buffer()

    def read(self) -> bytes | None:
        return self._port.read(_CHUNK_BYTES) or None

    def write(self, data: bytes) -> None:
        if self._is_broken or self._unsent.qsize() > _UNSENT_WRITES_MAX:
            raise ConnectionResetError("it has stopped reading")
        self._unsent.put(data)

    def close(self, *, is_broken: bool) -> None:
        self._is_broken |= is_broken
        self._unsent.put(None)
        if not is_broken:
            self._writer.join(_PATIENCE_S)


class Line:
    """`connect` may wait, so it is called in a thread. `on_break` is given the cause."""

    def __init__(self, connect: Callable[[], Wire], on_break: Callable[[str], object]) -> None:
        self._connect, self._on_break = connect, on_break
        self._wire: Wire | None = None
        self._attempt: threading.Thread | None = None
        self._outcome: Wire | Exception | None = None
        self._tried_at = -RETRY_S

    def open(self) -> None:
        self._begin().join(_PATIENCE_S)

    def _begin(self) -> threading.Thread:
        def attempt() -> None:
            try:
                self._outcome = self._connect()
            except _TROUBLES as error:
                self._outcome = error

        self._attempt = threading.Thread(target=attempt, daemon=True)
        self._attempt.start()
        return self._attempt

    def has_opened(self, now: float) -> bool:
        """Call once a cycle. True once for each new connection."""
        if self._attempt and not self._attempt.is_alive():
            outcome, self._outcome, self._attempt, self._tried_at = self._outcome, None, None, now
            if not isinstance(outcome, Exception):
                self._wire = outcome
                return True
            self._break(outcome)
        elif not (self._attempt or self._wire) and now - self._tried_at >= RETRY_S:
            self._begin()
        return False

    @property
    def is_open(self) -> bool:
        return self._wire is not None

    def drain(self, hear: Callable[[bytes], object]) -> bool:
        """Hands on what has arrived. False if there was more than there is time for."""
        deadline = time.thread_time() + READING_S_MAX
        while self._wire:
            try:
                data = self._wire.read()
            except _TROUBLES as error:
                self._break(error)
                break
            if data is None:
                break
            hear(data)
            if time.thread_time() > deadline:
                return False
        return True

    def write(self, data: bytes) -> bool:
        try:
            if self._wire:
                self._wire.write(data)
        except _TROUBLES as error:
            self._break(error)
        return self.is_open

    def _break(self, error: Exception) -> None:
        self.close(is_broken=True)
        self._on_break(str(getattr(error, "strerror", None) or error))

    def close(self, *, is_broken: bool = False) -> None:
        wire, self._wire = self._wire, None
        if wire:
            wire.close(is_broken=is_broken)
