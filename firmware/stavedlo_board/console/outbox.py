"""Holds what the console has said until the port takes it. A host that does not read costs only text."""

from stavedlo_board.interfaces import Port, ticks_between

BYTES_MAX = 4096
COMFORTABLE_BYTES = 256
PATIENCE_MS = 1000


class Outbox:
    def __init__(self, port: Port) -> None:
        self._port = port
        self._waiting = b""
        self._last_progress_ms = 0
        self._is_stalled = False

    def add(self, data: bytes) -> None:
        if len(self._waiting) < (COMFORTABLE_BYTES if self._is_stalled else BYTES_MAX):
            self._waiting += data

    def line(self, text: str) -> None:
        self.add(text.encode() + b"\r\n")

    def is_waiting(self) -> bool:
        return bool(self._waiting)

    def send(self) -> int:
        """Offers the port what is waiting, once. Returns how many bytes it took."""
        sent = self._port.write(self._waiting) if self._waiting else 0
        if sent:
            self._waiting = self._waiting[sent:]
        return sent

    def flush(self, now_ms: int) -> bool:
        """Sends what it can. False asks the caller to say no more for now."""
        if not self._waiting or self.send():
            self._last_progress_ms, self._is_stalled = now_ms, False
        elif ticks_between(self._last_progress_ms, now_ms) > PATIENCE_MS:
            # Desk buttons must go on working, so from here on their replies are dropped.
            self._is_stalled = True
        return self._is_stalled or len(self._waiting) < COMFORTABLE_BYTES
