"""Where the simulated trains are on the relief."""

import math
from itertools import pairwise

from stavedlo.sim.scenario.sketch import Passage, Sketch
from stavedlo.sim.trains import Traffic, Train
from stavedlo.station.plan.layout import Kind
from stavedlo.workplace.relief.drawing import Drawing

Spot = tuple[float, float]
# Of a sketched train's first and last section, so much stays in view and shows its colour.
_BARE_PIXELS = 12


def trains(traffic: Traffic, drawing: Drawing) -> list[dict[str, object]]:
    return [
        {
            "name": train.name,
            "body": [(round(x), round(y)) for x, y in _body(train, drawing)],
            "sections": train.sections,
            "unseen": train.has_unseen_wagons,
            "dirty": train.has_dirty_wheels,
            "kmh": round(train.speed_kmh),
            "mode": "wrecked" if train.is_wrecked else "held" if train.is_held else train.mode,
        }
        for train in traffic.trains.values()
    ]


def sketched(sketch: Sketch, drawing: Drawing) -> list[dict[str, object]]:
    """The trains of a scenario's `show` lines, which no driver could be given an order for."""
    shown: list[dict[str, object]] = []
    for name, way in sketch.trains.items():
        others = [other for other in sketch.trains.values() if other is not way]
        path = [
            spot
            for passage in way
            for spot in _part(drawing.path(passage.entered, passage.out), *_share(passage, way, others))
        ]
        bare = min(0.2, _BARE_PIXELS / (sum(math.dist(*pair) for pair in pairwise(path)) or 1))
        body = [(round(x), round(y)) for x, y in _part(path, bare, 1 - bare)]
        shown.append({"name": name, "body": body, "mode": "wrecked" if name in sketch.wrecked else "train"})
    return shown


def _share(passage: Passage, way: list[Passage], others: list[list[Passage]]) -> tuple[float, float]:
    """Two trains on one piece of track have half of it each, so that neither hides the other."""
    if passage == way[0] and any(passage == other[-1] != other[0] for other in others):
        return 0.5, 1
    is_met = any(each.entered.node == passage.entered.node for other in others for each in other)
    return (0, 0.5) if passage == way[-1] and is_met else (0, 1)


def _body(train: Train, drawing: Drawing) -> list[Spot]:
    """From its tail to its head. What is outside the station is left out."""
    spots: list[Spot] = []
    for piece, start, end in reversed(list(train.spans())):
        if piece.node.kind not in (Kind.LINE, Kind.BUFFER):
            shares = (start / piece.metres, end / piece.metres) if piece.metres else (0, 1)
            spots += _part(drawing.path(piece.entered, piece.out), *shares)
    return spots


def _part(path: list[Spot], start: float, end: float) -> list[Spot]:
    """`start` and `end` are shares of the path's length."""
    whole, gone, spots = sum(math.dist(*pair) for pair in pairwise(path)), 0.0, []
    for one, another in pairwise(path):
        length = math.dist(one, another)
        if length and gone <= end * whole and start * whole <= gone + length:
            for distance in (start * whole - gone, end * whole - gone):
                share = min(1, max(0, distance / length))
                spots.append((one[0] + (another[0] - one[0]) * share, one[1] + (another[1] - one[1]) * share))
        gone += length
    return spots
