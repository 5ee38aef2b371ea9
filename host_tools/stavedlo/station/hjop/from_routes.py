"""Recovers a station's track from its routes alone. The odd direction runs to the right."""

from collections import Counter, defaultdict

from stavedlo.station.hjop.configuration import Block, ClubRoute, Type
from stavedlo.station.hjop.throat import Border, Crossing, End, Throat, arrange
from stavedlo.station.hjop.track import Piece, Port, Track, faces_right
from stavedlo.station.hjop.unused_legs import complete_unused_legs
from stavedlo.station.plan.layout import Kind

Ports = dict[Border, Port]


def track_from_routes(routes: list[ClubRoute], signals: list[Block]) -> Track:
    track = Track()
    ports = {section: _lay(section, crossings, track) for section, crossings in _crossings(routes).items()}
    for section, own in ports.items():
        for border, port in own.items():
            far = _port_towards(section, not border.is_right, ports[border.neighbour])
            if far and port not in track.joints and far not in track.joints:
                track.join(port, far)
    for signal in signals:
        if signal.section in ports and (at := _place_of(signal, signal.section, routes, ports, track)):
            track.extend(at, Kind.SIGNAL, signal)
    _add_diamonds(track)
    complete_unused_legs(routes, track)
    return track


def _crossings(routes: list[ClubRoute]) -> dict[Block, Counter[Crossing]]:
    found: dict[Block, Counter[Crossing]] = defaultdict(Counter)
    for route in routes:
        goes_right = not route.signal.is_flagged(1)
        way = [route.signal.section, *route.sections]
        for before, section, after in zip([None, *way], way, [*way[1:], None], strict=False):
            if section is not None:
                came = Border(before, not goes_right) if before else None
                went = Border(after, goes_right) if after else None
                listed = frozenset(
                    item for item in route.points.items() if before and item[0].section is section
                )
                found[section][
                    Crossing(came, listed, went) if goes_right else Crossing(went, listed, came)
                ] += 1
    return found


def _lay(section: Block, crossings: Counter[Crossing], track: Track) -> Ports:
    """Adds the section's pieces, and gives the ends that its neighbours join."""
    borders = Counter(b for c in crossings.elements() for b in (c.left, c.right) if b)
    throat = arrange(crossings) if any(crossing.positions for crossing in crossings) else Throat({}, {})
    if throat is None:
        track.guesses.append(f"The routes over {section.name} fit no arrangement of its points.")
    if not (throat and throat.tip_is_left):
        return _lay_diamond(section, crossings, track) or _lay_plain(section, borders, track)
    pieces = {
        point: track.add(Kind.DERAILER if point.is_derailer else Kind.POINT, point, is_mirrored=not is_left)
        for point, is_left in throat.tip_is_left.items()
    }
    ports: Ports = {}
    for one, another in throat.joints.items():
        if isinstance(one, Border):
            ports[one] = _port(another, pieces)
        elif not isinstance(another, Border):
            track.join(_port(one, pieces), _port(another, pieces))
    loose = [port for piece in pieces.values() for port in piece.ends if port not in track.joints]
    for border in (border for border in borders if border not in ports):
        free = (port for port in loose if port not in ports.values() and faces_right(port) == border.is_right)
        if port := next(free, None):
            ports[border] = port
    return ports


def _port(end: End, pieces: dict[Block, Piece]) -> Port:
    assert not isinstance(end, Border)
    return pieces[end[0]], end[1]


def _lay_diamond(section: Block, crossings: Counter[Crossing], track: Track) -> Ports:
    """Two ways across a section without points must cross each other."""
    ways = list(dict.fromkeys((c.left, c.right) for c in crossings if c.left and c.right))
    if len(ways) != 2 or len({border for way in ways for border in way}) < 4:
        return {}
    if {border.neighbour for border in ways[0]} == {border.neighbour for border in ways[1]}:
        return {}
    name, ports = track.new_diamond(section), Ports()
    for left, right in ways:
        piece = track.add(Kind.DIAMOND, name=name)
        ports |= {left: (piece, "left"), right: (piece, "right")}
    track.guesses.append(f"The two tracks in {section.name} are taken to cross at a diamond.")
    return ports


def _lay_plain(section: Block, borders: Counter[Border], track: Track) -> Ports:
    """In a reversing loop the odd direction turns round, so both neighbours may seem to be on one side."""
    piece, ranked = track.add(Kind.TRACK, section), [border for border, _ in borders.most_common()]
    first = ranked[0]
    ports: Ports = {first: (piece, "right" if first.is_right else "left")}
    others = [border for border in ranked if border.neighbour is not first.neighbour] or ranked[1:]
    if others and section.type == Type.SECTION:
        ports[others[0]] = (piece, "left" if first.is_right else "right")
    return ports


def _port_towards(neighbour: Block, is_right: bool, ports: Ports) -> Port | None:
    return ports.get(Border(neighbour, is_right)) or ports.get(Border(neighbour, not is_right))


def _place_of(
    signal: Block, before: Block, routes: list[ClubRoute], ports: dict[Block, Ports], track: Track
) -> Port | None:
    """The end of the section before it. A signal that starts no route has only its direction to go by."""
    goes_right = not signal.is_flagged(1)
    firsts = Counter(route.sections[0] for route in routes if route.signal is signal)
    if firsts:
        return _port_towards(firsts.most_common(1)[0][0], goes_right, ports[before])
    own = (piece for piece in track.pieces if piece.block is before)
    return next((port for piece in own for port in piece.ends if faces_right(port) == goes_right), None)


def _add_diamonds(track: Track) -> None:
    """Where each of two tracks has a pair of points, and their other legs lead across both ways."""

    def across(point: Piece, side: str) -> Piece | None:
        far = track.joints.get((point, "+" if side == "+" else "-"))
        return far[0] if far and far[1] == side and far[0].kind is Kind.POINT else None

    for first in [piece for piece in track.pieces if piece.kind is Kind.POINT and not piece.is_mirrored]:
        ahead, far = across(first, "+"), across(first, "-")
        second = across(far, "+") if far else None
        if ahead and second and ahead is not far and across(second, "-") is ahead:
            assert first.block and first.block.section and second.block
            name = track.new_diamond(first.block.section)
            for point in (first, second):
                track.extend((point, "-"), Kind.DIAMOND, name=name)
            track.guesses.append(
                f"The crossovers from {first.block.name} and {second.block.name} are taken to cross at a "
                "diamond. Routes cannot tell that from two crossovers in a row."
            )
