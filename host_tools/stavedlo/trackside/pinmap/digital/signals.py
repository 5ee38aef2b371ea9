"""Binds the signals on a bus: for each, a table from our aspects to what its decoder takes."""

import re
from itertools import permutations

from stavedlo.station.files.problems import did_you_mean
from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.table.model import SignalEntry
from stavedlo.station.table.speeds import speed_step
from stavedlo.trackside.aspects import ASPECTS, SCOM_CODES, STOP, Aspect, most_restrictive, stand_in
from stavedlo.trackside.pinmap.digital.addresses import CODE_MAX
from stavedlo.trackside.pinmap.digital.binder import Binder
from stavedlo.trackside.pinmap.digital.bindings import Setting, Settings
from stavedlo.trackside.pinmap.digital.keys import Codes, DecoderKeys, DecodersKeys, JmriKeys
from stavedlo.trackside.pinmap.digital.transitions import ADDRESSES_MAX, best_way

_THROW = re.compile(r"([^+-]+)([+-])[ ,]*")
_Table = dict[Aspect, Settings]


def bind_decoders(binder: Binder, keys: DecodersKeys) -> None:
    signals = binder.plan.station.table.signals
    for path, name, decoder in binder.named("signals", keys.signals, signals, "signal"):
        _add(path, signals[name], _table(path, signals[name], decoder, keys.aspects, binder), binder)


def bind_masts(binder: Binder, keys: JmriKeys) -> None:
    """JMRI's signal system CSD-1962-zakladni has every aspect but those for 100 km/h."""
    signals = binder.plan.station.table.signals
    for path, name, text in binder.named("masts", keys.masts, signals, "signal"):
        address = binder.address(path, "aspect", text)
        table: _Table = {
            each: (Setting(address, word),) for word, each in ASPECTS.items() if "100" not in word
        }
        _add(path, signals[name], table, binder)


def _table(
    path: KeyPath, signal: SignalEntry, keys: DecoderKeys, usual: Codes | None, binder: Binder
) -> _Table:
    bus, complain = binder.bus.name, binder.plan.complain
    address = binder.address(path, "aspect", keys.address) if keys.address else None
    codes, where = (keys.aspects, (*path, "aspects")) if keys.aspects else (usual, (bus, "aspects"))
    if address and not codes and bus == "mtb" and signal.announces:
        cause = f"on S-COM, {signal.name} works out its aspect from the code of {signal.announces}"
        complain(path, cause, "Join it to that signal's wire, and leave it out here; or give it aspects")
        return {}
    if address and not codes and bus == "mtb":
        return {aspect: (Setting(address, code),) for aspect, code in SCOM_CODES.items()}
    if not codes or not (address or keys.aspects):
        complain(path, f"signal {signal.name} has no aspects", "Add aspects = { stop = 0, caution = … }")
        return {}
    table: _Table = {}
    for typed, code in codes.items():
        aspect, place = ASPECTS.get(re.sub(r"[ -]", "_", typed.strip().lower())), (*where, typed)
        if aspect is None:
            fix = did_you_mean(typed, ASPECTS, "Write stop, caution, clear, expect_40, 40_caution and so on")
            complain(place, f"there is no aspect '{typed}'", fix)
        elif aspect in table:
            complain(place, f"{aspect} is given twice", "Remove one")
        elif address is None:
            table[aspect] = _throws(place, str(code), binder)
        elif isinstance(code, int) and 0 <= code <= CODE_MAX[bus]:
            table[aspect] = (Setting(address, code),)
        else:
            fix = "For turnout addresses, leave the signal's own address out" if isinstance(code, str) else ""
            complain(place, f"an aspect on [{bus}] is a number from 0 to {CODE_MAX[bus]}", fix)
    return table


def _throws(path: KeyPath, text: str, binder: Binder) -> Settings:
    found = _THROW.findall(text)
    if _THROW.sub("", text).strip() or not 0 < len(found) <= ADDRESSES_MAX:
        fix = f'Write up to {ADDRESSES_MAX}, such as "21+ 22-". A number needs the signal\'s own address'
        binder.plan.complain(path, f"'{text}' is not a set of turnout addresses", fix)
        return ()
    throws = tuple(Setting(binder.address(path, "turnout", at), int(sign == "-")) for at, sign in found)
    if len(dict(throws)) < len(throws):
        binder.plan.complain(path, f"'{text}' has an address twice", "Remove one")
    return throws


def _add(path: KeyPath, signal: SignalEntry, table: _Table, binder: Binder) -> None:
    name, complain = signal.name, binder.plan.complain
    if name in binder.bus.signals:
        complain(path, f"{name} is given twice", "Remove one")
    binder.bus.signals[name], binder.bus.at_rest[name] = table, most_restrictive(signal)
    for address in {setting.address for settings in table.values() for setting in settings}:
        binder.claim(path, address, name)
    if table and most_restrictive(signal) not in table:
        complain(path, f"signal {name} cannot show {most_restrictive(signal)}", "Add it to its aspects")
    elif table and all(table.values()):
        _check_changes(path, name, table, binder)
        _note_what_falls_to_stop(signal, table, binder)


def _check_changes(path: KeyPath, name: str, table: _Table, binder: Binder) -> None:
    for one, another in permutations(table, 2):
        if set(table[one]) <= set(table[another]):
            cause = f"what signal {name} takes for {another} also gives {one}"
            binder.plan.complain(path, cause, "Leave out an aspect that it lacks: that falls back by itself")
            return
    if all(len(settings) == 1 for settings in table.values()):
        return
    for one, another in permutations(table, 2):
        if risky := best_way(table, dict(table[one]), another).risky:
            cause = f"signal {name} cannot change from {one} to {another} without passing through {risky}"
            binder.plan.complain(path, cause, "Leave one of them out, or arrange the decoder's aspects anew")
            return


def _note_what_falls_to_stop(signal: SignalEntry, table: _Table, binder: Binder) -> None:
    """Any route may end at a signal at Stop, so it needs caution at its speed or below."""
    station = binder.plan.station.table
    needed = {
        Aspect("proceed", speed_step(route.speed, station.speed))
        if route.kind == "VC"
        else Aspect("unsecured_shunt" if route.unsecured else "shunt")
        for route in station.routes
        if signal.name in (route.start, *route.groups)
    }
    if lacking := sorted(str(aspect) for aspect in needed if stand_in(aspect, table) == STOP):
        binder.notes.append(f"signal {signal.name} lacks {', '.join(lacking)}, and shows Stop in its place")
