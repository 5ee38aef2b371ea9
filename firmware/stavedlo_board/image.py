"""Reads a compiled station, and refuses one that is damaged or of an unknown format.

Little-endian, in this order:

    HEADER     magic, format, and the length and CRC-32 of all that follows
    COUNTS     inputs, commands, timers, states, gates, outputs, catalogue buckets
    program A  gates: four input cells and a truth table each
               results: the cell that runs each timer, that each state takes next, that drives each output
               presets: each timer's time in units of PRESET_MS
    program B  the same, with the dual of every truth table
    safe       one byte for each output: its value after a fault
    catalogue  see catalogue.py

A channel keeps one bit in each byte, its cell: false, the two flashers, then the inputs, commands,
timers, states and gates. A gate reads only cells before its own.
"""

import struct
from array import array
from binascii import crc32

from stavedlo_board.catalogue import Catalogue
from stavedlo_board.interfaces import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

MAGIC = b"STAV"
FORMAT = 1
HEADER = "<4sIII"
COUNTS = "<7I"

SLOW_FLASH, FAST_FLASH, FIRST_INPUT = 1, 2, 3
GATE_INPUTS = 4
GATE_WORDS = GATE_INPUTS + 1
INPUT_PATTERNS = (0xAAAA, 0xCCCC, 0xF0F0, 0xFF00)  # The truth table of each input by itself.
TABLE_MASK = 0xFFFF
PRESET_MS = 10


class Shape:
    """How many of each thing there are, and where they begin."""

    def __init__(
        self, inputs: int, commands: int, timers: int, states: int, gates: int, outputs: int
    ) -> None:
        self.inputs, self.commands, self.timers = inputs, commands, timers
        self.states, self.gates, self.outputs = states, gates, outputs
        self.first_command = FIRST_INPUT + inputs
        self.first_timer = self.first_command + commands
        self.first_state = self.first_timer + timers
        self.first_gate = self.first_state + states
        self.cells = self.first_gate + gates
        self.runs_at = gates * GATE_WORDS
        self.next_at = self.runs_at + timers
        self.outputs_at = self.next_at + states
        self.presets_at = self.outputs_at + outputs
        self.words = self.presets_at + timers
        # Only a Pi or a desktop has the memory for more cells than 16 bits can number.
        self.word_type, self.word_bytes = ("H", 2) if self.cells <= 0x10000 else ("I", 4)


class Image:
    """Keeps `file` open: names and texts stay there, out of the RAM."""

    def __init__(self, file: "BinaryIO") -> None:
        header = file.read(struct.calcsize(HEADER))
        if len(header) < struct.calcsize(HEADER) or header[:4] != MAGIC:
            raise Fault("this is not a station image")
        _, version, length, checksum = struct.unpack(HEADER, header)
        if version != FORMAT:
            raise Fault("the image has format %d, and this firmware knows %d" % (version, FORMAT))
        if _measure(file) != (length, checksum) or length < struct.calcsize(COUNTS):
            raise Fault("the image is damaged: its checksum is wrong")
        self.identity = "%08x" % checksum
        file.seek(len(header))
        counts = struct.unpack(COUNTS, file.read(struct.calcsize(COUNTS)))
        self.shape = shape = Shape(*counts[:-1])
        self._file, self._programs_at = file, file.tell()
        safe_at = self._programs_at + 2 * shape.words * shape.word_bytes
        records_at = safe_at + shape.outputs + 4 * (counts[-1] + 1)
        if not counts[-1] or records_at > len(header) + length or shape.cells > length:
            raise Fault("the image is damaged: it is shorter than its tables")
        file.seek(safe_at)
        self.safe_outputs = bytearray(file.read(shape.outputs))
        self.catalogue = Catalogue(file, file.tell(), counts[-1], len(header) + length - records_at)

    def program(self, channel: int) -> "array[int]":
        """A fresh copy of the program of channel 0 or 1."""
        words = new_words(self.shape.word_type, self.shape.words)
        self.read_program(channel, 0, words)
        return words

    def read_program(self, channel: int, first_word: int, into: "array[int] | memoryview") -> None:
        self._file.seek(self._programs_at + (channel * self.shape.words + first_word) * self.shape.word_bytes)
        self._file.readinto(into)  # type: ignore[attr-defined]


def new_words(word_type: str, count: int) -> "array[int]":
    """Not zeroed. From a range, MicroPython makes it in one allocation; from bytes it would need two."""
    return array(word_type, range(count) if count <= 0x10000 else [0] * count)


def _measure(file: "BinaryIO") -> "tuple[int, int]":
    length = checksum = 0
    buffer = memoryview(bytearray(1024))
    while count := file.readinto(buffer):  # type: ignore[attr-defined]
        length, checksum = length + count, crc32(buffer[:count], checksum)
    return length, checksum
