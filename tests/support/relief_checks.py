"""What must hold of every relief, measured from its coordinates alone."""

import math
from collections import defaultdict
from itertools import combinations, pairwise, product

from stavedlo.station.plan.layout import Kind
from stavedlo.workplace.relief.geometry import LABEL_HEIGHT, LABEL_OFFSET, LAMPS_WIDTH, Box

TOLERANCE = 0.05
TRACK_CLEARANCE = 10
SYMBOL_SIZES = {"point": (0, 0), "line": (36, 16), "crossing": (20, 50), "buffer": (10, 18)}
ABOVE_THE_TRACK = ("post", "key_lock")


def check_relief(drawing):
    """Returns the number of places where one track bridges another."""
    check_every_element_is_shown(drawing)
    check_joints(drawing)
    check_directions(drawing)
    check_sections(drawing)
    tracks = track_segments(drawing)
    check_boxes(drawing, tracks)
    return check_tracks_keep_apart(drawing, tracks)


def check_every_element_is_shown(drawing):
    layout = drawing.layout
    wanted = {
        "signal": layout.signals,
        "point": layout.points,
        "line": layout.lines,
        "crossing": layout.crossings,
        "post": layout.posts,
        "key_lock": {point.key_lock for point in layout.points.values() if point.key_lock},
    }
    elements = {(kind, name) for kind, names in wanted.items() for name in names}
    assert {symbol.element for symbol in drawing.symbols if symbol.element} == elements
    tracks = {("section", end.node.name) for end in layout.joints if end.node.kind is Kind.TRACK}
    assert {label.element for label in drawing.labels} == elements | tracks
    for symbol in drawing.symbols:
        if symbol.element and symbol.element.kind == "signal":
            here, ahead = drawing.arms[layout.signals[symbol.element.name].ahead][:2]
            assert here == symbol.at and (ahead[0] - here[0]) * symbol.facing > 0, symbol


def check_joints(drawing):
    layout, middles = drawing.layout, {}
    assert drawing.arms.keys() == layout.joints.keys()
    for end, joined in layout.joints.items():
        arm = drawing.arms[end]
        assert math.dist(arm[-1], drawing.arms[joined][-1]) < TOLERANCE, end
        assert middles.setdefault(end.node, arm[0]) == arm[0], end
    assert all(middles[one] == middles[another] for one, another in layout.across.items())


def heading(start, stop):
    """In eighths of a turn."""
    eighths = math.atan2(stop[1] - start[1], stop[0] - start[0]) / (math.pi / 4)
    assert abs(eighths - round(eighths)) * math.dist(start, stop) < TOLERANCE, (start, stop)
    return round(eighths) % 8


def check_directions(drawing):
    """No movement turns by more than 45° at a time, and none turns on a diamond."""
    layout = drawing.layout
    for entered, joined in layout.joints.items():
        for move in layout.moves(entered):
            spots = drawing.arms[joined][:-1] + drawing.path(entered, move.out)
            headings = [heading(*segment) for segment in pairwise(spots)]
            assert all((after - before) % 8 in (0, 1, 7) for before, after in pairwise(headings)), entered
            if entered.node.kind is Kind.DIAMOND:
                assert heading(*drawing.arms[entered][1::-1]) == heading(*drawing.arms[move.out][:2])


def check_sections(drawing):
    """Each section is drawn where its nodes are, and keeps a gap from every other."""
    segments = [(segment, piece.section) for piece in drawing.pieces for segment in pairwise(piece.spots)]
    middles = [((arm[0], arm[0]), end.node) for end, arm in drawing.arms.items() if end.node.section]
    covered = set()
    for (one, owner), (another, other_owner) in near_pairs(segments + middles):
        distance = segment_distance(one, another)
        if hasattr(other_owner, "section"):
            if distance <= TRACK_CLEARANCE and owner == other_owner.section:
                covered.add(other_owner)
        elif owner != other_owner:
            assert distance > 3, (owner, other_owner)
    assert covered == {node for _, node in middles}
    blades = {piece.blade for piece in drawing.pieces if piece.blade}
    assert blades == set(product((n for n, p in drawing.layout.points.items() if not p.is_derailer), "+-"))


def track_segments(drawing):
    """The longest straight pieces, which end only at corners, points and diamonds."""
    layout, segments, done = drawing.layout, [], set()
    inline = (Kind.TRACK, Kind.SIGNAL, Kind.DERAILER)
    for end in sorted(layout.joints, key=lambda end: end.node.kind in inline):
        spots, is_ring = [], end.node.kind in inline
        while end not in done:
            joined = layout.joints[end]
            done |= {end, joined}
            spots = spots[:-1] + drawing.arms[end] + drawing.arms[joined][-2::-1]
            if joined.node.kind in inline:
                end = layout.moves(joined)[0].out
        spots += spots[1:2] if is_ring else []
        threes = zip(spots, spots[1:], spots[2:], strict=False)
        corners = [here for before, here, after in threes if heading(before, here) != heading(here, after)]
        segments += pairwise(corners + corners[:1] if is_ring else spots[:1] + corners + spots[-1:])
    return segments


