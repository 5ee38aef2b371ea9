"""What a station still needs wired. It goes by the image's inputs and outputs, so it misses none."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from stavedlo.trackside.pinmap.keys import LampPinKeys
from stavedlo.trackside.pinmap.pins import Role
from stavedlo.trackside.pinmap.plan import Plan, split
from stavedlo.trackside.pinmap.points import ENDS
from stavedlo_board.names import fold

Machine = Literal["servo", "stall_motor", "solenoids"]
Path = tuple[str, ...]

# These come from a neighbour or a radio block centre, and go to them, by telegram.
_FROM_A_NEIGHBOUR, _NOT_ON_PINS = "their_", ("their_", "our_", "rbc_")
_CONTACT = "switch or contact"
_KEYS = {
    "clear": ("sections", "track detector"),
    "plug_in": ("sections", _CONTACT),
    "reset": ("sections", "reset lead to an axle counter"),
    "barriers_down": ("crossings", _CONTACT),
    "close": ("crossings", "relay module or indicator"),
}
_MACHINES: dict[Machine, str] = {
    "servo": "servo, with a 10 kΩ resistor",
    "stall_motor": "stall motor, with an H-bridge",
    "solenoids": "twin-coil point motor, with two logic-level MOSFETs, two 10 kΩ resistors and two diodes",
}
_USUAL_TRAVEL_S = 3


class Want(NamedTuple):
    """A key of the pinmap that needs a pin, or with `pins` = 2 a pair."""

    element: str
    path: Path
    role: Role
    part: str
    """What is wired to it."""
    pins: int = 1


class Wants:
    def __init__(self, plan: Plan, elsewhere: set[str], machine: Machine | None, has_contacts: bool) -> None:
        """The outputs of the elements `elsewhere` are simulated, or reached in another way than by pins."""
        self.pins: list[Want] = []
        self.settings: dict[Path, object] = {}
        self.simulated: list[str] = []
        self._plan, self._has_contacts = plan, has_contacts
        self.machine = machine or _usual_machine(plan)
        self._signals = {fold(name): keys for name, keys in plan.keys.signals.items()}
        commons = [keys.common for keys in self._signals.values()]
        self._shares_anodes = commons.count("anode") > commons.count("cathode")
        unbound = [name for name in plan.inputs if name not in plan.contacts and split(name)[1] != "assumed"]
        if plan.keys.board == "computer":
            self._simulate_all(unbound)
            return
        for element, fact in map(split, unbound):
            self.pins += self._input(element, fact)
        for element, fact in (split(name) for name in plan.outputs if name not in plan.driven):
            if element not in elsewhere:
                self.pins += self._output(element, fact)

    def _simulate_all(self, unbound: list[str]) -> None:
        partly_bound = {split(name)[0] for name in self._plan.contacts}
        for name in unbound:
            element, fact = split(name)
            if not fact.startswith(("local_", "rbc_")):
                self._simulate(name if element in partly_bound and fact not in ENDS else element)

    def _simulate(self, name: str) -> None:
        if name not in self.simulated:
            self.simulated.append(name)

    def _input(self, element: str, fact: str) -> Iterator[Want]:
        lamp = fact.removesuffix("_sound")
        if fact.startswith(_FROM_A_NEIGHBOUR):
            self._simulate(element)
        elif fact.startswith(_NOT_ON_PINS):
            return
        elif fact in ENDS and f"{element}.drive_{fact}" in self._plan.outputs:
            if fact == ENDS[0] and f"{element}.drive_{fact}" not in self._plan.driven:
                yield from self._point(element)
        elif lamp != fact and self._has_lamp_pins(element):
            yield Want(element, ("signals", element, "current", lamp), "input", "current sensor for a lamp")
        elif self._has_key(element, fact):
            yield Want(element, (_KEYS[fact][0], element, fact), "input", _KEYS[fact][1])
        else:
            yield Want(element, ("inputs", f"{element}.{fact}"), "input", _CONTACT)

    def _point(self, name: str) -> Iterator[Want]:
        path, is_servo = ("points", name), self.machine == "servo"
        role: Role = "servo" if is_servo else "output"
        yield Want(name, (*path, self.machine), role, _MACHINES[self.machine], 1 if is_servo else 2)
        if is_servo:
            # So close to the middle, no servo strains against its point before it has been trimmed.
            self.settings |= {(*path, "plus_us"): 1450, (*path, "minus_us"): 1550}
        if (timeout_s := self._plan.station.table.timing.point_timeout) < 2 * _USUAL_TRAVEL_S:
            self.settings[*path, "travel"] = max(0.1, round(timeout_s / 3, 1))
        if self._has_contacts:
            yield from (Want(name, (*path, end), "input", _CONTACT) for end in ENDS)

    def _output(self, element: str, fact: str) -> Iterator[Want]:
        plan = self._plan
        if fact in LampPinKeys.model_fields:
            led = f"{fact.partition('_')[0].rstrip('2')} LED, with a 330 Ω resistor"
            if element not in plan.station.table.signals:
                yield Want(element, ("outputs", f"{element}.{fact}"), "output", led)
            elif self._has_lamp_pins(element):
                yield Want(element, ("signals", element, fact), "output", led)
                if self._shares_anodes and fold(element) not in self._signals:
                    self.settings["signals", element, "common"] = "anode"
        elif fact == "track_live":
            yield Want(element, ("outputs", f"{element}.{fact}"), "output", "relay module for a train stop")
        elif fact.startswith(("drive_", *_NOT_ON_PINS)) or self._is_signal(element):
            return  # A signal's other outputs only say what its lamps show.
        elif self._has_key(element, fact):
            yield Want(element, (_KEYS[fact][0], element, fact), "output", _KEYS[fact][1])
            if fact == "close":
                yield Want(element, ("crossings", element, "lights"), "output", "pair of crossing lights", 2)
        else:
            yield Want(element, ("outputs", f"{element}.{fact}"), "output", "relay module or indicator")

    def _has_key(self, element: str, fact: str) -> bool:
        return fact in _KEYS and element in getattr(self._plan.station.table, _KEYS[fact][0])

    def _is_signal(self, element: str) -> bool:
        lamps = (f"{element}.{lamp}" for lamp in LampPinKeys.model_fields)
        return element in self._plan.station.table.signals or any(n in self._plan.outputs for n in lamps)

    def _has_lamp_pins(self, signal: str) -> bool:
        """Unless the pinmap already works it in another way, such as through a decoder, or a group signal
        shows all its aspects."""
        keys = self._signals.get(fold(signal))
        if keys is None:
            table = self._plan.station.table
            routes = [route for route in table.routes if route.start == signal]
            has_no_mast = bool(routes) and all(route.groups for route in routes)
            return signal in table.signals and not has_no_mast
        return any(getattr(keys, lamp) for lamp in LampPinKeys.model_fields) or not keys.model_fields_set


def _usual_machine(plan: Plan) -> Machine:
    """The kind of which the pinmap has most."""
    kinds = Counter(kind for keys in plan.keys.points.values() for kind in _MACHINES if getattr(keys, kind))
    return max(_MACHINES, key=lambda kind: kinds[kind])
