"""The wiring as SVG: the board and each chip seen from above, with a label on every wire."""

from html import escape

from stavedlo.trackside.pinmap.listing import SUPPLY, Leg, Sheet, Way

_ROW, _BODY, _WIRE, _MARGIN, _HEADING = 22, 190, 34, 24, 58
_LETTER = 7.3  # The width of one, in the monospaced font at 12 px.
_COLUMNS = 2
_LAMP_INKS = {"red": "#d62728", "yellow": "#e6b400", "green": "#1a9c3c", "blue": "#1f5fd6", "white": "#fff"}
_INKS = {"input": "#7b3fb3", "output": "#d9730d", "servo": "#0b8a8f", "reserved": "#666", "supply": "#111"}
_STYLE = (
    "text{font:12px 'DejaVu Sans Mono',Consolas,Menlo,monospace;dominant-baseline:central}"
    ".title{font-size:15px;font-weight:bold}.how{fill:#666;font-size:11px}.leg{fill:#fff}.free{fill:#9fb0a8}"
)


def render(title: str, sheets: list[Sheet]) -> str:
    longest = max((len(leg.goes_to) for sheet in sheets for leg in sheet.legs), default=0)
    width = _BODY + 2 * (_WIRE + 14 + round(max(longest, 12) * _LETTER)) + _MARGIN
    parts = [_text(_MARGIN, _MARGIN, title, "title"), *_key(sheets)]
    top = _MARGIN + _ROW * len(parts)
    for first in range(0, len(sheets), _COLUMNS):
        row = sheets[first : first + _COLUMNS]
        for column, sheet in enumerate(row):
            parts += _device(sheet, _MARGIN // 2 + column * width + width // 2, top)
        top += _HEADING + _ROW * max(len(sheet.legs) for sheet in row) // 2 + _MARGIN
    across = max(_MARGIN + width * min(len(sheets), _COLUMNS), 560)
    size = f'width="{across}" height="{top}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {across} {top}">\n'
        f'<title>{escape(title)}</title><style>{_STYLE}</style><rect {size} fill="#fff"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )


def _text(x: float, y: float, words: str, style: str = "", anchor: str = "start") -> str:
    return f'<text x="{x}" y="{y}" class="{style}" text-anchor="{anchor}">{escape(words)}</text>'


def _mark(way: Way, x: float, y: float) -> str:
    if way.kind in _LAMP_INKS:
        shape = f'<circle cx="{x}" cy="{y}" r="7" fill="{_LAMP_INKS[way.kind]}" stroke="#333"/>'
    else:
        shape = f'<rect x="{x - 6}" y="{y - 6}" width="12" height="12" fill="{_INKS[way.kind]}"/>'
    style = "" if way.kind in ("white", "yellow") else "leg"
    return shape + (_text(x, y, way.sign, style, "middle") if way.sign else "")


def _key(sheets: list[Sheet]) -> list[str]:
    """One line for each way of wiring that occurs."""
    ways = {leg.way.words: leg.way for sheet in sheets for leg in sheet.legs if leg.way and leg.way.words}
    lines = []
    for at, words in enumerate(sorted(ways), 1):
        y = _MARGIN + 4 + at * _ROW
        lines.append(_mark(ways[words], _MARGIN + 7, y) + _text(_MARGIN + 22, y, words, "how"))
    return lines


def _device(sheet: Sheet, middle: int, top: int) -> list[str]:
    rows, is_board = len(sheet.legs) // 2, not sheet.device.addresses
    body = top + _HEADING - _ROW // 2
    parts = [
        _text(middle, top + 14, sheet.title, "title", "middle"),
        f'<rect x="{middle - _BODY // 2}" y="{body - 10}" width="{_BODY}" height="{rows * _ROW + 14}" rx="6" '
        f'fill="{"#14613a" if is_board else "#26282b"}"/>',
    ]
    if not is_board:
        parts.append(f'<circle cx="{middle}" cy="{body - 10}" r="9" fill="#fff"/>')
    elif not sheet.device.is_header:
        parts.append(
            f'<rect x="{middle - 20}" y="{body - 18}" width="40" height="20" rx="3" fill="#c4c8cc"/>'
        )
        parts.append(_text(middle, body - 8, "USB", "", "middle"))
    for at, leg in enumerate(sheet.legs):
        if sheet.device.is_header:
            side, row = (1 if at % 2 else -1), at // 2
        else:
            side, row = (-1, at) if at < rows else (1, 2 * rows - 1 - at)
        parts += _leg(leg, side, middle + side * _BODY // 2, top + _HEADING + row * _ROW)
    return parts


def _leg(leg: Leg, side: int, edge: int, y: int) -> list[str]:
    """`side` is -1 on the left and 1 on the right."""
    inwards, outwards = ("start", "end") if side < 0 else ("end", "start")
    style = "leg" if leg.way or leg.name in SUPPLY else "free"
    parts = [
        f'<path d="M{edge} {y}h{side * 8}" stroke="#c9a227" stroke-width="8"/>',
        _text(edge - side * 6, y, str(leg.number), "free", inwards),
        _text(edge - side * 28, y, leg.name, style, inwards),
    ]
    if leg.way:
        parts.append(
            f'<path d="M{edge + side * 8} {y}h{side * (_WIRE - 8)}" stroke="#333" stroke-width="1.5"/>'
        )
        parts.append(_mark(leg.way, edge + side * _WIRE, y))
        parts.append(_text(edge + side * (_WIRE + 14), y, leg.goes_to, "", outwards))
    return parts
