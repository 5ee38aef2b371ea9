"""Binds each section's detectors. A detector has one contact or two, and several sections may share it."""

from dataclasses import replace

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.trackside.pinmap import pins
from stavedlo.trackside.pinmap.detector_keys import DetectorKeys, SectionPinKeys
from stavedlo.trackside.pinmap.elements import bind_input, bind_output, exists
from stavedlo.trackside.pinmap.pins import BadPin, Use
from stavedlo.trackside.pinmap.plan import Plan


def bind(plan: Plan) -> None:
    for path, name, keys in plan.named(
        ("sections",), plan.keys.sections, plan.station.table.sections, "section"
    ):
        _detectors(path, name, keys, plan)
        bind_input((*path, "plug_in"), f"{name}.plug_in", keys.plug_in, plan)
        bind_output((*path, "reset"), f"{name}.reset", keys.reset, plan)


def _detectors(path: KeyPath, name: str, keys: SectionPinKeys, plan: Plan) -> None:
    given: list[tuple[KeyPath, DetectorKeys]] = [(path, keys)] if keys.clear or keys.occupied else []
    given += [((*path, "detectors", at), detector) for at, detector in enumerate(keys.detectors)]
    if not given or not exists(path, f"{name}.clear", plan):
        return
    detectors = [_contacts(where, name, detector, plan) for where, detector in given]
    if len(detectors) == 1:
        plan.bind(path, f"{name}.clear", detectors[0])
        return
    all_clear = plan.new_cell()
    plan.bind(path, f"{name}.clear", [all_clear])
    plan.detectors[f"{name}.clear"] = detectors
    for cells in detectors:
        plan.add_part("detectors", f"{name}.clear", all_clear, cells[0], cells[-1])


def _contacts(path: KeyPath, name: str, keys: DetectorKeys, plan: Plan) -> list[int]:
    """The cells of one detector, which are 1 while it sees nothing."""
    cells = [
        _contact((*path, fact), text, name, fact, plan)
        for fact in ("clear", "occupied")
        for text in getattr(keys, fact) or []
    ]
    several = 'detectors = [{ clear = "GP2" }, { clear = "GP3" }]'
    if not cells:
        plan.complain(path, f"a detector of {name} has no pin", f"Write for example {several}")
    elif len(cells) > 2:
        fix = f"Give it one or two. Several detectors are written {several}"
        plan.complain(path, f"section {name} has more than two contacts", fix)
    alike = [use for use in plan.uses.values() if use.role == "input" and use.cell in cells]
    if len(cells) == len(alike) == 2 and _sense(alike[0]) == _sense(alike[1]):
        fact = "occupied" if alike[0].inverted else "clear"
        apart = ", ".join(f'{{ {fact} = "{text}" }}' for text in getattr(keys, fact))
        cause = f"the two pins of {name} are two contacts of one detector, and it is a fault if they disagree"
        plan.warn(path, cause, f"If they are two detectors, write detectors = [{apart}]")
    return cells or [plan.zero]


def _sense(use: Use) -> tuple[object, ...]:
    return use.level, use.inverted, use.pull_up


def _contact(path: KeyPath, text: str, section: str, fact: str, plan: Plan) -> int:
    """A pin that another section has in the very same sense is shared. Any other second use is a mistake."""
    name, inverted = f"{section}.{fact}", fact == "occupied"
    try:
        wanted = replace(pins.parse(text, "input", name, "low", plan.devices), inverted=inverted)
    except BadPin as problem:
        plan.complain(path, *problem.args)
        return plan.zero
    use = plan.uses.get(wanted.pin)
    if use and use.name.endswith(f".{fact}") and _sense(use) == _sense(wanted) and name not in use.names:
        plan.uses[use.pin] = replace(use, also=(*use.also, name))
        return use.cell
    return plan.sense(path, [text], name, inverted=inverted)[0]
