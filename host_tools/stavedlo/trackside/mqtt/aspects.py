"""Names a signal's aspect in Czech, as JMRI's signal system CSD-1962-zakladni does."""

from collections.abc import Callable

from stavedlo.station.table.model import SignalEntry
from stavedlo.trackside.aspects import Aspect, aspect_of

_NAMES = {
    "call_on": "Opatrně na přivolávací návěst",
    "shunt": "Posun dovolen",
    "unsecured_shunt": "Posun dovolen",
}


def aspect(signal: SignalEntry, holds: Callable[[str], bool]) -> str:
    """`holds` says whether a fact of the signal is true."""
    shown = aspect_of(signal, holds)
    return "Zhasnuto" if shown.kind == "dark" else in_czech(signal, shown)


def in_czech(signal: SignalEntry, shown: Aspect) -> str:
    """A dark signal has the name of its most restrictive aspect."""
    kind, speed, expects = shown
    ahead = "výstraha" if expects is None else "volno" if expects == "line" else f"očekávej {expects}"
    if signal.announces:
        return f"Opakovaná {ahead}" if signal.kind == "repeater" else ahead.capitalize()
    if kind == "proceed":
        return ahead.capitalize() if speed == "line" else f"Rychlost {speed} a {ahead}"
    return _NAMES.get(kind, "Posun zakázán" if signal.kind == "shunt" else "Stůj")
