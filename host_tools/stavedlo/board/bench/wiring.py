"""The pinmap with which a station is measured when the user names none."""

import json
from contextlib import suppress
from itertools import product
from pathlib import Path

from stavedlo.interlocking.build import Station
from stavedlo.station.files import shipped
from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.pinmap.reader import Pinmap, pinmap_of, read_pinmap

_CHIPS = list(product((0, 1), range(0x20, 0x28)))
_PINS = [f"GP{port}{bit}" for port in "AB" for bit in range(7)]
_HEAD = (
    'board = "pico"\nenable = "GP22"\ni2c.0 = {sda = "GP4", scl = "GP5"}\ni2c.1 = {sda = "GP6", scl = "GP7"}'
)


def usual_pinmap(station: Station) -> Pinmap:
    """The shipped one, if there is one for a station of this name and it fits."""
    name = f"{Path(station.layout.file).stem}-pico"
    if name in shipped.names("pinmaps"):
        with suppress(BadInput):
            return read_pinmap(shipped.ROOT / "pinmaps" / f"{name}.toml", station)
    return pinmap_of(Document(_on_expanders(station), "detectors and lamps on MCP23017s"), station)


def _on_expanders(station: Station) -> str:
    """As far as sixteen chips go. Everything else is simulated by the board."""
    table, inputs = station.table, station.open_image().catalogue["inputs"]
    wanted = [("inputs", name) for name in inputs if name.endswith(".clear")]
    wanted += [
        ("outputs", f"{name}.{lamp}") for name, signal in table.signals.items() for lamp in signal.lamps
    ]
    wired = dict(zip(wanted, product(range(len(_CHIPS)), _PINS), strict=False))
    rest = [
        name for name in inputs if ("inputs", name) not in wired and not name.endswith((".plus", ".minus"))
    ]
    lines = [_HEAD, f"simulated = {json.dumps([*table.points, *rest], ensure_ascii=False)}"]
    for chip in sorted({chip for chip, _ in wired.values()}):
        lines.append('chips.C{} = {{kind = "MCP23017", bus = {}, address = {}}}'.format(chip, *_CHIPS[chip]))
    for (kind, name), (chip, pin) in wired.items():
        lines.append(f'{kind}.{json.dumps(name, ensure_ascii=False)} = "C{chip}.{pin}"')
    return "\n".join(lines)