def check_tracks_keep_apart(drawing, tracks):
    """Tracks meet end to end, or one passes through a gap in the other."""
    bridges = []
    for (one, _), (another, _) in near_pairs([(segment, None) for segment in tracks]):
        if shared := set(one) & set(another):
            corner = shared.pop()
            assert len({heading(corner, *(set(segment) - {corner})) for segment in (one, another)}) == 2
        elif crossing := intersection(one, another):
            bridges.append(((crossing, crossing), "bridge"))
        else:
            assert segment_distance(one, another) >= TRACK_CLEARANCE, (one, another)
    drawn = [(segment, "drawn") for piece in drawing.pieces for segment in pairwise(piece.spots)]
    ways = defaultdict(set)
    for (segment, first), (spot, second) in near_pairs(drawn + bridges) if bridges else ():
        if (first, second) == ("drawn", "bridge") and segment_distance(segment, spot) < 5:
            ways[spot].add(heading(*segment) % 4)
    assert all(len(directions) == 1 for directions in ways.values())
    return len(bridges)


def check_boxes(drawing, tracks):
    """Labels, symbols and lamps keep clear of each other, and of all track but their own."""
    boxes = [(label.box, label, None) for label in drawing.labels]
    for symbol in drawing.symbols:
        x, y = symbol.at
        if symbol.shape in ABOVE_THE_TRACK:
            boxes.append((Box(x - 12, y - 25, x + 12, y - 8), symbol, None))
        elif symbol.shape != "point":
            boxes.append((Box.around(symbol.at, *SYMBOL_SIZES.get(symbol.shape, (20, 20))), symbol, y))
        if symbol.element and symbol.element.kind == "signal":
            boxes.append((Box.around((x, y + LABEL_OFFSET), LAMPS_WIDTH, LABEL_HEIGHT), symbol, None))
    things = [((box[:2], box[2:]), (box, owner, row)) for box, owner, row in boxes]
    for (one, first), (another, second) in near_pairs(things + [(segment, None) for segment in tracks]):
        if first and second:
            reach = [min(one[1][i], another[1][i]) - max(one[0][i], another[0][i]) for i in (0, 1)]
            assert min(reach) <= 1, (first, second)
        elif first and not first[2] == another[0][1] == another[1][1]:
            assert box_distance(first[0], another) >= 3, (first, another)
    for x, y in (spot for ends in [*tracks, *(corners for corners, _ in things)] for spot in ends):
        assert 0 < x < drawing.width and drawing.title_at[1] + LABEL_HEIGHT < y < drawing.height


def near_pairs(things, cell=96):
    """Of (segment, anything), those that may lie within TRACK_CLEARANCE, each pair in the order given."""
    grid = defaultdict(list)
    for index, (segment, _) in enumerate(things):
        ranges = [
            range(int(min(axis) - TRACK_CLEARANCE) // cell, int(max(axis) + TRACK_CLEARANCE) // cell + 1)
            for axis in zip(*segment, strict=True)
        ]
        for square in product(*ranges):
            grid[square].append(index)
    pairs = {pair for indices in grid.values() for pair in combinations(indices, 2)}
    return [(things[one], things[another]) for one, another in pairs]


def intersection(one, another):
    (a, b), (c, d) = ([complex(*spot) for spot in segment] for segment in (one, another))
    across = ((b - a).conjugate() * (d - c)).imag
    if abs(across) < 1:
        return None
    shares = [((c - a).conjugate() * direction).imag / across for direction in (d - c, b - a)]
    spot = a + shares[0] * (b - a)
    return (spot.real, spot.imag) if all(0 < share < 1 for share in shares) else None


def segment_distance(one, another):
    def to_segment(spot, segment):
        spot, start, stop = (complex(*each) for each in (spot, *segment))
        share = min(max(((spot - start) / (stop - start)).real, 0), 1) if stop != start else 0
        return abs(start + share * (stop - start) - spot)

    if intersection(one, another):
        return 0
    return min(*(to_segment(spot, another) for spot in one), *(to_segment(spot, one) for spot in another))


def box_distance(box, segment):
    left, top, right, bottom = box
    if any(left <= x <= right and top <= y <= bottom for x, y in segment):
        return 0
    corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
    return min(segment_distance(side, segment) for side in pairwise(corners))
