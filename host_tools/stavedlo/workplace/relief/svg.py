"""Writes a drawing as SVG. Each element is a group, whose state a page shows by setting attributes on it.

`relief.css` says which. Names from the station file only ever become text or attribute values.
"""

from collections import defaultdict
from pathlib import Path
from xml.etree.ElementTree import Element as Tag
from xml.etree.ElementTree import SubElement, tostring

from stavedlo.workplace.relief.course import Piece
from stavedlo.workplace.relief.drawing import Drawing, Label, Symbol
from stavedlo.workplace.relief.geometry import LABEL_OFFSET, Box, Spot
from stavedlo.workplace.relief.slots import Element

STYLESHEET = Path(__file__).with_name("relief.css")

# Each symbol faces right and stands on the track at 0 0: the box that takes its clicks, and its parts.
_SIGNAL_BOX = Box(-15, -28, 15, 28)
_FIXTURE_BOX = Box(-16, -28, 16, 24)
_SHAPES: dict[str, tuple[Box | None, dict[str, str]]] = {
    "main": (_SIGNAL_BOX, {"solid": "M-8 -9L9 0L-8 9Z"}),
    "block": (_SIGNAL_BOX, {"solid": "M-4 -7L9 0L-4 7Z", "stroked": "M-8 -8V8"}),
    "shunt": (_SIGNAL_BOX, {"stroked": "M-7 -8L7 0L-7 8"}),
    "distant": (_SIGNAL_BOX, {"stroked": "M-7 -7L7 0L-7 7Z"}),
    "repeater": (_SIGNAL_BOX, {"stroked": "M-8 -8V8M-3 -6L8 0L-3 6Z"}),
    "group": (_SIGNAL_BOX, {"stroked": "M-9 -7L0 0L-9 7M0 -7L9 0L0 7"}),
    "marker": (_SIGNAL_BOX, {"stroked": "M-8 -8H8V8H-8Z", "solid": "M-4 -5L5 0L-4 5Z"}),
    "point": (Box(-6, -28, 28, 18), {"inverse": "M-6 -7H21V17H-6Z"}),
    "derailer": (Box(-16, -24, 16, 24), {"inverse": "M-12 -15H12V6H-12Z", "wedge": "M-9 -2L7 -14V-2Z"}),
    "line": (Box(-22, -28, 22, 20), {"out": "M2 -7L17 0L2 7Z", "in": "M-2 -7L-17 0L-2 7Z"}),
    "buffer": (None, {"stroked": "M5 -8H0V8H5"}),
    "crossing": (
        Box(-11, -26, 11, 26),
        {"stroked": "M-9 -24L-5 -19V-6M9 -24L5 -19V-6M-9 24L-5 19V6M9 24L5 19V6"},
    ),
    "post": (_FIXTURE_BOX, {"stroked": "M-7 -9V-18L0 -24L7 -18V-9Z"}),
    "accessory": (_FIXTURE_BOX, {"solid": "M-6 -16a6 6 0 1 0 12 0a6 6 0 1 0 -12 0"}),
    "key_lock": (_FIXTURE_BOX, {"stroked": "M-3 -16a4 4 0 1 0 -8 0a4 4 0 1 0 8 0H11V-11M6 -16V-12"}),
}
_WITH_LAMPS = ("main", "block", "shunt", "distant", "repeater", "group")


