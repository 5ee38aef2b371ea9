"""A scenario's `expect` lines. Each gives what it wanted and what it found, in the same words."""

from collections.abc import Callable
from typing import get_args

from stavedlo.interlocking.indications import Colour
from stavedlo.sim.board import Aspect, Reply, SimulatedBoard
from stavedlo.sim.processor import ShowsAids
from stavedlo.sim.scenario.syntax import BadLine, keyword, need

Outcome = tuple[str, str]
"""Expected and actual."""


def _bar(board: SimulatedBoard, operands: list[str]) -> Outcome:
    need(operands, 2, 3, 'expect bar SIGNAL "TEXT" [yellow|white]')
    line = board.bar(operands[0])
    if len(operands) == 2:
        return f'"{operands[1]}"', f'"{line.text}"'
    return (
        f'"{operands[1]}" {keyword(operands[2], ("yellow", "white"))}',
        f'"{line.text}" {line.colour or ""}',
    )


def _signal(board: SimulatedBoard, operands: list[str]) -> Outcome:
    need(operands, 2, 2, f"expect signal SIGNAL {'|'.join(get_args(Aspect))}")
    return keyword(operands[1], get_args(Aspect)), board.signal(operands[0])


def _lamps(board: SimulatedBoard, operands: list[str]) -> Outcome:
    need(operands, 1, None, "expect lamps SIGNAL [LAMP[:slow|:fast]]…")
    lit = [lamp if mode == "steady" else f"{lamp}:{mode}" for lamp, mode in board.lamps(operands[0]).items()]
    return " ".join(sorted(map(str.lower, operands[1:]))) or "none", " ".join(sorted(lit)) or "none"


def _lock(wanted: str) -> Callable[[SimulatedBoard, list[str]], Outcome]:
    def check(board: SimulatedBoard, operands: list[str]) -> Outcome:
        need(operands, 1, None, f"expect {wanted} SECTION…")
        found = [f"{name} {'locked' if board.locked(name) else 'released'}" for name in operands]
        return ", ".join(f"{name} {wanted}" for name in operands), ", ".join(found)

    return check


def _point(board: SimulatedBoard, operands: list[str]) -> Outcome:
    need(operands, 2, 2, "expect point POINT +|-|undetected")
    return keyword(operands[1], ("+", "-", "undetected")), board.point(operands[0]) or "undetected"


def _colour(board: SimulatedBoard, operands: list[str]) -> Outcome:
    need(operands, 2, 2, "expect colour SECTION COLOUR")
    wanted = keyword(operands[1], (*get_args(Colour), "flashing", "dashed"))
    section = board.station.table.sections[board.name(operands[0], board.station.table.sections, "section")]
    manners = {"flashing": board.indications.holds(section.name, "nuz"), "dashed": not section.detected}
    return wanted, wanted if manners.get(wanted) else board.colour(section.name)


def _output(board: SimulatedBoard, operands: list[str]) -> Outcome:
    need(operands, 2, 2, "expect output NAME on|off")
    return keyword(operands[1], ("on", "off")), "on" if board.output(operands[0]) else "off"


def _train(board: SimulatedBoard, operands: list[str]) -> Outcome:
    need(operands, 2, 2, "expect train SECTION NUMBER|none")
    wanted = operands[1].lstrip("0") if operands[1].isdecimal() else keyword(operands[1], ("none", "NUMBER"))
    table = board.station.table
    place = board.name(operands[0], [*table.sections, *table.lines], "section")
    assert isinstance(board.processor, ShowsAids)
    shown = list(map(str, board.processor.aids_state().trains_in(place)))
    return wanted, wanted if wanted in shown else " and ".join(shown) or "none"


def _reply(reply: Reply | None, operands: list[str]) -> Outcome:
    need(operands, 1, None, "expect reply WORD, or expect reply has|lacks TEXT")
    if reply is None:
        raise BadLine("there is no reply yet. Put a command before this line")
    how = keyword(operands[0], ("OK", "REFUSED", "CONFIRM", "ERROR", "has", "lacks"))
    if how.isupper():
        need(operands, 1, 1, "expect reply WORD")
        return how, how if reply.word == how else f'"{reply.text}"'
    need(operands, 2, None, f"expect reply {how} TEXT")
    text = " ".join(operands[1:])
    wanted = f'a reply that {how} "{text}"'
    is_met = reply.is_complete and (text in reply.text) == (how == "has")
    return wanted, wanted if is_met else f'"{reply.text}"'


_CHECKS = {
    "bar": _bar,
    "signal": _signal,
    "lamps": _lamps,
    "locked": _lock("locked"),
    "released": _lock("released"),
    "point": _point,
    "colour": _colour,
    "output": _output,
    "train": _train,
}


def check(board: SimulatedBoard, reply: Reply | None, operands: list[str]) -> Outcome:
    need(operands, 1, None, f"expect {'|'.join(_CHECKS)}|reply …")
    what = keyword(operands[0], [*_CHECKS, "reply"])
    return _reply(reply, operands[1:]) if what == "reply" else _CHECKS[what](board, operands[1:])
