"""Turns the board's bits into the attributes of the relief."""

from stavedlo.interlocking.indications import Colour, Indications
from stavedlo.protocol.client import Client
from stavedlo.station.plan.layout import Leg
from stavedlo.station.table.model import Table
from stavedlo_board.image import Image

Shown = dict[str, object]

_ASPECTS = {
    "calling_on": "call-on",
    "proceed": "proceed",
    "dark": "proceed",
    "shunt": "shunt",
    "unlit": "unlit",
}
_EMERGENCY_LOCK: tuple[str, Colour, bool] = ("emergency_locked", "turquoise", False)
# The first fact that holds gives the colour, and says whether it flashes.
_COLOURS: dict[str, list[tuple[str, Colour, bool]]] = {
    "point": [_EMERGENCY_LOCK, ("freed", "blue", False)],
    "crossing": [("forced_open", "red", False), ("closed", "white", False), ("close", "white", True)],
    "post": [("handed_over", "blue", False), _EMERGENCY_LOCK],
    "accessory": [("on", "yellow", False), ("sensed", "green", False)],
    "key_lock": [("release", "blue", False), _EMERGENCY_LOCK],
    "line": [
        ("asked", "yellow", True),
        _EMERGENCY_LOCK,
        ("consent", "white", False),
        ("our_grant", "white", False),
    ],
}


def elements(table: Table, image: Image, client: Client) -> dict[str, Shown]:
    """Only what is known: nothing of a silent board, and after a fault only the safe outputs."""
    if client.status != "live":
        return {}
    if client.fault:
        safe = dict(zip(image.catalogue["outputs"], image.safe_outputs, strict=True))
        return {
            name: {"lamps": {lamp: "steady" for lamp in signal.lamps if safe.get(f"{name}.{lamp}")}}
            for name, signal in table.signals.items()
        }
    seen = client.indications
    key_locks = {point.key_lock for point in table.points.values() if point.key_lock}
    shown = {name: _section(name, seen) for name in table.sections}
    shown |= {name: _signal(name, table, seen) for name in table.signals}
    shown |= {name: _point(name, seen) for name in table.points}
    shown |= {name: _line(name, seen) for name in table.lines}
    for kind, names in (("crossing", table.crossings), ("post", table.posts), ("key_lock", key_locks)):
        shown |= {name: _coloured(kind, name, seen) for name in names}
    shown |= {name: _coloured("accessory", name, seen) for name in table.accessories}
    return shown


def _coloured(kind: str, name: str, seen: Indications) -> Shown:
    for fact, colour, is_flashing in _COLOURS[kind]:
        if seen.holds(name, fact):
            return {"colour": colour, "flashing": is_flashing}
    return {}


def _section(name: str, seen: Indications) -> Shown:
    """TS 3/2008-Z 4.1.1: the other branches of a fouling section are yellow, until it is occupied."""
    is_fouling = seen.holds(name, "guarded") and not seen.holds(name, "occupied")
    shown: Shown = {"colour": seen.colour(name), "flashing": seen.holds(name, "nuz")}
    shown |= {"frozen": True} if seen.holds(name, "frozen") else {}
    return shown | ({"other_branches": "yellow"} if is_fouling else {})


def _signal(name: str, table: Table, seen: Indications) -> Shown:
    return {
        "aspect": next((aspect for fact, aspect in _ASPECTS.items() if seen.holds(name, fact)), "stop"),
        "lamps": {lamp: mode for lamp in table.signals[name].lamps if (mode := seen.lamp(name, lamp))},
        "routed": seen.holds(name, "routed") or seen.holds(name, "emergency_route"),
        "ab": seen.holds(name, "automatic"),
        "passed": seen.holds(name, "passed"),
    }


def _point(name: str, seen: Indications) -> Shown:
    position = "+" if seen.holds(name, "in_plus") else "-" if seen.holds(name, "in_minus") else "none"
    return _coloured("point", name, seen) | {"position": position}


def _line(name: str, seen: Indications) -> Shown:
    has_consent = seen.holds(name, "consent")
    is_asking = seen.holds(name, "our_request") and not has_consent
    direction = "out" if has_consent or is_asking else "in" if seen.holds(name, "their_request") else None
    return (
        _coloured("line", name, seen) | {"direction": direction} | ({"flashing": True} if is_asking else {})
    )


def approach_area(signal: str, table: Table, seen: Indications) -> list[str]:
    """The table's area, less what the points or a signal at Stop now cut off. It is only a teaching aid."""
    entry = table.signals[signal]
    is_shunting = entry.kind == "shunt" or (
        seen.holds(signal, "routed") and not seen.holds(signal, "train_route")
    )

    def leads(leg: Leg) -> bool:
        return not seen.holds(leg.point, "in_minus" if leg.position == "+" else "in_plus")

    def is_open(name: str) -> bool:
        aspects = ("proceed", "dark", "calling_on", *(["shunt"] if is_shunting else []))
        return any(seen.holds(name, fact) for fact in aspects)

    parts = (entry.shunt_area if is_shunting else entry.train_area).parts
    reached = (part for part in parts if all(map(leads, part.legs)) and all(map(is_open, part.behind)))
    return list(dict.fromkeys(part.section for part in reached if part.section))
