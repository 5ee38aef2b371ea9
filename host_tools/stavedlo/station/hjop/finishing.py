"""Completes a recovered track with its lines, group signals and buffer stops."""

from stavedlo.station.hjop.addresses import detectors
from stavedlo.station.hjop.configuration import Block, ClubRoute, Configuration, Type
from stavedlo.station.hjop.lines import LineHalf
from stavedlo.station.hjop.names import Names
from stavedlo.station.hjop.track import Piece, Port, Track, far_end
from stavedlo.station.plan.layout import Kind


def keep_what_routes_reach(track: Track, routes: list[ClubRoute]) -> None:
    """And whatever is joined to that."""
    starts = {route.signal for route in routes}
    waiting = [piece for piece in track.pieces if piece.block in starts]
    reached: set[Piece] = set()
    while waiting:
        if (piece := waiting.pop()) not in reached:
            reached.add(piece)
            waiting += (track.joints[port][0] for port in piece.ends if port in track.joints)
    crossed = {piece.name for piece in reached if piece.kind is Kind.DIAMOND}
    track.pieces = [piece for piece in track.pieces if piece in reached]
    track.diamonds = {name: section for name, section in track.diamonds.items() if name in crossed}


def add_lines(track: Track, halves: list[LineHalf], names: Names) -> dict[LineHalf, str]:
    """Gives the name of each: that of the station to which it leads."""
    named: dict[LineHalf, str] = {}
    for half in halves:
        port = next((port for port in track.loose_ends() if port[0].block is half.sections[0]), None)
        if port is None:
            continue
        for section in half.sections:
            if section is not half.sections[0]:
                if section in half.outward:
                    port = track.extend(port, Kind.SIGNAL, half.outward[section])
                port = track.extend(port, Kind.TRACK, section)
            if section in half.inward and section is not half.sections[-1]:
                port = track.extend(port, Kind.SIGNAL, half.inward[section], faces_back=True)
        alike = [other for other in halves if other.neighbour is half.neighbour]
        name = half.neighbour.name if half.neighbour else half.line.name
        named[half] = names.fresh(name + (str(alike.index(half) + 1) if half.neighbour and alike[1:] else ""))
        track.extend(port, Kind.LINE, name=named[half])
    return named


def add_group_signals(track: Track, configuration: Configuration) -> None:
    """Each stands where the tracks of its signals have come together."""
    for group in (block for block in configuration.blocks.values() if block.type == Type.GROUP_SIGNAL):
        members = [
            track.piece_of(block) for block in configuration.named(group.entry, "navestidla", Type.SIGNAL)
        ]
        ways = [_only_way_on(track, member) for member in members if member]
        if common := [port for way in ways[:1] for port in way if all(port in other for other in ways)]:
            track.extend(common[0], Kind.SIGNAL, group)


def _only_way_on(track: Track, signal: Piece) -> list[Port]:
    """The ends by which a movement must leave one piece after another, up to a facing point."""
    way: list[Port] = [(signal, "right")]
    while (entered := track.joints.get(way[-1])) and entered[1] != "tip" and len(entered[0].ends) > 1:
        leaving: Port = (entered[0], "tip") if entered[0].kind is Kind.POINT else far_end(entered)
        if leaving in way:
            break
        way.append(leaving)
    return way


def add_buffer_stops(track: Track) -> list[Block]:
    """They are no blocks in hJOP, which ends such a track at a signal. Gives those signals, which go."""
    idle = [piece for piece, side in track.loose_ends() if piece.kind is Kind.SIGNAL and side == "right"]
    gone = []
    for signal in idle:
        before = signal.block.section if signal.block else None
        if signal.block and before and detectors(before):
            track.take_out(signal)
            gone.append(signal.block)
    for port in track.loose_ends():
        track.extend(port, Kind.BUFFER)
    return gone
