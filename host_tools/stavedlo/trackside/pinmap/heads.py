"""Binds the heads of the axle counters that the board works itself. See stavedlo_board.io.axles."""

from collections import Counter
from typing import NamedTuple

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.layout import Kind, Layout
from stavedlo.trackside.pinmap.detector_keys import HeadKeys
from stavedlo.trackside.pinmap.pins import BOARD, Use
from stavedlo.trackside.pinmap.plan import Plan


class _Head(NamedTuple):
    path: KeyPath
    name: str
    between: list[str]
    sensors: list[Use]


def bind(plan: Plan) -> None:
    """After all else that can give a section's state: what is left, has PCN and lies at a head is counted."""
    read = [_head(name, keys, plan) for name, keys in plan.keys.heads.items()]
    heads, sections = [head for head in read if head], plan.station.table.sections
    counted = [
        name
        for name in dict.fromkeys(name for head in heads for name in head.between)
        if name in sections and sections[name].detection == "PCN" and f"{name}.clear" not in plan.contacts
    ]
    entries = []
    for name in counted:
        own, cell = [head for head in heads if name in head.between], plan.new_cell()
        if all(read):  # Else a head that was meant for it may be missing.
            _check_enclosed(name, own, plan)
        plan.bind(own[0].path, f"{name}.clear", [cell])
        plan.driven.add(f"{name}.reset")
        entries.append([name, cell, plan.outputs[f"{name}.reset"]])
    sides = []
    for head in heads:
        if not set(head.between) & set(counted):
            fix = 'A counted section has detection = "PCN" in the station file, and no detector or stand-in'
            plan.complain(head.path, f"head {head.name} counts for neither {' nor '.join(head.between)}", fix)
        for name, use in zip(head.between, head.sensors, strict=False):
            number = counted.index(name) if name in counted else len(counted)
            sides.append([use.pin.number, int(use.level == "high"), use.cell, number])
    if heads:
        plan.add_part("axles", entries, sides)


def _head(name: str, keys: HeadKeys, plan: Plan) -> _Head | None:
    path, table = ("heads", name), plan.station.table
    found = [plan.element(path, typed, [*table.sections, *table.lines], "section") for typed in keys.between]
    sensors = []
    for side, text in zip(found, keys.sensors, strict=True):
        [cell] = plan.sense((*path, "sensors"), [text], f"{name}.wheel_{side}")
        sensors += [use for use in plan.uses.values() if use.role == "input" and use.cell == cell]
    for use in sensors:
        if use.pin.chip != BOARD:
            cause = f"{use.written} is read only once a cycle, which is too seldom for a counting head"
            plan.complain((*path, "sensors"), cause, "Use a pin of the board itself")
    between = [side for side in found if side]
    if len(between) < 2:
        return None
    section, other = between if between[0] in table.sections else between[::-1]
    borders = _borders(section, plan.station.layout)
    if other not in borders:
        fix = f"{section} meets {', '.join(borders)}" if borders else ""
        plan.complain((*path, "between"), f"{section} and {other} do not meet", fix)
        return None
    return _Head(path, name, between, sensors)


def _borders(section: str, layout: Layout) -> Counter[str]:
    """How many tracks lead out of it into each other section, or onto a line that has none."""
    found: Counter[str] = Counter()
    for end in layout.joints:
        if end.node.section == section:
            nodes = (entered.node for entered in layout.plain_track(end))
            beyond = next((n.section or n.name for n in nodes if n.section or n.kind is Kind.LINE), section)
            if beyond != section:
                found[beyond] += 1
    return found


def _check_enclosed(section: str, heads: list[_Head], plan: Plan) -> None:
    """A train could come in unseen where a head is missing, and would be counted twice by one too many."""
    borders = _borders(section, plan.station.layout)
    for other, needed in borders.items():
        there = [head for head in heads if other in head.between]
        if len(there) < needed:
            cause = f"a train could enter {section} from {other} without being counted"
            fix = f'Add a head with between = ["{other}", "{section}"]'
            plan.complain(heads[-1].path, cause, fix + (" on each track that joins them" * (needed > 1)))
        elif len(there) > needed:
            one, another = sorted((section, other))
            cause = f"there are more heads between {one} and {another} than tracks"
            plan.complain(there[-1].path, cause, "Remove one: both sections use the same head")
