"""What the seam needs of a protocol, and how a command is known to have arrived."""

import math
from abc import ABC, abstractmethod

from stavedlo.trackside.buses.news import Tell, worded
from stavedlo.trackside.buses.reports import SILENCE_S, Reports
from stavedlo.trackside.pinmap.digital.bindings import Address, Bus, Setting

# A command is given again if it has not come back by then. Whoever overwrites it is answered no faster.
REPEAT_S = 0.5
_SAME_NEWS_S = 60
_OUTAGES = ("silent", "unreachable", "flood")
_NEWS_KEPT_MAX = 100
# Cycles do not start exactly 100 ms apart, and nothing should wait a whole further one for that.
JITTER_S = 0.02


class Driver(ABC):
    """No method but `open` and `close` may wait, and none may raise whatever the peer does."""

    commands_a_cycle_max: float = math.inf
    tells_commands_from_reports = True
    """So a command that someone else gives a turnout says where it is going."""

    def __init__(self, bus: Bus, title: str) -> None:
        self.bus, self.title = bus, title
        self.reports = Reports(bus.sensed, bus.driven)
        self.tell: Tell = lambda lines: None
        self._commands_given = 0
        self._was_alive = False
        self._silent_since: float | None = None
        self._due: dict[str, float] = {}
        self._told: dict[tuple[object, ...], float] = {}

    @abstractmethod
    def open(self) -> None:
        """Gives the first connection a moment. If it fails, `poll` goes on trying."""

    @abstractmethod
    def _exchange(self) -> None:
        """Hands what has arrived to `reports`, and asks what is due."""

    @abstractmethod
    def _send(self, setting: Setting) -> bool:
        """False if it was dropped. Once the peer has it, `reports` must say so."""

    @abstractmethod
    def close(self) -> None: ...

    def _on_silence(self) -> None:
        """Whatever was said meanwhile is lost."""
        self.reports.forget()

    def stop_trains(self) -> None:  # noqa: B027
        """Only a command station can."""

    def may_permit(self, address: Address) -> bool:
        """Whether the signal there may show more than its most restrictive aspect."""
        return True

    @property
    def is_busy(self) -> bool:
        """It has something to finish before it is closed."""
        return False

    @property
    def now(self) -> float:
        return self.reports.now

    def poll(self, now: float) -> None:
        """Call once a cycle."""
        self.reports.now, self._commands_given = now, 0
        self._notice_silence()  # First, or a late answer would revive all that went before it.
        self._exchange()
        self._notice_silence()
        self.reports.settle()

    def _notice_silence(self) -> None:
        if self.reports.is_alive:
            if not self._was_alive:
                self._told = {news: at for news, at in self._told.items() if news[0] not in _OUTAGES}
                self.tell(worded("answers", self.title))
        elif self._was_alive:
            self._on_silence()
            self._silent_since = self.now - SILENCE_S
        elif self._silent_since is None:
            self._silent_since = self.now
        elif self.now - self._silent_since >= SILENCE_S:
            self.say("silent")
        self._was_alive = self.reports.is_alive

    def send(self, setting: Setting) -> bool:
        if self._commands_given >= self.commands_a_cycle_max:
            return False
        self.reports.forget([setting.address])
        is_sent = self._send(setting)
        self._commands_given += is_sent
        return is_sent

    def say(self, key: str, *parts: object) -> None:
        """News that lasts is repeated only now and then."""
        self._told = {news: at for news, at in self._told.items() if self.now - at < _SAME_NEWS_S}
        if (key, *parts) not in self._told and len(self._told) < _NEWS_KEPT_MAX:
            self._told[key, *parts] = self.now
            self.tell(worded(key, self.title, *parts))

    def _is_due(self, question: str, every_s: float) -> bool:
        is_due = self.now >= self._due.get(question, -math.inf)
        if is_due:
            self._due[question] = self.now + every_s - JITTER_S
        return is_due


class Order:
    """One command, given until the bus has it."""

    def __init__(self, driver: Driver, setting: Setting) -> None:
        self._driver, self.setting = driver, setting
        self.sent_at: float | None = None

    def keep(self) -> bool:
        """Call once a cycle. True while the bus says that this was the last command. That is no detection."""
        driver, (address, value) = self._driver, self.setting
        if self.sent_at is not None and driver.reports.says(address) == value:
            return True
        if (self.sent_at is None or driver.now - self.sent_at >= REPEAT_S) and driver.send(self.setting):
            self.sent_at = driver.now
        return False
