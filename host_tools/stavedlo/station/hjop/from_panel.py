"""Recovers a station's track from the grid of a panel file, which also has what no route uses."""

import re

from stavedlo.station.hjop.configuration import TRACK, Block, Configuration, Type
from stavedlo.station.hjop.ini import Entry
from stavedlo.station.hjop.track import Piece, Port, Track
from stavedlo.station.plan.layout import Kind, Side

Spot = tuple[int, int]
_LEFT, _RIGHT, _UP, _DOWN = (-1, 0), (1, 0), (0, -1), (0, 1)
# By symbol: the neighbours that its left and right end lead to.
_PLAIN = [(_LEFT, _RIGHT), (_UP, _DOWN), (_DOWN, _RIGHT), (_LEFT, _UP), (_LEFT, _DOWN), (_UP, _RIGHT)]
_SYMBOLS = {first + index: ends for first in (24, 34) for index, ends in enumerate(_PLAIN)}
_TOP_OF_DIAMOND = (30, 40)  # The next symbol is its lower half, in the cell below.
_FROM_BEFORE_2_0 = {12 + n: 24 + n for n in range(6)} | {18 + n: 34 + n for n in range(6)} | {58: 30, 59: 31}
# By symbol: where a point's tip and its slanting leg lead.
_POINTS = [(_LEFT, _UP), (_LEFT, _DOWN), (_RIGHT, _UP), (_RIGHT, _DOWN)]
_LONG_TRACK_CELLS = 8
"""In a section with points, a shorter piece of plain track is only what joins them."""
_Edges = dict[tuple[Spot, Spot], Port]
"""By a cell and the direction of a neighbour: the end that leads there."""


def track_from_panel(panel: dict[str, Entry], blocks: set[Block], configuration: Configuration) -> Track:
    """`blocks` are those of the station."""
    track, edges, plain = Track(), _Edges(), dict[Spot, tuple[Block, int]]()
    is_old = panel.get("g", Entry("", "")).text("ver").startswith("1.")
    for name, entry in panel.items():
        kind = re.fullmatch(r"(u|n|v|vyk)[0-9]+", name)
        block = configuration.blocks.get(entry.number("B", -1)) if kind else None
        if not (kind and block and block in blocks):
            continue
        if kind[1] == "u" and block.type in TRACK:
            for x, y, symbol in re.findall("([0-9]{3})([0-9]{3})([0-9]{2})", entry.text("S")):
                plain[int(x), int(y)] = block, _FROM_BEFORE_2_0.get(int(symbol), 0) if is_old else int(symbol)
        elif block.type == (Type.SIGNAL if kind[1] == "n" else Type.POINT) and not track.piece_of(block):
            spot = entry.number("X"), entry.number("Y")
            edges |= {(spot, to): port for to, port in _element(kind[1], entry, block, track).items()}
    edges = _plain_track(plain, track) | edges
    for ((x, y), (dx, dy)), port in edges.items():
        if beside := edges.get(((x + dx, y + dy), (-dx, -dy))):
            track.join(port, beside)
    _merge_plain_track(track)
    return track


def _plain_track(cells: dict[Spot, tuple[Block, int]], track: Track) -> _Edges:
    edges = _Edges()
    for spot, (section, symbol) in cells.items():
        below = spot[0], spot[1] + 1
        if ends := _SYMBOLS.get(symbol):
            piece = track.add(Kind.TRACK, section)
            edges |= {(spot, ends[0]): (piece, "left"), (spot, ends[1]): (piece, "right")}
        elif symbol in _TOP_OF_DIAMOND and below in cells and cells[below][1] == symbol + 1:
            name = track.new_diamond(section)
            for left, right in ((spot, below), (below, spot)):
                piece = track.add(Kind.DIAMOND, name=name)
                edges |= {(left, _LEFT): (piece, "left"), (right, _RIGHT): (piece, "right")}
    return edges


def _element(kind: str, entry: Entry, block: Block, track: Track) -> dict[Spot, Port]:
    """The ends of a point, signal or derailer, by the direction in which each leads."""
    if kind == "v":
        tip, slanting = _POINTS[entry.number("S") % len(_POINTS)]
        legs: tuple[Side, Side] = ("-", "+") if entry.number("P", 0) else ("+", "-")
        track.hints.setdefault("up" if slanting == _UP else "down", []).append((block, ""))
        if legs[0] == "-":
            track.hints.setdefault("straight", []).append((block, "-"))
        piece = track.add(Kind.POINT, block, is_mirrored=tip == _RIGHT)
        return {tip: (piece, "tip"), (-tip[0], 0): (piece, legs[0]), slanting: (piece, legs[1])}
    faces_left = kind == "n" and entry.number("S") % 2 == 1
    piece = track.add(Kind.SIGNAL if kind == "n" else Kind.DERAILER, block, is_mirrored=faces_left)
    behind, ahead = (_RIGHT, _LEFT) if faces_left else (_LEFT, _RIGHT)
    return {behind: (piece, "left"), ahead: (piece, "right")}


def _merge_plain_track(track: Track) -> None:
    """Each run of cells becomes one token, or none."""
    gone: set[Piece] = set()
    for piece in [piece for piece in track.pieces if piece.kind is Kind.TRACK]:
        if piece in gone:
            continue
        cells = 1
        for port in piece.ends:
            while (
                (beside := track.joints.get(port))
                and beside[0] is not piece
                and beside[0].block is piece.block
            ):
                gone.add(beside[0])
                track.take_out(beside[0])
                cells += 1
        is_station_track = piece.block is not None and piece.block.is_flagged(0)
        is_dead_end = any(port not in track.joints for port in piece.ends)
        beside_it = (track.joints[port][0].block for port in piece.ends if port in track.joints)
        joins_a_point = any(b and b.type == Type.POINT and b.section is piece.block for b in beside_it)
        if joins_a_point and not (is_dead_end or (is_station_track and cells >= _LONG_TRACK_CELLS)):
            track.take_out(piece)
