"""Where the simulated trains are on the relief."""

import math
from itertools import pairwise

from stavedlo.sim.trains import Traffic, Train
from stavedlo.station.plan.layout import Kind
from stavedlo.workplace.relief.drawing import Drawing

Spot = tuple[float, float]


def trains(traffic: Traffic, drawing: Drawing) -> list[dict[str, object]]:
    return [
        {
            "name": train.name,
            "body": [(round(x), round(y)) for x, y in _body(train, drawing)],
            "sections": train.sections,
            "kmh": round(train.speed_kmh),
            "mode": "wrecked" if train.is_wrecked else "held" if train.is_held else train.mode,
        }
        for train in traffic.trains.values()
    ]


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
