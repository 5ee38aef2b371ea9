"""A signal's aspect as one value, for whatever takes it whole: a decoder, an S-COM wire or a JMRI mast."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from stavedlo.station.table.model import SignalEntry
from stavedlo.station.table.speeds import SPEED_STEPS, SpeedStep

Kind = Literal["stop", "call_on", "shunt", "unsecured_shunt", "proceed", "dark"]
_AHEAD: tuple[SpeedStep | None, ...] = (None, *SPEED_STEPS)


class Aspect(NamedTuple):
    """A distant signal or a repeater always shows a proceed aspect, at line speed."""

    kind: Kind
    speed: SpeedStep = "line"
    expects: SpeedStep | None = None
    """What the next signal allows. None is caution: expect Stop."""

    def __str__(self) -> str:
        """Its name in a pinmap, such as `40_expect_60`."""
        if self.kind != "proceed":
            return self.kind
        ahead = {None: "caution", "line": "clear"}.get(self.expects, f"expect_{self.expects}")
        return ahead if self.speed == "line" else f"{self.speed}_{ahead}"

    def allows_no_more_than(self, other: "Aspect") -> bool:
        """Shunting, a call-on and a train's aspects allow different things, so none stands for another."""
        if self.kind != "proceed" or other.kind != "proceed":
            return self in (STOP, other)
        return all(mine <= theirs for mine, theirs in zip(_ranks(self), _ranks(other), strict=True))


def _ranks(aspect: Aspect) -> tuple[int, int]:
    return SPEED_STEPS.index(aspect.speed), _AHEAD.index(aspect.expects)


STOP, CAUTION = Aspect("stop"), Aspect("proceed")
_OTHERS = (STOP, Aspect("call_on"), Aspect("shunt"), Aspect("unsecured_shunt"), Aspect("dark"))
_PROCEED = tuple(Aspect("proceed", speed, expects) for speed in SPEED_STEPS for expects in _AHEAD)
ASPECTS = {str(aspect): aspect for aspect in (*_OTHERS, *_PROCEED)}

# Codes above 16, for 60 km/h and more, are only proposed, and a decoder keeps its last aspect on them.
_SCOM = {
    "stop": 0,
    "clear": 1,
    "caution": 2,
    "expect_40": 3,
    "40_clear": 4,
    "40_caution": 6,
    "40_expect_40": 7,
    "call_on": 8,
    "shunt": 9,
    "unsecured_shunt": 10,
    "dark": 13,
}
SCOM_CODES = {ASPECTS[name]: code for name, code in _SCOM.items()}
"""A distant signal or a repeater takes its main signal's code, and works out its own aspect."""


def most_restrictive(signal: SignalEntry) -> Aspect:
    return CAUTION if signal.announces else STOP


def aspect_of(signal: SignalEntry, holds: Callable[[str], bool]) -> Aspect:
    """`holds` says whether a fact of the signal is true. If none is, the aspect is its most restrictive."""

    def fastest(fact: str) -> SpeedStep | None:
        return next((step for step in reversed(SPEED_STEPS) if holds(f"{fact}_{step}")), None)

    if holds("dark") or holds("unlit"):
        return Aspect("dark")
    if signal.announces:
        return Aspect("proceed", "line", fastest("expects"))
    if holds("proceed") and (speed := fastest("allows")):
        return Aspect("proceed", speed, fastest("expects"))
    if holds("call_on"):
        return Aspect("call_on")
    if holds("shunt"):
        return Aspect("unsecured_shunt" if holds("red") else "shunt")
    return STOP


def stand_in(aspect: Aspect, among: Iterable[Aspect]) -> Aspect:
    """The nearest of `among` that allows no more, or else Stop. Its own speed counts first."""
    fitting = [other for other in among if other != STOP and other.allows_no_more_than(aspect)]
    return max(fitting, key=_ranks, default=STOP)
