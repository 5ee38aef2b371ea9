"""Gets a station back to rest by console commands alone."""

from collections.abc import Iterable

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.trackside import POINT_CYCLES


def _insist(board: SimulatedBoard, verbs: str, names: Iterable[str]) -> None:
    for name in names:
        for verb in verbs.split():
            if board.command(f"{verb} {name}").word == "CONFIRM":
                board.command("ASDF")


def tidy_up(board: SimulatedBoard) -> list[str]:
    """Returns the sections that are still not free."""
    table = board.station.table
    tail_time = max(section.tail_time for section in board.station.layout.sections.values())
    board.wait(table.timing.clear_delay + tail_time + 1)
    _insist(board, "AB<", [name for name in table.signals if board.indications.holds(name, "automatic")])
    _insist(board, "RBP", [name for line in table.block_lines for name in line.usual.sections])
    _insist(board, "RNZ", table.signals)
    _insist(board, "NPST", table.posts)
    _insist(board, "ZUZ NOT<", table.crossings)
    _insist(board, "ZUK", sorted({point.key_lock for point in table.points.values() if point.key_lock}))
    _insist(board, "ZAV<", table.points)
    _insist(board, "ZSKU", [name for name in table.sections if board.colour(name) == "red"])
    if locked := [name for name in table.sections if board.locked(name)]:
        _insist(board, "NUZ", locked)
        board.wait(table.nuz_seconds + 1)
    for name in table.points:
        _insist(board, "S+", [name])
        board.wait(table.timing.point_stagger)
    board.step(2 * POINT_CYCLES)
    board.wait(table.timing.standstill + 1)
    return [f"{name} is {colour}" for name in table.sections if (colour := board.colour(name)) != "grey"]


def what_is_offered(board: SimulatedBoard) -> set[str]:
    """The routes and throws that would be accepted, once the neighbours have been asked for consent."""
    table = board.station.table
    for _ in range(2):  # The first may meet an answer to an earlier request.
        _insist(board, "ZTS", board.trackside.neighbours)
        board.wait(1)
    commands = [f"{route.kind} {route.words}" for route in table.routes] + [
        f"S- {name}" for name in table.points
    ]
    return {command for command in commands if "would be accepted" in board.command(f"WHY {command}").text}
