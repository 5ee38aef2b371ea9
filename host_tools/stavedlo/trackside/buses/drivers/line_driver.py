"""A driver whose peer is at the other end of one line."""

from abc import abstractmethod
from collections import deque
from collections.abc import Callable

from stavedlo.trackside.buses.driver import Driver
from stavedlo.trackside.buses.lines import Line, Wire
from stavedlo.trackside.buses.reports import SILENCE_S
from stavedlo.trackside.pinmap.digital.bindings import Bus

# The engines' commands share the track with them.
_ASPECT_S, _ALL_ASPECTS_S = 0.3, 3


class LineDriver(Driver):
    def __init__(self, bus: Bus, title: str, connect: Callable[[], Wire], *, hangs_up: bool) -> None:
        """A TCP connection can outlive its peer, so on such a line it `hangs_up` after a silence."""
        super().__init__(bus, title)
        self._line, self._hangs_up = Line(connect, self._broken), hangs_up
        self._answered_at: float | None = None
        """Set by `hear`, when it has had the answer to a question."""
        self._heard_at = 0.0
        self._aspects = deque(address for address in self.reports.driven if address.kind == "aspect")

    @abstractmethod
    def _greet(self) -> None:
        """The line is new."""

    @abstractmethod
    def hear(self, data: bytes) -> None:
        """Takes one datagram, or the next piece of the stream."""

    @abstractmethod
    def _ask(self) -> None: ...

    def open(self) -> None:
        self._line.open()

    def _exchange(self) -> None:
        if self._line.has_opened(self.now):
            self._heard_at = self.now
            self._due.clear()
            self._greet()
        self._answered_at = None
        if not self._line.drain(self.hear):
            self.say("flood")
        elif self._answered_at is not None and self._line.is_open:
            self._heard_at = self._answered_at
            self.reports.prove_alive(self._answered_at)
        if self._hangs_up and self.now - self._heard_at >= SILENCE_S:
            self._line.close(is_broken=True)
        if self._line.is_open:
            self._ask()

    def _repeat_an_aspect(self) -> None:
        """For a peer that cannot be asked for them: the seam sends again what is forgotten."""
        if self._aspects and self._is_due("aspect", max(_ASPECT_S, _ALL_ASPECTS_S / len(self._aspects))):
            self._aspects.rotate()
            self.reports.forget([self._aspects[0]])

    def _broken(self, cause: str) -> None:
        self.reports.fall_silent()
        self.say("unreachable", cause)

    def close(self) -> None:
        self._line.close()
