"""Binds the links to neighbouring stations."""

from typing import NamedTuple

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.ends import LineEnd, unfit_for_link
from stavedlo.trackside.pinmap.network_keys import LinkKeys
from stavedlo.trackside.pinmap.plan import Plan

_LINK = "stavedlo_board.link"
# RP2040 datasheet 1.4.3; the RP2350 has them in the same places. The rx pin is one above each.
_UART_OF_TX = {0: 0, 12: 0, 16: 0, 28: 0, 4: 1, 8: 1, 20: 1}


class _Joint(NamedTuple):
    path: KeyPath
    keys: LinkKeys
    ours: LineEnd
    theirs: LineEnd


def bind(plan: Plan) -> list[tuple[LineEnd, LineEnd]]:
    """Returns both ends of each link that goes through a broker."""
    joints = _joints(plan)
    if plan.keys.board in ("pico", "pico2"):
        _uarts(joints, plan)
        return []
    for joint in joints:
        if joint.keys.tx or joint.keys.rx:
            plan.complain(joint.path, "only Picos are linked by wire", "Leave out tx and rx, and use --mqtt")
    return [(joint.ours, joint.theirs) for joint in joints]


def _joints(plan: Plan) -> list[_Joint]:
    layout, joints, identities = plan.station.layout, [], set()
    for path, name, keys in plan.named(("links",), plan.keys.links, layout.lines, "line"):
        ours, theirs = LineEnd(layout.name, name), LineEnd(keys.station, keys.line)
        if unfit := unfit_for_link(layout, name):
            plan.complain(path, *unfit)
        elif ours.identity == theirs.identity:
            plan.complain(path, f"line {name} is linked to itself", "Name the station at its other end")
        elif theirs.identity in identities:
            plan.complain(path, f"two lines are linked to {keys.line} of {keys.station}", "Remove one")
        identities.add(theirs.identity)
        joints.append(_Joint(path, keys, ours, theirs))
        for level in (level for level in plan.inputs if level.startswith(f"{name}.their_")):
            plan.bind_elsewhere(path, level)
    return joints


def _uarts(joints: list[_Joint], plan: Plan) -> None:
    settings, taken = [], set()
    for path, keys, ours, theirs in joints:
        if uart := _uart(path, keys, ours.line, plan):
            if uart[0] in taken:
                plan.complain(
                    path, f"UART {uart[0]} is used twice", "Put one link on GP0 and GP1, one on GP4 and GP5"
                )
            taken.add(uart[0])
            settings.append([ours.line, ours.identity, theirs.identity, uart])
    if settings:
        others = (f"{_LINK}.{module}" for module in ("field", "session", "telegram"))
        plan.extend(f"{_LINK}.uart", settings, _LINK, *others)


def _uart(path: KeyPath, keys: LinkKeys, line: str, plan: Plan) -> tuple[int, int, int] | None:
    if not (keys.tx and keys.rx):
        plan.complain(path, "a Pico is linked by wire", 'Add its pins, such as tx = "GP0", rx = "GP1"')
        return None
    tx, rx = plan.reserve(path, keys.tx, f"{line}.tx"), plan.reserve(path, keys.rx, f"{line}.rx")
    if tx is None or rx is None:
        return None
    if tx not in _UART_OF_TX or _UART_OF_TX[tx] != _UART_OF_TX.get(rx - 1):
        fix = "Use GP0 and GP1, GP12 and GP13, GP16 and GP17, GP4 and GP5, GP8 and GP9, or GP20 and GP21"
        plan.complain(path, f"GP{tx} and GP{rx} are not the tx and rx of one UART", fix)
        return None
    return _UART_OF_TX[tx], tx, rx
