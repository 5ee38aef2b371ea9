"""What the pictures share: a black sheet, and text on it."""

from xml.sax.saxutils import escape

from stavedlo.interlocking.build import Station, build_layout
from stavedlo.station.files.document import Document
from stavedlo.station.plan.reader import layout_of

Texts = tuple[str, str]
"""English and Czech."""
_LINE_HEIGHT = 17
_STYLE = """.note { fill: #dfe3ea; font: 13px "DejaVu Sans", Verdana, sans-serif; }
.middle { text-anchor: middle; } .end { text-anchor: end; } .heading { font-weight: bold; font-size: 14px; }
.quiet { fill: #97a0b0; font-size: 12px; } .dark { fill: #000; }
"""


def station(text: str) -> Station:
    return build_layout(layout_of(Document(text, "picture")))


def note(x: float, y: float, text: str, manner: str = "") -> str:
    """A slash breaks the line."""
    return "".join(
        f'<text class="note {manner}" x="{x:g}" y="{y + _LINE_HEIGHT * at:g}">{escape(line)}</text>'
        for at, line in enumerate(text.split(" / "))
    )


def sheet(width: float, height: float, parts: list[str], style: str = "") -> str:
    size = f'width="{width:g}" height="{height:g}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:g} {height:g}">'
    return "\n".join(
        [head, f"<style>{_STYLE}{style}</style>", f'<rect {size} fill="#000"/>', *parts, "</svg>\n"]
    )
