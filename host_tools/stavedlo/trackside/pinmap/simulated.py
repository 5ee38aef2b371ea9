"""Stands in for what is not wired yet, and refuses a vital input that nothing gives."""

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.trackside.pinmap.plan import Plan, split
from stavedlo.trackside.pinmap.points import ENDS, add_machine
from stavedlo_board.names import fold

_TRAVEL_S = 2
# These only ask for something or are only shown, so the station works without them.
_OPTIONAL = ("local_", "rbc_", "sensed", "assumed")
_OFF_AT_REST = (*_OPTIONAL, "their_request", "their_refusal")
_FOLLOWS = {"barriers_down": "close", "their_grant": "our_request"}


def bind(plan: Plan) -> None:
    table = plan.station.table
    elements = [*table.sections, *table.points, *table.signals, *table.crossings, *table.lines]
    known = [*elements, *(split(name)[0] for name in plan.inputs), *plan.inputs]
    for at, typed in enumerate(plan.keys.simulated):
        path = ("simulated", at)
        name = plan.element(path, typed, known, "element or input")
        if name in plan.inputs and split(name)[1] in ENDS:
            plan.complain(path, "one contact of a point cannot be simulated", f'Write "{split(name)[0]}"')
        elif name in plan.inputs:
            _input(path, name, plan)
        elif name:
            _element(path, name, plan)


def _element(path: KeyPath, name: str, plan: Plan) -> None:
    if f"{name}.plus" in plan.inputs:
        travel_s = min(_TRAVEL_S, plan.station.table.timing.point_timeout / 4)
        add_machine(path, name, "simulated", travel_s, plan)
    for other in plan.inputs:
        element, fact = split(other)
        if element == name and fact not in ENDS and not fact.startswith(_OPTIONAL):
            _input(path, other, plan)


def _input(path: KeyPath, name: str, plan: Plan) -> None:
    element, fact = split(name)
    if fact in _FOLLOWS:
        cell = plan.outputs[f"{element}.{_FOLLOWS[fact]}"]
    else:
        cell = plan.new_cell(not fact.startswith(_OFF_AT_REST))
    if fact == "clear":
        plan.simulated[fold(element)] = cell
    plan.bind(path, name, [cell])


def check_all_bound(plan: Plan) -> None:
    unbound = [n for n in plan.inputs if n not in plan.contacts and not split(n)[1].startswith(_OPTIONAL)]
    if unbound:
        partly_bound = {split(name)[0] for name in plan.contacts}
        names = dict.fromkeys(n if split(n)[0] in partly_bound else split(n)[0] for n in unbound)
        stand_ins = ", ".join(f'"{name}"' for name in names if split(name)[1] not in ENDS or "." not in name)
        fix = f"Wire them, or add to simulated = […]: {stand_ins}" if stand_ins else "Wire them"
        plan.complain(("simulated",), f"vital inputs are left unbound: {', '.join(unbound)}", fix)
