"""Plays the station at the other end of a line with consent."""

from collections.abc import Callable
from typing import Literal

from stavedlo.station.table.speeds import SPEED_STEPS, SpeedStep

Answer = Literal["grants", "refuses", "ignores"]


class Neighbour:
    def __init__(self) -> None:
        self.answer: Answer = "grants"
        """What its operator does when we ask."""
        self.alive = self.clear = True
        self.first_block_clear = False
        """Although the rest of its part of the line is not."""
        self.cycles_with_train = 0
        """It has taken over a train from our last block, and shows its part occupied for so long."""
        self.wants = False
        self.entry_signal: SpeedStep | None = None
        self._request = self._grant = self._refusal = False

    def levels(self, ours: Callable[[str], bool]) -> dict[str, bool]:
        """What it shows us next, given what we show it."""
        if self.alive:
            self._react(ours)
        allowed = SPEED_STEPS[: SPEED_STEPS.index(self.entry_signal) + 1] if self.entry_signal else ()
        shown = {
            "request": self._request,
            "grant": self._grant,
            "refusal": self._refusal,
            "clear": self.clear and not self.cycles_with_train,
            "block": self.first_block_clear and not self.cycles_with_train,
        }
        self.cycles_with_train = max(0, self.cycles_with_train - 1)
        shown |= {"alive": True} | {step: step in allowed for step in SPEED_STEPS}
        return {level: value and self.alive for level, value in shown.items()}

    def _react(self, ours: Callable[[str], bool]) -> None:
        if self.wants and not (ours("grant") or ours("refusal")):
            self._request, self.wants = True, False
        if ours("refusal") and not ours("grant"):
            self._request = False
        if not ours("request"):
            self._grant = self._refusal = False
        elif not (self._grant or self._refusal):
            self._grant = self.answer == "grants" and self.clear
            self._refusal = self.answer == "refuses"
            self._request &= not self._grant
