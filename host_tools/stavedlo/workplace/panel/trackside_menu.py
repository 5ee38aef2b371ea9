"""What can be done to an element of a simulated board, from outside the signal box."""

from collections.abc import Iterator

from stavedlo.sim.board import SimulatedBoard
from stavedlo.station.plan.layout import Kind
from stavedlo.workplace.panel.offers import Item


def menu(board: SimulatedBoard, element: str, kind: str) -> list[Item]:
    """The page has the words for each `key`."""
    point = board.station.table.points.get(element)
    under = _switches(board, point.section) if point else ()
    return [*_faults(board, element), *_switches(board, element), *under, *_trains(board, element, kind)]


def _action(key: str, *words: str, detail: str = "") -> Item:
    return {"key": key, "detail": detail, "send": {"type": "action", "words": words}}


def _level(board: SimulatedBoard, name: str) -> bool | None:
    """None if the station has no such input."""
    side, index = board.trackside, board.trackside.input_index.get(name)
    return None if index is None else bool(side.forced.get(index, side.inputs[index]))


def _faults(board: SimulatedBoard, element: str) -> Iterator[Item]:
    side, signal = board.trackside, board.station.table.signals.get(element)
    if element in side.points:
        verb = "mend" if side.points[element].failed else "fail"
        yield _action(f"{verb}_point", verb, element)
    if element in side.barriers:
        verb = "mend" if element in side.stuck_barriers else "fail"
        yield _action(f"{verb}_barriers", verb, element)
    for lamp in signal.lamps if signal else ():
        if (is_sound := _level(board, f"{element}.{lamp}_sound")) is not None:
            verb = "fail" if is_sound else "mend"
            if not is_sound or lamp in board.lamps(element):
                yield _action(f"{verb}_lamp", verb, f"{element}.{lamp}", detail=lamp)


def _switches(board: SimulatedBoard, element: str) -> Iterator[Item]:
    for fact, verbs in (("clear", ("vacate", "occupy")), ("plug_in", ("plug", "unplug"))):
        if (level := _level(board, f"{element}.{fact}")) is not None:
            yield _action(verbs[level], verbs[level], element, detail=element)
    if section := board.station.table.sections.get(element):
        wanted, district = "on" if element in board.trackside.unpowered else "off", section.district
        yield _action(f"power_{wanted}", "power", wanted, *filter(None, [district]), detail=district or "")
    for fact in ("key_in", "local_plus", "local_minus", "sensed"):
        if (level := _level(board, f"{element}.{fact}")) is not None:
            wanted = "off" if level else "on"
            yield _action(f"{fact}_{wanted}", "input", f"{element}.{fact}", wanted)
    if element in board.trackside.neighbours:
        yield _action("neighbour_asks", "neighbour", element, "asks")


def _trains(board: SimulatedBoard, element: str, kind: str) -> Iterator[Item]:
    nodes = (end.node for end in board.station.layout.joints)
    has_plain_track = any(node.kind is Kind.TRACK and node.name == element for node in nodes)
    for order in ["enter"] if kind == "line" else ["place_right", "place_left"] if has_plain_track else []:
        yield {"key": order, "send": {"type": "train", "order": order, "name": element}}
