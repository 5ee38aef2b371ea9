"""Binds what is not on a pin of this board: neighbouring stations, and JMRI's topics."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.ends import LineEnd, unfit_for_link
from stavedlo.station.plan.layout import Leg
from stavedlo.trackside.pinmap.network_keys import JmriKeys, LinkKeys, TurnoutKeys
from stavedlo.trackside.pinmap.plan import Entry, Plan

_LINK = "stavedlo_board.link"
# RP2040 datasheet 1.4.3; the RP2350 has them in the same places. The rx pin is one above each.
_UART_OF_TX = {0: 0, 12: 0, 16: 0, 28: 0, 4: 1, 8: 1, 20: 1}


class Network(NamedTuple):
    """What goes through a broker, in the station's own spelling."""

    joints: list[tuple[LineEnd, LineEnd]]
    jmri: JmriKeys | None

    @property
    def needs_broker(self) -> bool:
        return bool(self.joints or self.jmri)


class _Joint(NamedTuple):
    path: KeyPath
    keys: LinkKeys
    ours: LineEnd
    theirs: LineEnd


def bind(plan: Plan) -> Network:
    joints, jmri = _joints(plan), plan.keys.jmri
    if plan.keys.board in ("pico", "pico2"):
        if jmri:
            plan.complain(("jmri",), "a Pico cannot reach a broker", 'Use board = "pi" or "computer"')
            _jmri(jmri, plan)  # Else all that it names would be reported as unbound too.
        _uarts(joints, plan)
        return Network([], None)
    for joint in joints:
        if joint.keys.tx or joint.keys.rx:
            plan.complain(joint.path, "only Picos are linked by wire", "Leave out tx and rx, and use --mqtt")
    return Network([(joint.ours, joint.theirs) for joint in joints], jmri and _jmri(jmri, plan))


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


def _jmri(keys: JmriKeys, plan: Plan) -> JmriKeys:
    def having(fact: str) -> list[str]:
        return [name.removesuffix(fact) for name in plan.inputs if name.endswith(fact)]

    sensors = _named("sensors", keys.sensors, having(".clear"), "section with detection", plan, "clear")
    turnouts = _named("turnouts", keys.turnouts, having(".plus"), "point with a motor", plan, "plus", "minus")
    masts = _named("masts", keys.masts, plan.station.table.signals, "signal", plan)
    _check_turnouts(turnouts, plan)
    for name, address in masts.items():
        if (first := next(other for other in masts if masts[other] == address)) != name:
            plan.complain(("jmri", "masts", name), f"mast {address} is used for both {first} and {name}")
    return keys.model_copy(update={"sensors": sensors, "turnouts": turnouts, "masts": masts})


def _named(
    table: str, entries: Mapping[str, Entry], among: Iterable[str], what: str, plan: Plan, *gives: str
) -> dict[str, Entry]:
    named = {}
    for path, name, entry in plan.named(("jmri", table), entries, among, what):
        if name in named and not gives:
            plan.complain(path, f"{name} is given twice", "Remove one")
        named[name] = entry
        for fact in gives:
            plan.bind_elsewhere(path, f"{name}.{fact}")
    return named


def _check_turnouts(turnouts: dict[str, TurnoutKeys], plan: Plan) -> None:
    table, by_address = plan.station.table, {keys.address: name for name, keys in turnouts.items()}
    for name, keys in turnouts.items():
        path, other = ("jmri", "turnouts", name), by_address[keys.address]
        if other != name and (Leg(other, "+") not in table.points[name].partners or turnouts[other] != keys):
            fix = "Only coupled points can share one, and then their entries must be the same"
            plan.complain(path, f"turnout {keys.address} is used for both {name} and {other}", fix)
        if keys.feedback in by_address:
            cause = (
                f"we throw {by_address[keys.feedback]} through {keys.feedback}, so that would be our own echo"
            )
            plan.complain(path, cause, "Name the topic on which the decoder reports, or leave feedback out")
        if keys.travel and keys.travel >= table.timing.point_timeout:
            plan.complain(
                path, f"{name} would be given up after {table.timing.point_timeout:g} s", "Shorten travel"
            )
