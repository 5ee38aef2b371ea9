"""What a scenario, or the operator of a simulated board, can do to the track side."""

from collections.abc import Callable

from stavedlo.sim.board import ACTION_CYCLES, SimulatedBoard
from stavedlo.sim.scenario.syntax import keyword, need, seconds
from stavedlo.station.table.speeds import SPEED_STEPS

Action = Callable[[SimulatedBoard, list[str]], None]


def _on_each(method: Callable[..., None], usage: str) -> Action:
    def action(board: SimulatedBoard, operands: list[str]) -> None:
        need(operands, 1, None, usage)
        method(board, *operands)

    return action


def _wait(board: SimulatedBoard, operands: list[str]) -> None:
    need(operands, 1, 1, "wait SECONDS")
    board.wait(seconds(operands[0]))


def _restart(board: SimulatedBoard, operands: list[str]) -> None:
    need(operands, 0, 0, "restart")
    board.restart()


def _power(board: SimulatedBoard, operands: list[str]) -> None:
    need(operands, 1, 2, "power off|on [DISTRICT]")
    board.power(keyword(operands[0], ("on", "off")) == "on", *operands[1:])


def _input(board: SimulatedBoard, operands: list[str]) -> None:
    need(operands, 2, 2, "input NAME on|off|free")
    values = {"on": True, "off": False, "free": None}
    board.set_input(operands[0], values[keyword(operands[1], values)])


_NEIGHBOUR_DOES: dict[str, tuple[str, object]] = {
    "asks": ("wants", True),
    "grants": ("answer", "grants"),
    "refuses": ("answer", "refuses"),
    "ignores": ("answer", "ignores"),
    "silent": ("alive", False),
    "alive": ("alive", True),
    "occupied": ("clear", False),
    "clear": ("clear", True),
    "follow": ("first_block_clear", True),
    "stop": ("entry_signal", None),
} | {step: ("entry_signal", step) for step in SPEED_STEPS}


def _neighbour(board: SimulatedBoard, operands: list[str]) -> None:
    need(operands, 2, 2, f"neighbour LINE {'|'.join(_NEIGHBOUR_DOES)}")
    neighbours = board.trackside.neighbours
    neighbour = neighbours[board.name(operands[0], neighbours, "line with consent named")]
    does = keyword(operands[1], _NEIGHBOUR_DOES)
    neighbour.first_block_clear &= does != "occupied"
    setattr(neighbour, *_NEIGHBOUR_DOES[does])
    board.step(ACTION_CYCLES)


ACTIONS: dict[str, Action] = {
    "occupy": _on_each(SimulatedBoard.occupy, "occupy SECTION…"),
    "vacate": _on_each(SimulatedBoard.vacate, "vacate SECTION…"),
    "fail": _on_each(SimulatedBoard.fail, "fail POINT"),
    "mend": _on_each(SimulatedBoard.mend, "mend POINT"),
    "unplug": _on_each(SimulatedBoard.unplug, "unplug SECTION"),
    "plug": _on_each(SimulatedBoard.plug, "plug SECTION"),
    "input": _input,
    "neighbour": _neighbour,
    "power": _power,
    "restart": _restart,
    "wait": _wait,
}
