"""Binds all that a pinmap puts on its buses."""

from stavedlo.trackside.pinmap.digital import signals, turnouts
from stavedlo.trackside.pinmap.digital.binder import Binder
from stavedlo.trackside.pinmap.digital.bindings import TRACK_POWER, Bus, BusName, Setting
from stavedlo.trackside.pinmap.digital.keys import CommandStationKeys, DccExKeys, JmriKeys, MtbKeys, Z21Keys
from stavedlo.trackside.pinmap.keys import PinmapKeys
from stavedlo.trackside.pinmap.plan import Plan

_Keys = Z21Keys | DccExKeys | MtbKeys | JmriKeys


def tables_of(keys: PinmapKeys) -> dict[BusName, _Keys]:
    given: dict[BusName, _Keys | None] = {
        "z21": keys.z21,
        "dccex": keys.dccex,
        "mtb": keys.mtb,
        "jmri": keys.jmri,
    }
    return {name: table for name, table in given.items() if table is not None}


def bind(plan: Plan, notes: list[str]) -> list[Bus]:
    tables = tables_of(plan.keys)
    binders = {name: Binder(Bus(name, keys), plan, notes) for name, keys in tables.items()}
    for name, keys in tables.items():
        if plan.keys.board in ("pico", "pico2"):
            peer = "a broker" if name == "jmri" else f"[{name}]"
            plan.complain((name,), f"a Pico cannot reach {peer}", 'Use board = "pi" or "computer"')
        _inputs(binders[name], keys)
        _outputs(binders[name], keys)
    for name, keys in tables.items():  # After whatever else may give a point's detection.
        turnouts.bind(binders[name], keys.turnouts)
        if isinstance(keys, JmriKeys):
            signals.bind_masts(binders[name], keys)
        else:
            signals.bind_decoders(binders[name], keys)
    return [binder.bus for binder in binders.values()]


def _inputs(binder: Binder, keys: _Keys) -> None:
    bus, plan = binder.bus, binder.plan
    sections = binder.having("clear")
    for path, name, contacts in binder.named("sensors", keys.sensors, sections, "section with detection"):
        bus.inputs[f"{name}.clear"] = binder.sensed(path, contacts, on=False)
        plan.bind_elsewhere(path, f"{name}.clear")
    for path, name, contacts in binder.named("inputs", keys.inputs, plan.inputs, "input"):
        bus.inputs[name] = binder.sensed(path, contacts)
        plan.bind_elsewhere(path, name)
    if keys.power:
        bus.power = binder.sensed((bus.name, "power"), keys.power)
    elif isinstance(keys, CommandStationKeys):
        bus.power = (Setting(TRACK_POWER, 1),)


def _outputs(binder: Binder, keys: _Keys) -> None:
    bus, plan = binder.bus, binder.plan
    for path, name, contact in binder.named("outputs", keys.outputs, plan.outputs, "output"):
        if name in bus.outputs:
            plan.complain(path, f"{name} is given twice", "Remove one")
        address = binder.address(path, "output", contact.address)
        binder.claim(path, address, name)
        bus.outputs[name] = (
            Setting(address, int(contact.inverted)),
            Setting(address, int(not contact.inverted)),
        )
    if isinstance(keys, CommandStationKeys):
        bus.stop_trains = keys.stop_trains
        for at, typed in enumerate(keys.stop_trains_on):
            if output := plan.element((bus.name, "stop_trains_on", at), typed, plan.outputs, "output"):
                bus.stop_trains_on.append(output)
