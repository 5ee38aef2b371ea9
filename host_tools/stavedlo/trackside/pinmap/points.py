"""Binds points: their machines, and their detection or the stand-in for it."""

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.trackside.pinmap.devices import PWM_CHANNELS
from stavedlo.trackside.pinmap.elements import bind_input
from stavedlo.trackside.pinmap.keys import PointPinKeys
from stavedlo.trackside.pinmap.pins import BOARD
from stavedlo.trackside.pinmap.plan import Plan
from stavedlo_board.interfaces import CYCLE_MS
from stavedlo_board.io.field import POINTS

ENDS = ("plus", "minus")
_TRAVEL_S = {"servo": 2, "stall_motor": 3, "solenoids": 0.5}
_PULSE_S = 0.2
# The logic sees the end of a stroke this much later: its start, its end and the reading are a cycle each.
_DETECTION_LAG_S = 3 * CYCLE_MS / 1000
_ONLY_FOR = {"plus_us": "servo", "minus_us": "servo", "pulse": "solenoids"}


def bind(plan: Plan) -> None:
    points = plan.station.table.points
    for path, name, keys in plan.named(("points",), plan.keys.points, points, "point or derailer"):
        if not points[name].has_motor:
            lock = points[name].key_lock
            plan.complain(path, f"{name} is worked by hand", f'Wire "{lock}.key_in" in [inputs] instead')
        else:
            _point(path, name, keys, plan)


def add_machine(path: KeyPath, name: str, kind: str, travel_s: float, plan: Plan, *own: object) -> None:
    """An end without a contact counts as reached once the machine has been driven there for its travel time.

    So a point is nowhere until it is thrown, or its one contact is made. A simulated one starts in plus.
    """
    wired = [end for end in ENDS if kind != "simulated" and f"{name}.{end}" in plan.contacts]
    has_feedback = len(wired) == len(ENDS)
    if has_feedback:
        detection = [plan.contacts[f"{name}.{end}"][0] for end in ENDS]
    else:
        detection = [plan.new_cell(kind == "simulated" and end == "plus") for end in ENDS]
        for end, cell in zip(ENDS, detection, strict=True):
            if end not in wired:
                plan.bind(path, f"{name}.{end}", [cell])
    # A stall motor pushes all the time, so no hand can leave its blades elsewhere.
    if not wired and kind in ("servo", "solenoids"):
        plan.bind(path, f"{name}.assumed", [plan.new_cell(1)])
    drives = [plan.outputs[f"{name}.drive_{end}"] for end in ENDS]
    cells = [*drives, plan.new_cell(), *detection]
    plan.add_part("points", kind, cells, has_feedback, round(travel_s * 1000), *own)


def _point(path: KeyPath, name: str, keys: PointPinKeys, plan: Plan) -> None:
    for end in ENDS:
        bind_input((*path, end), f"{name}.{end}", getattr(keys, end), plan)
    kinds = [kind for kind in _TRAVEL_S if getattr(keys, kind) is not None]
    for key, kind in _ONLY_FOR.items():
        if getattr(keys, key) and kind not in kinds:
            plan.complain((*path, key), f"{key} is for a point with {kind} = …", "Remove it")
    if len(kinds) > 1:
        plan.complain(path, f"{name} has both {kinds[0]} and {kinds[1]}", "Keep one")
    if not kinds:
        return
    travel_s = keys.travel or _TRAVEL_S[kinds[0]]
    timeout_s = plan.station.table.timing.point_timeout
    if travel_s + _DETECTION_LAG_S > timeout_s:
        cause = f"{name} takes {travel_s:g} s, and the station gives a point up after {timeout_s:g} s"
        plan.complain((*path, "travel"), cause, "Shorten travel, or lengthen point_timeout in [timing]")
    plan.driven.update(f"{name}.drive_{end}" for end in ENDS)
    if keys.servo is not None:
        _servo(path, name, keys, travel_s, plan)
    else:
        _two_outputs(path, name, keys, travel_s, plan)


def _servo(path: KeyPath, name: str, keys: PointPinKeys, travel_s: float, plan: Plan) -> None:
    if not (keys.plus_us and keys.minus_us) or keys.plus_us == keys.minus_us:
        fix = "Start with plus_us = 1450, minus_us = 1550, and trim them in test mode"
        plan.complain(path, f"the servo of {name} needs a different plus_us and minus_us", fix)
    use = plan.claim((*path, "servo"), keys.servo or "", "servo", f"{name}.servo", "high")
    add_machine(path, name, "servo", travel_s, plan, use, keys.plus_us, keys.minus_us)
    if use is None:
        return
    plan.servos[name] = len(plan.parts[POINTS]) - 1
    for other in plan.uses.values():
        is_on_board = other.role == "servo" and other.pin.chip == use.pin.chip == BOARD
        if is_on_board and abs(other.pin.number - use.pin.number) == PWM_CHANNELS:
            cause = f"{use.written} and {other.written} share one PWM channel, so both servos would move"
            plan.complain((*path, "servo"), cause, "Move one")


def _two_outputs(path: KeyPath, name: str, keys: PointPinKeys, travel_s: float, plan: Plan) -> None:
    kind, texts = ("solenoids", keys.solenoids) if keys.solenoids else ("stall_motor", keys.stall_motor or [])
    cells = [plan.new_cell(), plan.new_cell()]
    for end, text, cell in zip(ENDS, texts, cells, strict=True):
        plan.drive((*path, kind), [text], f"{name}.{'coil' if keys.solenoids else 'motor'}_{end}", cell)
    if not keys.solenoids:
        add_machine(path, name, kind, travel_s, plan, *cells)
        return
    add_machine(path, name, kind, travel_s, plan, round((keys.pulse or _PULSE_S) * 1000), *cells)
    # A Pico's watchdog frees the Pico's own pins. Nothing frees a chip on a dead bus, or a hung Pi's pins.
    if not plan.keys.enable and (plan.keys.board == "pi" or any("." in text for text in texts)):
        cause = f"a failure during a pulse would leave a coil of {name} energised"
        plan.complain((*path, kind), cause, "Add enable = …, and let that output switch the coils' supply")
