"""Binds the signals that take their aspect from one S-COM wire. See stavedlo_board.io.scom."""

from collections.abc import Iterator

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.table.model import SignalEntry
from stavedlo.trackside.aspects import SCOM_CODES, STOP, Aspect
from stavedlo.trackside.pinmap.pins import BOARD
from stavedlo.trackside.pinmap.plan import Plan, WireBank

_DRIVER, _ON_A_PICO = "stavedlo_board.io.scom", "stavedlo_board.io.pico_scom"
_FACTS = ("proceed", "no yellow2", "expects_40", "expects_line", "shunt", "call_on", "no red")
"""The outputs that make up an aspect, as the bits of the bank's word."""


def bind_signal(path: KeyPath, signal: SignalEntry, text: str, plan: Plan) -> None:
    name = signal.name
    if signal.announces:
        # Such a decoder takes its main signal's code, so it would show Clear for the code of Caution.
        fix = f"Join its decoder to the wire of {signal.announces}, from which it works out its own aspect"
        plan.complain(path, f"{name} announces another signal, and has no S-COM wire of its own", fix)
        return
    if not signal.lamps:
        plan.complain(path, f"{name} has no lamps to show an aspect with", "Remove it")
        return
    use = plan.claim(path, text, "scom", f"{name}.scom", "low")
    if use is None:
        return
    if use.pin.chip != BOARD:
        plan.complain(path, f"{use.written} cannot keep the time of S-COM", "Use a pin of the board itself")
    outputs = {fact: plan.outputs.get(f"{name}.{fact.removeprefix('no ')}") for fact in _FACTS}
    # An output that the signal lacks is never on.
    follows = [(plan.zero if at is None else at, fact.startswith("no ")) for fact, at in outputs.items()]
    codes = [[sum(1 << _FACTS.index(fact) for fact in facts), code] for facts, code in _codes(signal)]
    settings = [use.name, use.pin.number, int(use.level == "high"), codes]
    plan.wire_banks.append(WireBank(_DRIVER, follows, settings))
    plan.modules.update((_DRIVER, _ON_A_PICO))
    plan.driven.update(f"{name}.{fact}" for fact in ("proceed", "shunt", "call_on"))


def _codes(signal: SignalEntry) -> Iterator[tuple[list[str], int]]:
    """What must hold for each code, the most permissive first. The codes know no speed but 40 km/h."""
    codes = SCOM_CODES
    for own in (["no yellow2"], []):
        for expects in ("line", "40", None):
            aspect = Aspect("proceed", "line" if own else "40", expects)
            yield ["proceed", *own, *([f"expects_{expects}"] if expects else [])], codes[aspect]
    yield ["shunt", "no red"], codes[Aspect("shunt")]
    yield ["shunt"], codes[Aspect("unsecured_shunt")]
    yield ["call_on"], codes[Aspect("call_on")]
    if signal.may_darken and "red" in signal.lamps:
        yield ["no red"], codes[Aspect("dark")]
    yield [], codes[STOP]
