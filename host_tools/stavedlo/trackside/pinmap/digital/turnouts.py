"""Binds the points on a bus."""

from collections.abc import Mapping

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.layout import Position
from stavedlo.trackside.pinmap.digital.binder import Binder
from stavedlo.trackside.pinmap.digital.bindings import Address, Machine, Setting
from stavedlo.trackside.pinmap.digital.keys import JmriTurnoutKeys, MtbTurnoutKeys, TurnoutKeys

_ENDS: dict[Position, str] = {"+": "plus", "-": "minus"}
# That of the slowest usual machine, a stall motor.
_TRAVEL_S = 3
_Keys = TurnoutKeys | MtbTurnoutKeys


def bind(binder: Binder, turnouts: Mapping[str, _Keys]) -> None:
    plan, machines = binder.plan, binder.bus.machines
    bound: dict[str, tuple[KeyPath, _Keys, int]] = {}
    for path, name, keys in binder.named("turnouts", turnouts, binder.having("plus"), "point with a motor"):
        alike = (leg.point for leg in plan.station.table.points[name].partners if leg.position == "+")
        at = next((bound[other][2] for other in alike if other in bound and bound[other][1] == keys), None)
        if at is not None:
            machines[at] = machines[at]._replace(points=(*machines[at].points, name))
        else:
            bound[name] = path, keys, len(machines)
            machines.append(_machine(path, name, keys, binder))
        # Its contacts may be on pins, or among the inputs of any bus.
        if keys.sensors or keys.travel or not any(f"{name}.{end}" in plan.contacts for end in _ENDS.values()):
            for end in _ENDS.values():
                plan.bind_elsewhere(path, f"{name}.{end}")
            binder.bus.detects.add(name)
    _check(binder, bound)


def _machine(path: KeyPath, name: str, keys: _Keys, binder: Binder) -> Machine:
    if isinstance(keys, MtbTurnoutKeys):
        throws = [Setting(binder.address(path, "output", text), 1) for text in keys.outputs]
    else:
        address = binder.address(path, "turnout", keys.address)
        throws = [Setting(address, int(keys.inverted)), Setting(address, int(not keys.inverted))]
    fix = "Only coupled points can share one, and then their entries must be the same"
    for throw in throws:
        binder.claim(path, throw.address, name, fix)
    proofs = list(binder.sensed(path, keys.sensors or []))
    if isinstance(keys, JmriTurnoutKeys) and not (keys.sensors or keys.travel):
        proofs = [Setting(Address("answer", keys.feedback or keys.address), value) for _, value in throws]
    for pair, what in ((throws, "output cannot drive it to"), (proofs, "sensor cannot prove")):
        if pair and pair[0] == pair[1]:
            binder.plan.complain(path, f"one {what} both positions")
    return Machine(
        (name,),
        dict(zip(_ENDS, throws, strict=True)),
        dict(zip(_ENDS, proofs, strict=False)),
        keys.travel or _TRAVEL_S,
        is_held=isinstance(keys, MtbTurnoutKeys),
        pulse_s=keys.pulse if isinstance(keys, MtbTurnoutKeys) else None,
    )


def _check(binder: Binder, bound: Mapping[str, tuple[KeyPath, _Keys, int]]) -> None:
    plan, machines = binder.plan, binder.bus.machines
    timeout_s = plan.station.table.timing.point_timeout
    thrown = {machine.throws["+"].address.at: machine.points[0] for machine in machines}
    for name, (path, keys, at) in bound.items():
        if isinstance(keys, JmriTurnoutKeys) and keys.feedback in thrown:
            cause = f"we throw {thrown[keys.feedback]} through {keys.feedback}, so that would be our own echo"
            plan.complain(path, cause, "Name the topic on which the decoder reports, or leave feedback out")
        if machines[at].proofs or name not in binder.bus.detects:
            continue
        if machines[at].travel_s >= timeout_s:
            plan.complain(path, f"{name} would be given up after {timeout_s:g} s", "Shorten travel")
        elif not keys.travel:
            binder.notes.append(
                f"point {name} has neither sensors nor travel, so it is taken to arrive in {_TRAVEL_S} s"
            )
