"""Shares the console of a running station between its operator and the bridge."""

import time
from collections import deque

from stavedlo.interlocking.wording.printed import Lines
from stavedlo.protocol.client import Client, is_protocol
from stavedlo.trackside.mqtt.bridge import Bridge
from stavedlo.trackside.runtime.consoles import HostPort
from stavedlo_board.console.line_editor import LINE_BYTES_MAX, TOO_LONG, LineEditor
from stavedlo_board.console.outbox import Outbox
from stavedlo_board.console.watch import LEASE_CYCLES
from stavedlo_board.image import Image
from stavedlo_board.interfaces import CYCLE_MS, TICKS_MASK

_TICK_S = CYCLE_MS / 2000
_LEASE_S = LEASE_CYCLES * CYCLE_MS / 1000


class SharedPort(HostPort):
    """It edits the operator's line itself, so that a half-typed one never keeps the bridge waiting."""

    def __init__(self, operator: HostPort, image: Image, bridge: Bridge) -> None:
        self.colour, self._operator, self._bridge = operator.colour, operator, bridge
        self._outbox = Outbox(operator)
        self._editor = LineEditor(operator, self._outbox, operator.echo)
        self._typed: deque[int] = deque()
        self._printed = Lines()
        self._ticked_at = self._watched_until = 0.0
        self._client = Client(image, self._typed.extend)
        bridge.watch(self._client)

    def read(self) -> int:
        if not self._typed:
            self._tick()
            self._take_line()
        return self._typed.popleft() if self._typed else -1

    def _tick(self) -> None:
        now = time.monotonic()
        if now - self._ticked_at >= _TICK_S:
            self._ticked_at = now
            self._client.tick(now)
            self._bridge.tick()
            self._outbox.flush(int(now * 1000) & TICKS_MASK)

    def _take_line(self) -> None:
        line = next((line for _ in range(LINE_BYTES_MAX) if (line := self._editor.poll()) != ""), None)
        if not line:
            return
        if is_protocol(line):
            # A panel is on the operator's port. When it leaves, the frames must go on for the bridge.
            if line.endswith(" WATCH OFF"):
                return
            self._watched_until = time.monotonic() + _LEASE_S
        # What did not fit our editor must not fit the console's, which would run the part that is left.
        self._typed.extend(f"{line}\n".replace(TOO_LONG, "?" * (LINE_BYTES_MAX + 1)).encode())

    def write(self, data: bytes) -> int:
        for line in self._printed.add(data):
            self._client.hear(line)
            if not is_protocol(line) or time.monotonic() < self._watched_until:
                self._outbox.line(line)
                self._outbox.send()
        self._tick()
        return len(data)

    def close(self) -> None:
        self._outbox.send()
        self._operator.close()
