"""The finished geometry of a relief: pieces of track, symbols and labels."""

from dataclasses import dataclass, field

from stavedlo.station.plan.layout import End, Kind, Layout
from stavedlo.workplace.relief.course import Course, Piece
from stavedlo.workplace.relief.geometry import LABEL_HEIGHT, LABEL_OFFSET, PITCH, Box, Spot, text_width
from stavedlo.workplace.relief.graph import Graph, Shape, Vertex
from stavedlo.workplace.relief.placing import Placing
from stavedlo.workplace.relief.runs import Runs
from stavedlo.workplace.relief.slots import ROAD_WIDTH, Element, Slot

_TITLE_SCALE = 1.5
_MARGIN = 16
_SECTION_LABEL_OFFSET = 15  # It has no symbol to keep clear of.
_TITLE_HEIGHT = 40


@dataclass(frozen=True)
class Symbol:
    shape: str
    """A kind of signal, or point, derailer, line, buffer, crossing, post, key_lock or accessory."""
    at: Spot
    """Where it stands on the track."""
    facing: int = 1
    """1 for right, -1 for left: where a signal or a line leads, or the legs of a point lie."""
    element: Element | None = None
    slant: int = 1
    """-1 for a point whose slanting leg lies above the straight one."""


@dataclass(frozen=True)
class Label:
    element: Element
    at: Spot
    """The middle of the text."""

    @property
    def box(self) -> Box:
        return Box.around(self.at, text_width(self.element.name), LABEL_HEIGHT)


@dataclass
class Drawing:
    layout: Layout
    width: float = 0
    height: float = 0
    pieces: list[Piece] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    arms: dict[End, list[Spot]] = field(default_factory=dict)
    """From the middle of each node to each of its ends, where the arm of the joined end goes on."""

    @property
    def title_at(self) -> Spot:
        return self.width / 2, _MARGIN + _TITLE_HEIGHT / 4

    def path(self, entered: End, out: End) -> list[Spot]:
        """The line that a movement follows through one node."""
        return self.arms[entered][::-1] + self.arms[out][1:]


def draw(layout: Layout) -> Drawing:
    """Pieces of the layout that are not joined to each other go one below another."""
    graph, drawing = Graph(layout), Drawing(layout)
    top = _MARGIN + _TITLE_HEIGHT + PITCH / 2
    placings: dict[Vertex, Placing] = {}
    for vertices in graph.parts():
        placing = Placing(Runs(graph, vertices), (_MARGIN, top))
        placings |= dict.fromkeys(vertices, placing)
        _add_points(drawing, placing)
        drawing.width = max(drawing.width, placing.right + _MARGIN)
        drawing.height = placing.bottom + PITCH / 2 + _MARGIN
        top = placing.bottom + 1.5 * PITCH
    for stretch, edges in graph.courses.items():
        course = Course(graph, stretch, placings[edges[0][0].left])
        drawing.pieces += course.pieces()
        drawing.arms.update(course.arms())
        for slot, middle, rightwards in course.slots:
            # Seen from the start of the stretch, its own first node lies behind.
            onwards = 1 if rightwards == (stretch.is_ring or slot.owner != stretch.start) else -1
            _add_slot(drawing, slot, middle, onwards)
    drawing.width = max(drawing.width, _TITLE_SCALE * text_width(layout.name) + 2 * _MARGIN)
    return drawing


def _add_points(drawing: Drawing, placing: Placing) -> None:
    for vertex in placing.vertices:
        if vertex.node and vertex.shape is Shape.POINT:
            element, at = Element("point", vertex.node.name), placing.approach(vertex, vertex.lefts[0])[0]
            label = Label(element, placing.label(vertex))
            slant = 1 if label.at[1] < at[1] else -1
            drawing.symbols.append(Symbol("point", at, vertex.legs_side, element, slant))
            drawing.labels.append(label)


def _add_slot(drawing: Drawing, slot: Slot, middle: Spot, onwards: int) -> None:
    element, (x, y) = slot.shows, middle
    if slot.node.kind is Kind.BUFFER:
        drawing.symbols.append(Symbol("buffer", middle, onwards))
    if element is None:
        return
    label_at = x, y - LABEL_OFFSET
    if element.kind == "signal":
        signal = drawing.layout.signals[element.name]
        facing = onwards if slot.owner == signal.behind else -onwards
        drawing.symbols.append(Symbol(signal.kind, middle, facing, element))
    elif element.kind == "crossing":
        road = x - (slot.width - ROAD_WIDTH) // 2
        drawing.symbols.append(Symbol("crossing", (road, y), 1, element))
        label_at = x + ROAD_WIDTH / 2 - 2, y - LABEL_OFFSET
    elif element.kind == "section":
        label_at = x, y + _SECTION_LABEL_OFFSET
    else:
        shape = "derailer" if element.kind == "point" else element.kind
        drawing.symbols.append(Symbol(shape, middle, onwards if shape == "line" else 1, element))
        label_at = label_at if shape == "line" else (x, y + LABEL_OFFSET)
    drawing.labels.append(Label(element, label_at))
