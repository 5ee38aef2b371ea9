"""Guesses what lies on the legs that no route runs over, from couplings and flank protection."""

from collections import defaultdict

from stavedlo.station.hjop.configuration import Block, ClubRoute
from stavedlo.station.hjop.track import Port, Track, faces_right
from stavedlo.station.plan.layout import Kind, Position, other


def complete_unused_legs(routes: list[ClubRoute], track: Track) -> None:
    for unused in _unused_legs(track):
        _meet_its_partner(unused, track)
    guarded: dict[tuple[Block, Position], list[ClubRoute]] = defaultdict(list)
    for route in routes:
        for guard, position in (route.points | route.flank).items():
            if guard in route.flank or not track.piece_of(guard):
                guarded[guard, position].append(route)
    for (guard, position), its_routes in guarded.items():
        passing = {
            leg: sum(leg[0].block in route.points for route in its_routes) for leg in _unused_legs(track)
        }
        leg = max(passing, key=passing.__getitem__, default=None)
        if leg and passing[leg] and (point := leg[0].block) and _put_behind(leg, guard, position, track):
            track.guesses.append(
                f"No route runs between {point.name} and {guard.name}. They are taken to be joined."
            )


def _unused_legs(track: Track) -> list[Port]:
    return [port for port in track.loose_ends() if port[1] in ("+", "-")]


def _turn_round(unused: Port, track: Track) -> None:
    """A point of which routes use only one leg fits them either way round."""
    point = unused[0]
    used: Port = (point, "-" if unused[1] == "+" else "+")
    point.is_mirrored = not point.is_mirrored
    at_tip, at_leg = track.joints.pop((point, "tip"), None), track.joints.pop(used, None)
    for port, beside in ((used, at_tip), ((point, "tip"), at_leg)):
        if beside:
            track.join(port, beside)


def _meet_its_partner(unused: Port, track: Track) -> None:
    """In a crossover, two coupled points meet leg to leg."""
    point, beside = unused[0].block, track.joints.get((unused[0], "tip"))
    other_point = beside[0].block if beside and beside[1] in {"+", "-"} - {unused[1]} else None
    if point and other_point and point.entry.number("spojka", -1) == other_point.id:
        _turn_round(unused, track)


def _put_behind(leg: Port, guard: Block, position: Position, track: Track) -> bool:
    """So that in `position` it keeps vehicles from `leg`. False if it cannot be put there."""
    if piece := track.piece_of(guard):
        own: Port = (piece, other(position))
        if piece is leg[0] or own not in _unused_legs(track):
            return False
        if faces_right(own) == faces_right(leg):
            _turn_round(own, track)
        track.join(leg, own)
        return True
    is_apart = leg[0].block is not None and leg[0].block.section is not guard.section
    if guard.section is None or (is_apart and track.piece_of(guard.section)):
        return False
    if guard.is_derailer:
        track.extend(leg, Kind.DERAILER, guard)
    else:
        track.join(leg, (track.add(Kind.POINT, guard, is_mirrored=faces_right(leg)), other(position)))
    return True
