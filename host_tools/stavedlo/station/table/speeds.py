"""The speeds that a signal can show."""

from typing import Literal

from stavedlo.station.plan.keys import Lamp

SpeedStep = Literal["40", "60", "80", "100", "line"]

# Slowest first.
LOWER_LAMPS: dict[SpeedStep, tuple[Lamp, ...]] = {
    "40": ("yellow2",),
    "60": ("yellow2", "yellow_bar"),
    "80": ("yellow2", "green_bar"),
    "100": ("yellow2", "green_bar", "green_bar2"),
    "line": (),
}
SPEED_STEPS = tuple(LOWER_LAMPS)


def speed_step(route_speed: int, line_speed: int) -> SpeedStep:
    """The fastest step that promises no more than the route allows. Below 40 km/h no aspect does, and
    the driver goes by a speed board."""
    if route_speed >= line_speed:
        return "line"
    return [step for step in SPEED_STEPS[:-1] if int(step) <= max(route_speed, 40)][-1]
