"""What a pinmap is allowed to do, but perhaps does not mean."""

from collections.abc import Iterator

from stavedlo.trackside.pinmap.pins import BOARD, Pin
from stavedlo.trackside.pinmap.plan import Plan

_PI_SERIAL_OUTPUT = Pin(BOARD, 14)


def notes_on(plan: Plan) -> list[str]:
    idle = [f"nothing is wired to chip {name}" for name in plan.chips if name not in plan.banks()]
    return [*_lamps_left_out(plan), *_unguarded_inputs(plan), *_shared(plan), *_awkward_pins(plan), *idle]


def _lamps_left_out(plan: Plan) -> Iterator[str]:
    for name, signal in plan.station.table.signals.items():
        missing = [lamp for lamp in signal.lamps if f"{name}.{lamp}" not in plan.driven]
        if 0 < len(missing) < len(signal.lamps):
            yield (
                f"signal {name} has no pin for {', '.join(missing)}, so some aspects will look wrong. "
                "If it lacks them, list its lamps in the station file"
            )


def _unguarded_inputs(plan: Plan) -> Iterator[str]:
    pulled_on = {u.cell for u in plan.uses.values() if u.pull_up and (u.level == "high") != u.inverted}
    if unguarded := [n for n in plan.contacts if any(map(pulled_on.issuperset, plan.detectors_of(n)))]:
        yield f"a broken wire would pass for {', '.join(unguarded)}. A second contact would show it"
    sensors = (use for use in plan.uses.values() if ".wheel_" in use.name)
    if blind := [use.written for use in sensors if use.pull_up and use.level == "low"]:
        yield (
            f"with a broken wire at {', '.join(blind)}, a train could pass its head uncounted. "
            "A sensor that is high under a wheel would show it"
        )


def _shared(plan: Plan) -> Iterator[str]:
    for use in plan.uses.values():
        if use.also:
            sections = " and ".join(name.rpartition(".")[0] for name in use.names)
            yield f"{sections} share the detector on {use.written}, so a vehicle in one occupies them all"


def _awkward_pins(plan: Plan) -> Iterator[str]:
    board = plan.keys.board
    for pin, use in plan.uses.items():
        is_on_while_high = use.role == "output" and use.level == "high"
        if is_on_while_high and plan.devices[pin.chip].only_sinks:
            yield (
                f"{use.written} gives too little current to light or switch {use.name}. "
                f'Wire it to be on while the pin is low, and write "{use.written} low"'
            )
        elif is_on_while_high and (board, pin) == ("pi", _PI_SERIAL_OUTPUT) and not plan.cells[use.cell]:
            yield (
                f"{use.name} is on from power-up if the Pi's serial port is, which holds {use.written} high. "
                "Switch that off in raspi-config, or move it"
            )
        elif use.role == "input" and not use.pull_up and (board, pin.chip) == ("pico2", BOARD):
            yield (
                f"{use.written} can stay high by itself on a Pico 2 (erratum RP2350-E9). "
                f"Give {use.name} a source that drives it low, or 4.7 kilohms to GND"
            )
