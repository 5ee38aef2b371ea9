"""What the interlocking is there to prevent, judged from wheels and blades alone."""

from collections.abc import Collection, Iterator
from itertools import combinations
from typing import Literal, NamedTuple

from stavedlo.sim.trains.rails import Piece, Rails
from stavedlo.sim.trains.train import Train
from stavedlo.station.plan.layout import Kind, Leg

AccidentKind = Literal[
    "collision", "fouling", "buffer_stop", "moved_under", "trailed", "derailer", "too_fast"
]
_TEXTS: dict[AccidentKind, str] = {
    "collision": "trains {trains} collided in {place}",
    "fouling": "trains {trains} met side on at {place}",
    "buffer_stop": "train {trains} hit the buffer stop of {place}",
    "moved_under": "{place} moved under train {trains}",
    "trailed": "train {trains} ran into point {place}, which lay against it",
    "derailer": "train {trains} ran onto derailer {place}",
    "too_fast": "train {trains} took the curve of point {place} too fast",
}


class Accident(NamedTuple):
    kind: AccidentKind
    place: str
    """A section, point, derailer or diamond."""
    trains: tuple[str, ...]

    def __str__(self) -> str:
        return _TEXTS[self.kind].format(trains=" and ".join(self.trains), place=self.place)


def on_entering(train: Train, rails: Rails) -> Accident | None:
    """The head has just come onto its first piece."""
    piece, behind = train.pieces[0], train.pieces[1]
    if piece.node.kind is Kind.BUFFER:
        return Accident("buffer_stop", next(iter(train.sections), rails.layout.name), (train.name,))
    if piece.leg is None:
        return None
    point, legs = rails.layout.points[piece.leg.point], {piece.leg, behind.leg}
    is_curve = piece.leg.position == "-" and not point.is_derailer
    lacks_rail = False
    if point.slip:
        is_curve = (
            behind.out.side == piece.entered.side == "tip" and len({x.position for x in legs if x}) == 2
        )
        is_single = rails.layout.keys.slips[point.slip].kind == "single"
        lacks_rail = is_single and legs == {Leg(point.slip + "a", "-"), Leg(point.slip + "b", "+")}
    if lacks_rail or not rails.carries(piece.leg):
        wrong: AccidentKind = "moved_under" if piece.entered.side == "tip" and not lacks_rail else "trailed"
        return Accident("derailer" if point.is_derailer else wrong, point.name, (train.name,))
    limit = point.speed if is_curve else point.plus_speed if piece.leg.position == "+" else None
    if limit and train.speed_kmh > limit + 1:
        return Accident("too_fast", point.name, (train.name,))
    return None


def as_they_stand(trains: Collection[Train], rails: Rails) -> Iterator[Accident]:
    for train in trains:
        for piece in train.pieces:
            if piece.leg and not train.is_wrecked and not rails.carries(piece.leg):
                yield Accident("moved_under", piece.leg.point, (train.name,))
    for one, another in combinations(trains, 2):
        if (one.speed or another.speed) and (met := _meeting(one, another, rails)):
            yield Accident(*met, (one.name, another.name))


def _meeting(one: Train, another: Train, rails: Rails) -> tuple[AccidentKind, str] | None:
    layout = rails.layout
    for ours, start, end in one.spans():
        for theirs, their_start, their_end in another.spans() if ours.node.section else ():
            if _side_on(ours, theirs, rails):
                return "fouling", ours.node.name
            if theirs.node is ours.node:
                if theirs != ours:
                    their_start, their_end = ours.metres - their_end, ours.metres - their_start
                if start < their_end and their_start < end:
                    return "collision", ours.node.section or layout.name
    return None


def _side_on(ours: Piece, theirs: Piece, rails: Rails) -> bool:
    if ours.leg and theirs.leg:
        legs = {ours.leg, theirs.leg}
        return ours.leg == theirs.leg.opposite or any(legs == {f.leg, f.fouls} for f in rails.layout.fouling)
    return rails.layout.across.get(ours.node) is theirs.node
