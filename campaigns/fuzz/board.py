"""What the firmware reads: its image, and the console's input."""

import io
import struct
from pathlib import Path
from random import Random

from campaigns.fuzz.damage import damaged_bytes, damaged_text, odd_word
from campaigns.fuzz.files import shipped_station
from campaigns.fuzz.verdict import Unclear, must_be_clear
from stavedlo.interlocking.compiler.image import seal
from stavedlo.interlocking.wording.console import VERBS
from stavedlo.interlocking.wording.printed import without_colour
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor
from stavedlo_board.image import COUNTS, HEADER, Image
from stavedlo_board.interfaces import Fault, Field, cause_of

_HEADER_BYTES = struct.calcsize(HEADER)


def image(random: Random, folder: Path) -> bool:
    whole = shipped_station("first").image
    at = random.choice([2 * _HEADER_BYTES, len(whole)])
    data = damaged_bytes(whole[:at], random) + whole[at:]
    try:
        Image(io.BytesIO(data))
    except Fault as fault:
        must_be_clear(str(fault))
        return False
    if data != whole:
        raise Unclear("a damaged image was loaded")
    return True


class _Field(Field):
    is_shut_down = False

    def read(self, inputs: bytearray) -> None:
        inputs[:] = b"\1" * len(inputs)

    def write(self, outputs: bytearray, now_ms: int) -> None:
        pass

    def shut_down(self, safe_outputs: bytearray, now_ms: int) -> None:
        self.is_shut_down = True


def resealed_image(random: Random, folder: Path) -> bool:
    """The checksum is right, as after a bug in a tool. The board runs, or stops and says why."""
    station = shipped_station("first")
    body, shape, counts = station.image[_HEADER_BYTES:], station.open_image().shape, struct.calcsize(COUNTS)
    at = random.choice([counts, counts + 2 * shape.words * shape.word_bytes, len(body), len(body)])
    part = damaged_bytes(body[:at], random)
    data = seal((part.ljust(at, b"\0")[:at] if random.random() < 0.8 else part) + body[at:])
    commands = ["START", "ASDF", "HELP", "STATUS", *(f"VC {route.words}" for route in station.table.routes)]
    commands += [f"WHY {signal}" for signal in station.table.signals]
    field, printed = _Field(), b""
    try:
        processor = LocalProcessor(Image(io.BytesIO(data)), field)
        for command in commands:
            printed += processor.cycle(command.encode() + b"\n") + processor.cycle(b"") + processor.cycle(b"")
    except Exception as error:  # As a board's start-up code does.
        _must_be_clear_or_blame_the_image(cause_of(error))
        return False
    for line in printed.decode(errors="replace").split("\r\n"):
        if line.startswith(("ERROR", "FAULT")):
            _must_be_clear_or_blame_the_image(line)
    if bool(processor.controller.fault) != field.is_shut_down:
        raise Unclear(f"'{processor.controller.fault}' did not make the outputs safe")
    return not field.is_shut_down


def _must_be_clear_or_blame_the_image(message: str) -> None:
    """The words themselves come from the image, so they may be spoilt too."""
    if "image" not in message:
        must_be_clear("".join(filter(str.isprintable, message)))


def console(random: Random, folder: Path) -> bool:
    return type_at(SimulatedBoard(shipped_station("lhota")), random)


def type_at(board: SimulatedBoard, random: Random) -> bool:
    """Spoilt commands get clear replies, and leave the board working. True if one was taken."""
    table = board.station.table
    names = [*table.signals, *table.sections, *table.points, *table.lines, *table.posts, *table.crossings]
    sound = [f"{route.kind} {route.words}" for route in table.routes] + [
        "ASDF",
        "WHY L.permits",
        "RBC L STOPPED",
    ]
    printed: list[str] = []
    board.listeners.append(printed.append)
    typed_bytes = 0
    for _ in range(10):
        operands = [
            random.choice(random.choice([names, names, [*VERBS], [odd_word(random)]])) for _ in range(3)
        ]
        line = " ".join([random.choice([*VERBS]), *operands[: random.randrange(4)]])
        line = random.choice([line, line, random.choice(sound), f"@{odd_word(random)} {line}"])
        data = random.choice(
            [line.encode(), damaged_text(line, random), random.randbytes(random.randrange(300))]
        )
        board.type(data + b"\n")
        typed_bytes += len(data)
    reply = board.command("BAR L")
    # The console reads only so much in a cycle, and a spoilt line may be very long.
    for _ in range(1000 + typed_bytes // 10):
        board.step(board.awaits_reply)
    if not reply.text.startswith(f"OK\n{table.bar_name} L"):
        raise Unclear(f"the console no longer answers: {reply.text!r}")
    lines = [without_colour(line) for line in printed]
    for line in filter(None, lines):
        if line.startswith("FAULT"):
            raise Unclear(line)
        must_be_clear(line)
    return any(line.startswith("OK") for line in lines)
