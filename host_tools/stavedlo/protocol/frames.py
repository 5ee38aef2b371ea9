"""Puts the board's frames together again. A frame counts whole, or not at all."""

from binascii import crc32
from dataclasses import dataclass, field
from typing import Literal

from stavedlo.interlocking.wording.printed import BarLine
from stavedlo.protocol.aids import AidsState
from stavedlo_board.console.watch import FRAME_NUMBER_MAX
from stavedlo_board.image import Image

_COLOURS: dict[str, Literal["yellow", "white"] | None] = {"yellow": "yellow", "white": "white", "-": None}
_BITS = [bytes(byte >> bit & 1 for bit in range(8)) for byte in range(256)]
_ROWS_MAX = 500


class LostFrame(Exception):
    """A line was lost or damaged, so only a full frame can say how things stand."""


@dataclass(frozen=True)
class Moment:
    """How the board stood at the start of one frame."""

    cells: bytes
    bars: dict[str, BarLine] = field(default_factory=dict)
    fault: str = ""
    times_left_ms: dict[int, int] = field(default_factory=dict, compare=False)
    """By the number of each timer that counts. That time passes is no change."""
    aids: AidsState = field(default_factory=AidsState)


class Frames:
    def __init__(self, image: Image) -> None:
        self.moment = Moment(bytes(image.shape.cells))
        self._signals: list[str] = image.catalogue["all signal"] if image.catalogue["bars"] else []
        self._seed = crc32(image.identity.encode())
        self._lines_max = image.shape.cells + len(self._signals) + _ROWS_MAX
        self._rows: dict[str, list[str]] = {}
        self._lines: list[str] = []
        self._expected: int | None = None

    @property
    def needs_full_frame(self) -> bool:
        return self._expected is None

    def forget(self) -> None:
        self._lines, self._expected = [], None

    def add(self, line: str) -> bool:
        """Takes a line without its mark. True if it completed a frame. Raises LostFrame."""
        if not line.startswith("END "):
            self._lines = [*self._lines[-self._lines_max :], line]
            return False
        lines, expected = self._lines, self._expected
        self.forget()
        checksum = crc32("".join(lines).encode(), self._seed)
        for number in (0, expected):
            if number is not None and line == f"END {number} {checksum:08x}":
                try:
                    self.moment = self._applied(lines, is_full=not number)
                except (ValueError, LookupError) as error:
                    raise LostFrame from error
                self._expected = number % FRAME_NUMBER_MAX + 1
                return True
        raise LostFrame

    def _applied(self, lines: list[str], *, is_full: bool) -> Moment:
        cells, bars, fault = bytearray(self.moment.cells), dict(self.moment.bars), ""
        times: dict[int, int] = {}
        rows, aid = {} if is_full else dict(self._rows), ""
        for line in lines:
            word, _, rest = line.partition(" ")
            if word == "CELLS":
                offset, digits = rest.split()
                bits = b"".join(_BITS[byte] for byte in bytes.fromhex(digits))
                cells[8 * int(offset) : 8 * int(offset) + len(bits)] = bits
            elif word == "BAR":
                signal, colour, text = rest.split(maxsplit=2)
                bars[self._signals[int(signal)]] = BarLine(text, _COLOURS[colour])
            elif word == "TIMES":
                times |= {int(timer): int(ms) for timer, ms in (each.split(":") for each in rest.split())}
            elif word == "AID":
                aid, rows[rest] = rest, []
            elif word == "ROW":
                rows[aid].append(rest)
            elif word == "FAULT":
                fault = rest
        aids, self._rows = AidsState.of(rows), rows
        return Moment(bytes(cells[: len(self.moment.cells)]), bars, fault, times, aids)
