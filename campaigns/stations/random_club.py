"""Adds to a random station what real clubs' stations have. None of it is unsafe."""

import tomllib
from collections.abc import Callable
from random import Random

from campaigns.stations.changes import with_valid_changes
from campaigns.stations.random_keys import random_station
from campaigns.stations.toml_text import Table, toml_text
from stavedlo.station.files.document import Document
from stavedlo.station.plan.reader import layout_of
from stavedlo.station.table.derive import derive_table
from stavedlo.station.table.model import Table as Derived

_CHANGES = 8
_Change = Callable[[Table, Derived, Random], None]


def random_club_station(seed: int) -> str:
    random, keys = Random(seed), tomllib.loads(random_station(seed))
    # Corrections come last, as they are made to fit the table as it then is.
    changes: list[_Change] = random.choices([_couple, _motor, _slow, _one_way, _group], k=_CHANGES)
    changes.append([_accessories, _couple_slip, _motor_derailer][seed % 3])
    changes += [_correct, _correct, _correct]
    return toml_text(with_valid_changes(keys, changes, _derived, random))


def _derived(keys: Table) -> Derived:
    return derive_table(layout_of(Document(toml_text(keys), "generated.toml")))


def _row(keys: Table, table: str, name: str) -> Table:
    row: Table = keys.setdefault(table, {}).setdefault(name, {})
    return row


def _couple(keys: Table, table: Derived, random: Random) -> None:
    point = _row(keys, "points", random.choice(list(keys.get("points", ()))))
    point.setdefault("coupled", random.choice(list(table.points)) + random.choice(["", "-"]))


def _motor(keys: Table, table: Derived, random: Random) -> None:
    _row(keys, "points", random.choice(list(keys.get("points", ())))).update(key_lock="EZ1", motor=True)


def _slow(keys: Table, table: Derived, random: Random) -> None:
    kind, key = random.choice([("points", "speed"), ("points", "plus_speed"), ("sections", "speed")])
    names = keys.get("points", ()) if kind == "points" else table.sections
    _row(keys, kind, random.choice(list(names)))[key] = random.choice([30, 40, 60])


def _one_way(keys: Table, table: Derived, random: Random) -> None:
    if random.random() < 0.5:
        _row(keys, "sections", random.choice(list(table.sections)))["one_way"] = random.choice(
            ["left", "right"]
        )


def _group(keys: Table, table: Derived, random: Random) -> None:
    index, name = random.randrange(len(keys["tracks"])), f"G{len(table.signals)}"
    first, *rest = keys["tracks"][index].split()
    keys["tracks"][index] = " ".join([first, random.choice([f"{name}>", f"<{name}"]), *rest])
    _row(keys, "signals", name)["kind"] = "group"


def _accessories(keys: Table, table: Derived, random: Random) -> None:
    uncoupler = {"seconds": 2, "section": next(iter(table.sections))}
    keys["accessories"] = {"Lamps": {}, "Uncoupler": uncoupler, "Door": {"kind": "input"}}


def _couple_slip(keys: Table, table: Derived, random: Random) -> None:
    slip = _row(keys, "slips", random.choice(list(keys.get("slips", ()))))
    slip.update(coupled={random.choice("ab"): random.choice(list(keys.get("points", ())))}, point_filter=0.3)


def _motor_derailer(keys: Table, table: Derived, random: Random) -> None:
    _row(keys, "derailers", random.choice(list(keys.get("derailers", ())))).update(key_lock="EZ1", motor=True)


def _correct(keys: Table, table: Derived, random: Random) -> None:
    route = random.choice(table.routes)
    between = [other for other in table.routes if (other.start, other.target) == (route.start, route.target)]
    unused = table.points.keys() - {leg.point for other in between for leg in (*other.legs, *other.flank)}
    choices: list[Table] = [{"remove": True}, *({"needs": [f"{point}+"]} for point in sorted(unused)[:2])]
    if route.kind == "PC":
        choices.append({"unsecured": True})
    elif (
        table.signals[route.start].before and table.sections[table.signals[route.start].before or ""].detected
    ):
        choices += [{"drops_at": random.choice(route.sections)}, {"speed": 30}]
    _row(keys, "routes", f'"{route.kind} {route.start} {route.target}"').update(random.choice(choices))
