"""Names a signal's aspect in Czech, as JMRI's signal system CSD-1962-zakladni does."""

from collections.abc import Callable, Sequence

from stavedlo.station.table.model import SignalEntry
from stavedlo.station.table.speeds import SPEED_STEPS, SpeedStep

# That system has no aspect for 100 km/h, so a mast shows the next below.
JMRI_STEPS: tuple[SpeedStep, ...] = tuple(step for step in SPEED_STEPS if step != "100")


def aspect(
    signal: SignalEntry, holds: Callable[[str], bool], steps: Sequence[SpeedStep] = SPEED_STEPS
) -> str:
    """`holds` says whether a fact of the signal is true. If none is, the aspect is its most restrictive."""

    def fastest(fact: str) -> SpeedStep | None:
        return next((step for step in reversed(steps) if holds(f"{fact}_{step}")), None)

    expected = fastest("expects")
    ahead = "výstraha" if expected is None else "volno" if expected == "line" else f"očekávej {expected}"
    if signal.announces:
        return f"Opakovaná {ahead}" if signal.kind == "repeater" else ahead.capitalize()
    if holds("proceed") and (speed := fastest("allows")):
        return ahead.capitalize() if speed == "line" else f"Rychlost {speed} a {ahead}"
    if holds("call_on"):
        return "Opatrně na přivolávací návěst"
    if holds("shunt"):
        return "Posun dovolen"
    return "Posun zakázán" if signal.kind == "shunt" else "Stůj"