def render(drawing: Drawing, *, standalone: bool = False) -> str:
    """A standalone picture carries the stylesheet and its size. A page supplies both itself."""
    size = f"{drawing.width:.0f}", f"{drawing.height:.0f}"
    root = Tag("svg", {"xmlns": "http://www.w3.org/2000/svg", "class": "relief"})
    root.set("viewBox", f"0 0 {size[0]} {size[1]}")
    if standalone:
        root.attrib |= {"width": size[0], "height": size[1]}
        SubElement(root, "title").text = drawing.layout.name
        SubElement(root, "style").text = STYLESHEET.read_text(encoding="utf-8")
    _box(root, "ground", Box(0, 0, drawing.width, drawing.height))
    _text(root, "title", drawing.layout.name, drawing.title_at)

    # Sections come first, so that the smaller things on them take the clicks.
    groups = _Groups(root, drawing)
    for symbol in drawing.symbols:
        _symbol(groups.of(symbol.element), symbol)
    for piece in drawing.pieces:
        _piece(groups, piece, drawing)
    for label in drawing.labels:
        _label(groups.of(label.element), label)
    SubElement(root, "g", {"class": "overlay"})
    for tag in root:
        tag.tail = "\n"
    return tostring(root, encoding="unicode") + "\n"


class _Groups:
    """The group of each element, in the order of the keyboard's focus: by kind, then from the left."""

    def __init__(self, root: Tag, drawing: Drawing) -> None:
        places: dict[Element, list[Spot]] = defaultdict(list)
        for piece in drawing.pieces:
            if piece.section:
                places[Element("section", piece.section)] += piece.spots
        for label in drawing.labels:
            places[label.element].append(label.at)
        self._plain = SubElement(root, "g")
        self._groups = {}
        for element in sorted(places, key=lambda it: (it.kind != "section", it.kind, min(places[it]))):
            attributes = {"class": "element", "data-kind": element.kind, "data-name": element.name}
            attributes |= {"tabindex": "0", "role": "button", "aria-label": element.name}
            self._groups[element] = SubElement(root, "g", attributes)

    def of(self, element: Element | None) -> Tag:
        return self._groups[element] if element else self._plain


def _symbol(group: Tag, symbol: Symbol) -> None:
    (x, y), (hit, parts) = symbol.at, _SHAPES[symbol.shape]
    placed = SubElement(
        group,
        "g",
        {"class": "symbol", "transform": f"matrix({symbol.facing} 0 0 {symbol.slant} {_spot(x, y)})"},
    )
    if hit:
        _box(placed, "hit", hit)
    for part, outline in parts.items():
        SubElement(placed, "path", {"class": part, "d": outline})
    if symbol.element and symbol.element.kind in ("signal", "point"):
        group.set("data-type", symbol.shape)
    if symbol.shape in _WITH_LAMPS:
        SubElement(group, "g", {"class": "lamps", "transform": f"translate({_spot(x, y + LABEL_OFFSET)})"})


def _piece(groups: _Groups, piece: Piece, drawing: Drawing) -> None:
    outline = "M" + "L".join(_spot(*spot) for spot in piece.spots)
    section = groups.of(Element("section", piece.section) if piece.section else None)
    classes, attributes = ["track"], {}
    if piece.section:
        attributes["data-section"] = piece.section
        section.insert(0, Tag("path", {"class": "hit", "d": outline}))
    if not (piece.section and drawing.layout.sections[piece.section].detected):
        classes.append("undetected")
    if piece.when:
        attributes["data-when"] = " ".join(map(str, piece.when))
    if piece.blade:
        classes.append("blade")
        attributes["data-leg"] = piece.blade.position
    group = groups.of(Element("point", piece.blade.point)) if piece.blade else section
    SubElement(group, "path", {"class": " ".join(classes), "d": outline} | attributes)


def _label(group: Tag, label: Label) -> None:
    _box(group, "hit", label.box)
    _text(group, "label", label.element.name, label.at)


def _text(parent: Tag, name: str, text: str, at: Spot) -> None:
    SubElement(parent, "text", {"class": name, "x": _number(at[0]), "y": _number(at[1])}).text = text


def _box(parent: Tag, name: str, box: Box) -> None:
    measures = {"x": box.left, "y": box.top, "width": box.right - box.left, "height": box.bottom - box.top}
    SubElement(parent, "rect", {"class": name} | {key: _number(value) for key, value in measures.items()})


def _spot(x: float, y: float) -> str:
    return f"{_number(x)} {_number(y)}"


def _number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").removesuffix(".")
