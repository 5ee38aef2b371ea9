"""The aspects, each as the outputs of a simulated board show it."""

from functools import cache
from typing import NamedTuple

from illustrations.sheet import Texts, note, sheet, station
from stavedlo.interlocking.build import Station
from stavedlo.interlocking.indications import LampMode
from stavedlo.sim.board import SimulatedBoard

# Track 1K is entered straight and left through a curve, and 2K the other way round. 3K has no curve.
_STATION = """name = "Aspects"
speed = 120
tracks = [
  "@West W1 L> LK Se1> 1", "1+ 3", "3+ 1K L1> 2-", "1- 2K L2> 2+", "2 SK <S E1 @East", "3- 3K |",
  "@North N1 N> NK N2> MK <M M1 @South",
]
[points]
1 = {{ section = "V1", speed = {0} }}
2 = {{ section = "V2", speed = {0} }}
3 = {{ section = "V3" }}
"""
_TOP_TO_BOTTOM = [
    "yellow",
    "green",
    "red",
    "white",
    "blue",
    "yellow2",
    "yellow_bar",
    "green_bar",
    "green_bar2",
]
_GLOW = {"yellow": "#ffc400", "green": "#19e68c", "red": "#ff3028", "white": "#ffffff", "blue": "#3f7bff"}
_FLASHES = {"slow": ("slow flashes", "bliká pomalu"), "fast": ("fast flashes", "bliká rychle")}
_SPEEDS = (40, 60, 80, 100)
_CELL_WIDTH, _ROW_HEIGHT = 140, 235


class _Case(NamedTuple):
    caption: Texts
    signal: str
    commands: str = ""
    speed: int = 40


_ROWS: list[tuple[Texts, list[_Case]]] = [
    (
        ("Stop or go", "Stůj, nebo jeď"),
        [
            _Case(("Stop", "Stůj"), "L"),
            _Case(("Caution: the / next is at Stop", "Výstraha: / další je na Stůj"), "L", "VC L 1K"),
            _Case(("Clear", "Volno"), "N", "VC N NK South"),
            _Case(("Call-on: / go on sight", "Přivolávací / návěst"), "L", "PN L 1K, ASDF"),
            _Case(("No shunting", "Posun zakázán"), "Se1"),
            _Case(("Shunting / allowed", "Posun dovolen"), "Se1", "PC Se1 1K"),
        ],
    ),
    (
        ("The upper light announces the next signal", "Horní světlo předvěstí další návěstidlo"),
        [_Case((f"Expect {v} km/h", f"Očekávej {v} km/h"), "L", "VC L 1K East", v) for v in _SPEEDS],
    ),
    (
        (
            "The lower lights give the speed from this one",
            "Dolní světla udávají rychlost od tohoto návěstidla",
        ),
        [
            *(
                _Case((f"{v} km/h, / then clear", f"{v} km/h / a volno"), "L", "VC L 2K East", v)
                for v in _SPEEDS
            ),
            _Case(("40 km/h, / then Stop", "40 km/h / a výstraha"), "L", "VC L 2K"),
        ],
    ),
]


@cache
def _station(speed: int) -> Station:
    return station(_STATION.format(speed))


@cache
def _burning(case: _Case) -> dict[str, LampMode]:
    board = SimulatedBoard(_station(case.speed))
    for command in filter(None, case.commands.split(", ")):
        assert board.command(command).word in ("OK", "CONFIRM"), command
    board.wait(4)
    return board.lamps(case.signal)


def _head(x: float, top: float, case: _Case, language: int) -> str:
    """A main signal is drawn with its five lamps, and with such bars as burn."""
    burning, is_shunt = _burning(case), case.signal.startswith("Se")
    has = {"white", "blue"} if is_shunt else {"yellow", "green", "red", "white", "yellow2", *burning}
    parts, y = [], top + 5
    for lamp in (lamp for lamp in _TOP_TO_BOTTOM if lamp in has):
        glow = _GLOW[lamp.partition("_")[0].rstrip("2")] if lamp in burning else "#22252b"
        if "bar" in lamp:
            parts.append(f'<rect x="{x - 11}" y="{y + 2}" width="22" height="5" rx="2" fill="{glow}"/>')
            y += 9
            continue
        parts.append(f'<circle cx="{x}" cy="{y + 11}" r="9" fill="{glow}"/>')
        if flashes := _FLASHES.get(burning.get(lamp, "")):
            rays = "m0 0h8m-8 -6l7 -5m-7 17l7 5"
            parts.append(f'<path d="M{x + 19} {y + 11}{rays}" stroke="{glow}" stroke-width="2"/>')
            parts.append(note(x + 31, y + 7, flashes[language].replace(" ", " / "), "quiet"))
        y += 22
    shield = f'<rect x="{x - 16}" y="{top}" width="32" height="{y - top + 5}" rx="12" stroke="#6b7280"/>'
    mast = f'<rect x="{x - 2}" y="{y}" width="4" height="{top + 148 - y}" fill="#6b7280"/>'
    return mast + shield + "".join(parts)


def _picture(language: int) -> str:
    parts = []
    for row, (heading, cases) in enumerate(_ROWS):
        top = row * _ROW_HEIGHT
        parts.append(note(16, top + 26, heading[language], "heading"))
        for column, case in enumerate(cases):
            x = 75 + column * _CELL_WIDTH
            parts += [
                _head(x, top + 40, case, language),
                note(x, top + 206, case.caption[language], "middle"),
            ]
    return sheet(6 * _CELL_WIDTH + 10, len(_ROWS) * _ROW_HEIGHT + 5, parts)


def in_both_languages() -> list[str]:
    return [_picture(0), _picture(1)]
