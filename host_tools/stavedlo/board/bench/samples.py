"""What is noted of each cycle, on whichever processor."""

import statistics
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from stavedlo_board.interfaces import CYCLE_MS


class Sample(NamedTuple):
    vital_ms: float
    """From waking to having driven the outputs."""
    whole_ms: float
    has_traffic: bool
    """The console read, worked on or printed something. It then uses what time is left, as it is meant to."""

    @property
    def cycle_ms(self) -> float:
        return self.vital_ms if self.has_traffic else self.whole_ms


class Traffic:
    """Tells the cycles with console traffic, for a simulated board's tagged commands."""

    def __init__(self) -> None:
        self._unanswered = 0

    def is_there(self, typed: bytes, printed: bytes) -> bool:
        self._unanswered += typed.count(b"\n")
        was_busy = self._unanswered > 0
        self._unanswered -= printed.count(b"@sim .\r\n")
        return was_busy or bool(printed)


def cycle_figures(samples: Sequence[Sample]) -> dict[str, float]:
    times = [sample.cycle_ms for sample in samples]
    return {
        "cycles": len(samples),
        "cycle_ms_median": statistics.median(times),
        "cycle_ms_mean": statistics.mean(times),
        "cycle_ms_max": max(times),
        "cycle_with_console_ms_max": max(sample.whole_ms for sample in samples),
    }


def jitter_ms(starts_ms: Sequence[float]) -> float:
    """How far from the period the time between two cycles ever was."""
    return max(abs(later - earlier - CYCLE_MS) for earlier, later in pairwise(starts_ms))
