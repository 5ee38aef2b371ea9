"""Binds signals, crossings, and any input or output by its name."""

from collections.abc import Callable, Iterable, Mapping

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.trackside.pinmap import scom
from stavedlo.trackside.pinmap.devices import Level
from stavedlo.trackside.pinmap.keys import CrossingPinKeys, LampPinKeys, SignalPinKeys
from stavedlo.trackside.pinmap.plan import Entry, Plan

# What to change in the station file, by the fact that an element lacks.
_HOW_TO_GET = {
    "clear": "Its detection is none in the station file",
    "reset": 'Only a section with detection = "PCN" has an axle counter',
    "plug_in": "Give it possession_plug = true in the station file",
    "barriers_down": "Give it feedback = true in the station file",
    "sound": "It needs that lamp, and lamp_proving = true, in the station file",
}


def bind(plan: Plan) -> None:
    keys, table = plan.keys, plan.station.table
    _bind_each("signal", keys.signals, table.signals, _signal, plan)
    _bind_each("crossing", keys.crossings, table.crossings, _crossing, plan)
    _bind_each("input", keys.inputs, plan.inputs, bind_input, plan)
    _bind_each("output", keys.outputs, plan.outputs, bind_output, plan)
    if keys.enable is not None:
        plan.drive(("enable",), [keys.enable], "enable", plan.enable)
        if "." in keys.enable:
            fix = "Use a pin of the board itself"
            plan.complain(("enable",), "the enable output must not depend on the bus that it guards", fix)


def _bind_each(
    what: str,
    entries: Mapping[str, Entry],
    among: Iterable[str],
    bind_one: Callable[[KeyPath, str, Entry, Plan], None],
    plan: Plan,
) -> None:
    for path, name, entry in plan.named((f"{what}s",), entries, among, what):
        bind_one(path, name, entry, plan)


def exists(path: KeyPath, name: str, plan: Plan) -> bool:
    if name in plan.inputs or name in plan.outputs:
        return True
    element, _, fact = name.rpartition(".")
    fix = _HOW_TO_GET.get("sound" if fact.endswith("_sound") else fact)
    if fix is None and element in plan.station.table.signals:
        fix = f"Its lamps are: {', '.join(plan.station.table.signals[element].lamps) or 'none'}"
    plan.complain(path, f"{element} has no '{fact}'", fix or "")
    return False


def bind_input(path: KeyPath, name: str, texts: list[str] | None, plan: Plan) -> None:
    if texts and exists(path, name, plan):
        plan.bind(path, name, plan.sense(path, texts, name))


def bind_output(path: KeyPath, name: str, texts: list[str] | None, plan: Plan, level: Level = "high") -> None:
    if texts and exists(path, name, plan):
        plan.drive(path, texts, name, plan.outputs[name], level)
        plan.driven.add(name)


def _signal(path: KeyPath, name: str, keys: SignalPinKeys, plan: Plan) -> None:
    if keys.scom is not None:
        scom.bind_signal((*path, "scom"), plan.station.table.signals[name], keys.scom, plan)
    for lamp in LampPinKeys.model_fields:
        output, sound = f"{name}.{lamp}", f"{name}.{lamp}_sound"
        level: Level = "low" if keys.common == "anode" else "high"
        bind_output((*path, lamp), output, getattr(keys, lamp), plan, level)
        sensors, where = getattr(keys.current, lamp), (*path, "current", lamp)
        if sensors and exists(where, sound, plan):
            if len(sensors) > 1 or not getattr(keys, lamp):
                plan.complain(where, f"the current of {output} needs one sensor, and the lamp's own pin")
            cell, sensor = plan.new_cell(1), plan.sense(where, sensors, f"{output} current")[0]
            plan.add_part("lamp_currents", output, plan.outputs[output], sensor, cell)
            plan.bind(where, sound, [cell])


def _crossing(path: KeyPath, name: str, keys: CrossingPinKeys, plan: Plan) -> None:
    bind_output((*path, "close"), f"{name}.close", keys.close, plan)
    bind_input((*path, "barriers_down"), f"{name}.barriers_down", keys.barriers_down, plan)
    if keys.lights:
        cells = [plan.new_cell(), plan.new_cell()]
        for number, (text, cell) in enumerate(zip(keys.lights, cells, strict=True), 1):
            plan.drive((*path, "lights"), [text], f"{name}.light{number}", cell)
        plan.add_part("crossing_lights", plan.outputs[f"{name}.close"], *cells)
        plan.driven.add(f"{name}.close")
