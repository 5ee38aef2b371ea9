"""What a bus has said, and for how long that counts. The rules about not knowing stand here, once."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from stavedlo.trackside.pinmap.digital.bindings import Address, Setting, Value

# Three questions of half a second go unanswered, and every input is still restrictive within 2 s.
SILENCE_S = 1.5
# Sections that came back from an outage one after another would look like a train. So the first waits for
# all the others, or for this long.
GATHER_S = 5


class _Report(NamedTuple):
    value: Value
    heard_at: float
    stale_at: float


class Reports:
    """An address is unknown until it is reported, once its report is stale, and while the bus is silent."""

    def __init__(self, sensed: Iterable[Address], driven: Iterable[Address]) -> None:
        self.sensed, self.driven = frozenset(sensed), frozenset(driven)
        self.now = 0.0
        """Seconds, on the clock of the cycle."""
        self.listener: Callable[[Address, Value], object] | None = None
        """Hears every report, also of an address that is not ours."""
        self._ours = self.sensed | self.driven
        # A decoder has no answer to give until it is asked, so nothing waits for one.
        self._awaited = [address for address in self.sensed if address.kind != "answer"]
        self._last: dict[Address, _Report] = {}
        self.unknown = set(self._awaited)
        self._changes: Counter[Address] = Counter()
        self._flickering: set[Address] = set()
        self._held_back: set[Address] = set(self._awaited)
        self._first_back_at: float | None = None
        self._alive_at = -math.inf

    def hear(self, address: Address, value: Value, lasts_s: float = math.inf) -> None:
        """A report that is asked for again and again lasts for a few rounds, any other until the next."""
        if self.listener:
            self.listener(address, value)
        if address in self._ours:
            if (last := self._last.get(address)) and last.value != value:
                self._changes[address] += 1
            self._last[address] = _Report(value, self.now, self.now + lasts_s)

    def renew(self, address: Address, lasts_s: float) -> None:
        """Its detector answers, but cannot see."""
        if (value := self.says(address)) is not None:
            self.hear(address, value, lasts_s)

    def forget(self, addresses: Iterable[Address] | None = None) -> None:
        """By default, all."""
        for address in list(self._last) if addresses is None else addresses:
            self._last.pop(address, None)

    def prove_alive(self, as_of: float) -> None:
        """All that the bus had to say until then has been heard."""
        self._alive_at = max(self._alive_at, as_of)

    def fall_silent(self) -> None:
        self._alive_at = -math.inf

    @property
    def is_alive(self) -> bool:
        return self.now - self._alive_at < SILENCE_S

    def settle(self) -> None:
        """Call once a cycle, when all has been heard."""
        self._flickering = {address for address, changes in self._changes.items() if changes > 1}
        self._changes.clear()
        self.unknown = unknown = {address for address in self._awaited if self.says(address) is None}
        self._held_back |= unknown
        if len(self._held_back) == len(unknown):
            self._first_back_at = None
        elif self._first_back_at is None:
            self._first_back_at = self.now
        if self._first_back_at is not None and (not unknown or self.now - self._first_back_at >= GATHER_S):
            self._held_back, self._first_back_at = set(unknown), None

    def says(self, address: Address) -> Value | None:
        report = self._last.get(address)
        return report.value if report and self.now < report.stale_at and self.is_alive else None

    def knows(self, address: Address) -> bool:
        return address not in self._held_back and self.says(address) is not None

    def shows(self, setting: Setting) -> bool:
        """Whether a sensor has been so for all of this cycle, or has changed to it once."""
        address, value = setting
        return self.says(address) == value and not (address in self._held_back or address in self._flickering)

    def has_confirmed(self, setting: Setting, since: float) -> bool:
        """What has to be asked for is only known as of its last answer."""
        if not self.shows(setting):
            return False
        report = self._last[setting.address]
        return report.heard_at > since or report.stale_at == math.inf
