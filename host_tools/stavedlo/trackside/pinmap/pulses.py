"""Says which pins of the board are watched between the readings. See stavedlo_board.io.pulses."""

from stavedlo.trackside.pinmap.pins import BOARD
from stavedlo.trackside.pinmap.plan import Plan

_PART = "stavedlo_board.io.pulses"


def bind(plan: Plan) -> None:
    """Last of all. It leaves out the heads, and the lamps' sensors, whose pulses mean nothing."""
    contacts: set[int] = set()
    buttons = {u.cell for u in plan.uses.values() if u.name.startswith("button ")}
    for name in plan.contacts:
        for cells in plan.detectors_of(name):
            (buttons if name.rpartition(".")[2].startswith("local_") else contacts).update(cells)
    watched: list[list[object]] = []
    for use in plan.uses.values():
        if use.role == "input" and use.pin.chip == BOARD and use.cell in contacts | buttons:
            is_button, is_high_for_1 = use.cell in buttons, (use.level == "high") != use.inverted
            watched.append([use.pin.number, int(is_high_for_1 == is_button), use.cell, int(is_button)])
    if watched:
        plan.parts = {_PART: watched} | plan.parts  # The other parts must see what it has caught.
