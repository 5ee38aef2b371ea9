"""The relief's symbols and colours, cut out of a relief that the product drew."""

from illustrations.sheet import Texts, note, sheet, station
from stavedlo.workplace.relief.drawing import Drawing, draw
from stavedlo.workplace.relief.geometry import Spot
from stavedlo.workplace.relief.svg import STYLESHEET, render

_STATION = """name = "Symbols"
etcs = true
tracks = [
  "@Praha W3 B1> W2 PrL> W1 OPrL> W0 L> LK Se1> MK M> NK 1",
  "1+ 1K 3K 5K |",
  "1- 2K 2aK Vk1 4K 6K 8K |",
]
[points]
1 = { section = "V1" }
[derailers]
Vk1 = { section = "4K" }
[sections]
6K = { detection = "none" }
[signals]
PrL = { kind = "distant" }
OPrL = { kind = "repeater" }
M = { kind = "marker" }
B1 = { kind = "block" }
[crossings]
P1 = { sections = ["3K"] }
"""
_WIDTH = 3
"""So many times the usual, which keeps each symbol clear of the next."""
_SYMBOLS: dict[str, Texts] = {
    "MK": ("A section", "Úsek"),
    "6K": ("A section / without detection", "Úsek / bez detekce"),
    "1": ("A point", "Výhybka"),
    "Vk1": ("A derailer", "Výkolejka"),
    "|": ("A buffer stop", "Zarážedlo"),
    "Praha": ("A line to the / next station", "Trať do / sousední stanice"),
    "P1": ("A level crossing", "Přejezd"),
    "L": ("A main signal", "Hlavní / návěstidlo"),
    "Se1": ("A shunt signal", "Seřaďovací / návěstidlo"),
    "B1": ("A block signal", "Oddílové / návěstidlo"),
    "PrL": ("A distant signal", "Předvěst"),
    "OPrL": ("A repeater", "Opakovací / předvěst"),
    "M": ("An ETCS / stop marker", "Stop značka / ETCS"),
}
_COLOURS: dict[str, Texts] = {
    "grey": ("free", "volný"),
    "red": ("occupied", "obsazený"),
    "green": ("locked for / a train", "závěr vlakové / cesty"),
    "white": ("locked for / shunting", "závěr posunové / cesty"),
    "turquoise": ("still locked / behind a train", "závěr po / projetí"),
    "yellow": ("needed clear / by a route", "hlídaný / sousední cestou"),
    "blue": ("under local / control", "předaný na / místní obsluhu"),
}
_HEADINGS = (("Symbols", "Značky"), ("The colours of a section", "Barvy úseku"))
_COLUMNS, _CELL_WIDTH, _ROW_HEIGHT = 7, 120, 125
_CUT_WIDTH, _CUT_HEIGHT = 76, 68


def _middle(name: str, drawing: Drawing) -> Spot:
    for symbol in drawing.symbols:
        if (symbol.element.name if symbol.element else "|") == name:
            return symbol.at[0] + 12 * (symbol.shape == "point"), symbol.at[1]
    x, y = next(label.at for label in drawing.labels if label.element.name == name)
    return x, y - 15


def _picture(drawing: Drawing, language: int) -> str:
    whole = render(drawing).partition(">")[2].removesuffix("</svg>\n")
    parts = [
        f'<defs><g id="relief" class="relief">{whole}</g></defs>',
        note(16, 26, _HEADINGS[0][language], "heading"),
    ]
    for at, (name, caption) in enumerate(_SYMBOLS.items()):
        left, top = 65 + at % _COLUMNS * _CELL_WIDTH, 40 + at // _COLUMNS * _ROW_HEIGHT
        x, y = _middle(name, drawing)
        cut = f"{x - _CUT_WIDTH / 2:.0f} {y - _CUT_HEIGHT / 2:.0f} {_CUT_WIDTH} {_CUT_HEIGHT}"
        place = f'x="{left - _CUT_WIDTH // 2}" y="{top}" width="{_CUT_WIDTH}" height="{_CUT_HEIGHT}"'
        parts.append(f'<svg {place} viewBox="{cut}"><use href="#relief"/></svg>')
        parts.append(note(left, top + _CUT_HEIGHT + 18, caption[language], "middle"))
    top = 60 + 2 * _ROW_HEIGHT
    parts.append(note(16, top, _HEADINGS[1][language], "heading"))
    for at, (colour, caption) in enumerate(_COLOURS.items()):
        x = 65 + at * 120
        parts.append(
            f'<g class="relief"><path class="track" data-colour="{colour}" d="M{x - 40} {top + 28}h80"/></g>'
        )
        parts.append(note(x, top + 54, caption[language], "middle"))
    return sheet(_COLUMNS * _CELL_WIDTH + 10, top + 90, parts, STYLESHEET.read_text(encoding="utf-8"))


def in_both_languages() -> list[str]:
    widths = "".join(f"{name} = {_WIDTH}\n" for name in station(_STATION).layout.sections)
    drawing = draw(station(f"{_STATION}[relief.widths]\n{widths}").layout)
    return [_picture(drawing, 0), _picture(drawing, 1)]
