"""What stands along a stretch, and how much room each thing needs for its symbol and its label."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal, NamedTuple

from stavedlo.station.plan.layout import End, Kind, Layout, Node
from stavedlo.workplace.relief.geometry import LAMPS_WIDTH, text_width
from stavedlo.workplace.relief.stretches import Stretch

ElementKind = Literal["section", "point", "signal", "line", "crossing", "post", "key_lock", "accessory"]

ROAD_WIDTH = 22
_LABEL_MARGIN = 8
_SECTION_WIDTH = 48
_STATION_TRACK_WIDTH = 128
_SYMBOL_WIDTHS = {Kind.SIGNAL: LAMPS_WIDTH, Kind.DERAILER: 32, Kind.LINE: 44}
_BUFFER_WIDTH = 12
_FIXTURE_WIDTH = 32


class Element(NamedTuple):
    kind: ElementKind
    name: str


@dataclass(frozen=True, eq=False)
class Slot:
    """Room on a horizontal part of the track that belongs to a node."""

    owner: End
    """One of its stretch's `ends`."""
    width: int
    shows: Element | None = None

    @property
    def node(self) -> Node:
        return self.owner.node

    @property
    def is_elastic(self) -> bool:
        return self.node.kind is Kind.TRACK and (self.shows is None or self.shows.kind == "section")


def slots_of(layout: Layout, stretches: list[Stretch]) -> dict[Stretch, list[Slot]]:
    """From the start of each stretch to its finish."""
    fixtures = _fixtures(layout, stretches)
    station_tracks = _station_tracks(layout, stretches)
    labelled: set[str] = set()

    def own(end: End) -> list[Slot]:
        node = end.node
        if node.kind is Kind.BUFFER:
            return [Slot(end, _BUFFER_WIDTH)]
        if node.kind in _SYMBOL_WIDTHS:
            kinds: dict[Kind, ElementKind] = {Kind.SIGNAL: "signal", Kind.LINE: "line"}
            return [
                _labelled(end, Element(kinds.get(node.kind, "point"), node.name), _SYMBOL_WIDTHS[node.kind])
            ]
        if node.kind is not Kind.TRACK:
            return []
        if node.name in labelled:
            return [Slot(end, _SECTION_WIDTH // 2)]
        labelled.add(node.name)
        usual = _STATION_TRACK_WIDTH if node in station_tracks else _SECTION_WIDTH
        times = layout.keys.relief.widths.get(node.name, 1)
        return [_labelled(end, Element("section", node.name), round(usual * times))]

    def slots(end: End) -> list[Slot]:
        beside = [_fixture(end, element) for element in fixtures.get(end, [])]
        # More track follows, so that a road is not taken for the end of the section.
        return (
            own(end) + beside + ([Slot(end, _LABEL_MARGIN)] if beside and end.node.kind is Kind.TRACK else [])
        )

    return {stretch: [slot for end in stretch.ends for slot in slots(end)] for stretch in stretches}


def _labelled(end: End, element: Element, width: int) -> Slot:
    return Slot(end, max(width, text_width(element.name) + _LABEL_MARGIN), element)


def _fixture(end: End, element: Element) -> Slot:
    if element.kind == "crossing":
        return Slot(end, ROAD_WIDTH + text_width(element.name) + _LABEL_MARGIN, element)
    return _labelled(end, element, _FIXTURE_WIDTH)


def _station_tracks(layout: Layout, stretches: list[Stretch]) -> set[Node]:
    """Where trains stand: between signals that lead away, or between one and a buffer stop."""

    def leads_away(entered: End) -> bool:
        signal = layout.signal_facing(entered)
        return entered.node.kind is Kind.BUFFER or (signal is not None and signal.stops_trains)

    tracks = (end.node for stretch in stretches for end in stretch.inline if end.node.kind is Kind.TRACK)
    return {
        node
        for node in tracks
        if leads_away(layout.joints[End(node, "left")]) and leads_away(layout.joints[End(node, "right")])
    }


def _fixtures(layout: Layout, stretches: list[Stretch]) -> dict[End, list[Element]]:
    """Crossings, posts, key locks and accessories have no node, so each stands beside the end of one."""
    # Plain track is the best place. The worst is a bare stretch, which could have been a single slant.
    places = [end for stretch in stretches for end in stretch.inline]
    places.sort(key=lambda end: end.node.kind is not Kind.TRACK)
    arms = [(not stretch.inline, end) for stretch in stretches for end in (stretch.start, stretch.finish)]
    places += [end for _, end in sorted(arms, key=lambda arm: (arm[0], arm[1].side != "tip"))]
    rank = {end: index for index, end in reversed(list(enumerate(places)))}
    in_section = {end.node.section: end for end in reversed(places)}
    at_node = {end.node: end for end in reversed(places)}

    fixtures: dict[End, list[Element]] = defaultdict(list)
    for crossing in layout.crossings.values():
        for section in dict.fromkeys(crossing.sections):
            fixtures[in_section[section]].append(Element("crossing", crossing.name))
    for post in layout.posts.values():
        best = min((in_section[section] for section in post.sections), key=rank.__getitem__)
        fixtures[best].append(Element("post", post.name))
    locks = {point.key_lock: point.name for point in reversed(layout.points.values()) if point.key_lock}
    for lock, point in locks.items():
        fixtures[at_node[layout.point_nodes[point]]].append(Element("key_lock", lock))
    plain = [end for end in places if end.node.kind is Kind.TRACK] or places
    for name, accessory in layout.keys.accessories.items():
        emptiest = min(plain, key=lambda end: (len(fixtures.get(end, ())), end.node.name in layout.line_at))
        fixtures[in_section[accessory.section] if accessory.section else emptiest].append(
            Element("accessory", name)
        )
    return fixtures
