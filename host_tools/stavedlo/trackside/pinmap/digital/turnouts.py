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
        machine = _machine(path, name, keys, binder)
        if not _joins_its_partner(machine, binder):
            fix = "Only coupled points can share one, and then their entries must agree"
            for throw in machine.throws.values():
                binder.claim(path, throw.address, name, fix)
            bound[name] = path, keys, len(machines)
            machines.append(machine)
        # Its contacts may be on pins, or among the inputs of any bus.
        if keys.sensors or keys.travel or not any(f"{name}.{end}" in plan.contacts for end in _ENDS.values()):
            for end in _ENDS.values():
                plan.bind_elsewhere(path, f"{name}.{end}")
            binder.bus.detects.add(name)
            if not machine.proofs:  # A hand may have moved it, so every route throws it again.
                binder.bus.inputs[f"{name}.assumed"] = ()
                plan.bind_elsewhere(path, f"{name}.assumed")
    _check(binder, bound)


def _joins_its_partner(own: Machine, binder: Binder) -> bool:
    """Coupled points may have one drive between them, also where they lie in opposite positions."""
    (name,), machines = own.points, binder.bus.machines
    partners = dict(binder.plan.station.table.points[name].partners)
    for at, other in enumerate(machines):
        position = partners.get(other.points[0])
        seen = (
            own if position == "+" else own._replace(throws=_swapped(own.throws), proofs=_swapped(own.proofs))
        )
        if position and seen._replace(points=other.points, mirrored=other.mirrored) == other:
            mirrored = other.mirrored if position == "+" else (*other.mirrored, name)
            machines[at] = other._replace(points=(*other.points, name), mirrored=mirrored)
            return True
    return False


def _swapped(settings: dict[Position, Setting]) -> dict[Position, Setting]:
    return dict(zip(settings, reversed(settings.values()), strict=True))


def _machine(path: KeyPath, name: str, keys: _Keys, binder: Binder) -> Machine:
    if isinstance(keys, MtbTurnoutKeys):
        throws = [Setting(binder.address(path, "output", text), 1) for text in keys.outputs]
    else:
        address = binder.address(path, "turnout", keys.address)
        throws = [Setting(address, int(keys.inverted)), Setting(address, int(not keys.inverted))]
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
