"""Binds desk buttons to console commands."""

from itertools import permutations

from stavedlo.station.files.problems import did_you_mean
from stavedlo.trackside.pinmap.plan import Plan
from stavedlo_board.channel import Channel
from stavedlo_board.console.line_editor import LINE_BYTES_MAX
from stavedlo_board.console.orders import Orders, Rejected
from stavedlo_board.console.words import Words
from stavedlo_board.controller import Controller
from stavedlo_board.interfaces import Field
from stavedlo_board.names import fold

_WITHOUT_OPERANDS = ("ASDF", "VZ", "PV", "UPO")
"""The console answers these itself, so the logic has no command for them."""


def bind(plan: Plan) -> None:
    """A button may be one of a pair for several commands, as the start of several routes is."""
    if not plan.keys.buttons:
        return
    controller = Controller(plan.image, Field(), Channel)
    orders = Orders(controller, Words(controller))
    cells: dict[str, int] = {}
    needs: dict[str, set[int]] = {}
    for typed, texts in plan.keys.buttons.items():
        path, command = ("buttons", typed), _tidy(typed)
        if len(command.encode()) > LINE_BYTES_MAX or not _is_command(fold(command).split(), plan, orders):
            known = plan.image.catalogue["verbs"]
            routes = [f"{route.kind} {route.words}" for route in plan.station.table.routes]
            fix = did_you_mean(command, [*routes, *known], "`stavedlo table` lists the routes")
            plan.complain(path, f"'{command[:60]}' is no command of {plan.station.table.name}", fix)
        pair = []
        for text in texts:
            key = _tidy(text.upper())
            if key not in cells:
                sharing = [_tidy(other) for other, pins in plan.keys.buttons.items() if text in pins]
                cells[key] = plan.sense(path, [text], "button " + " / ".join(sharing))[0]
            pair.append(cells[key])
        needs[typed] = set(pair)
        plan.add_part("buttons", command, pair[0], pair[-1])
    for one, another in permutations(needs, 2):
        if needs[one] <= needs[another]:
            cause = f"the buttons for '{another}' would also give '{one}'"
            plan.complain(("buttons", one), cause, "Give each command its own button, or its own pair")


def _tidy(text: str) -> str:
    return " ".join(text.split())


def _is_command(words: list[str], plan: Plan, orders: Orders) -> bool:
    verb, *operands = words or [""]
    if verb in ("OCCUPY", "VACATE") and operands:
        return all(section in plan.simulated for section in operands)
    if verb in _WITHOUT_OPERANDS:
        return not operands
    try:
        list(orders.find([verb, *operands]))
    except Rejected:
        return False
    return True
