"""`scan`: exactly one cycle, with nothing left to the simulation. The prover's counterexamples use it."""

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor
from stavedlo.sim.scenario.syntax import BadLine, keyword
from stavedlo_board.names import fold


def scan(board: SimulatedBoard, operands: list[str]) -> None:
    """Holds every input as it is, changes those named, and gives the logic the command as if confirmed."""
    if not isinstance(board.processor, LocalProcessor):
        raise BadLine("scan needs the firmware to run in this Python")
    controller, side = board.processor.controller, board.trackside
    reading = bytearray(controller.a.reading)
    if not board.has_scanned:
        side.read(reading)
    held = dict(enumerate(reading))
    words = list(operands)
    while words and "=" in words[0]:
        name, _, value = words.pop(0).rpartition("=")
        index = side.input_index[board.name(name, side.input_index, "input")]
        held[index] = keyword(value, ("on", "off")) == "on"
    side.forced.update(held)

    verb, *rest = [fold(word) for word in words] or [""]
    commands = [f"NUZ {section}" for section in rest] if verb == "NUZ" and rest else [" ".join([verb, *rest])]
    numbers = []
    for command in filter(None, commands):
        record = controller.image.catalogue.get(f"command {command}")
        if record is None:
            raise BadLine(
                f"the station has no command '{command[:60]}'. Write: scan [INPUT=on|off…] [COMMAND]"
            )
        numbers.append(record[0])
    controller.command = tuple(numbers)
    board.step()
