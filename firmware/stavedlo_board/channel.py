"""One of the two evaluation channels, with its own program, cells and timers."""

from array import array

from stavedlo_board import kernels, packing
from stavedlo_board.image import FAST_FLASH, FIRST_INPUT, PRESET_MS, SLOW_FLASH, Image
from stavedlo_board.interfaces import Fault
from stavedlo_board.viper import seen_as

TIME_MASK = 0x3FFFFFFF
CHECKED_WORDS_A_CYCLE = 512


def _padded(count: int, unit: int, value: int) -> bytearray:
    cells = bytearray((count + unit - 1) // unit * unit)
    kernels.copy(cells, cells, len(cells), value)
    return cells


class Channel:
    """Channel B has `inversion` 1: it holds the complement of every bit and every time."""

    def __init__(self, image: Image, inversion: int) -> None:
        self.shape = shape = image.shape
        self.inversion = inversion
        self.program = self._load(image)
        self.cells = _padded(shape.cells, packing.PAGE_CELLS, inversion)
        self.outputs = _padded(shape.outputs, 4, inversion)
        self.times = array("i", [inversion * TIME_MASK] * shape.timers)
        self.reading = bytearray(shape.inputs)

        # Slicing allocates, so every view is made here.
        program, cells = memoryview(self.program), memoryview(self.cells)
        results = program[len(program) - (shape.words - shape.runs_at) :]
        self._runs, self._next = results, results[shape.timers :]
        self._drives = results[shape.outputs_at - shape.runs_at :]
        self._presets = results[shape.presets_at - shape.runs_at :]
        self._inputs, self._done = cells[FIRST_INPUT:], cells[shape.first_timer :]
        self._states = cells[shape.first_state :]
        self._running = bytearray(shape.timers)
        self._cell_words, self._output_words = seen_as("I", self.cells), seen_as("I", self.outputs)
        self._expected_sum = self._sum_up(0, 0, len(program))
        self._checked = self._sum = 0

    def _load(self, image: Image) -> "array[int]":
        if self.shape.word_bytes > 2:
            raise Fault("this station is too large for a microcontroller")
        program = packing.packed_program(image, self.inversion)
        self._gates = seen_as("B", program)
        return program

    def give(self, command: int, value: int) -> None:
        self.cells[self.shape.first_command + command] = value ^ self.inversion

    def evaluate(self, elapsed_ms: int, slow_flash: int, fast_flash: int) -> None:
        """From `reading` and the commands given, to `outputs`."""
        shape, cells, inversion = self.shape, self.cells, self.inversion
        cells[SLOW_FLASH], cells[FAST_FLASH] = slow_flash ^ inversion, fast_flash ^ inversion
        kernels.copy(self.reading, self._inputs, shape.inputs, inversion)
        kernels.gather(cells, self._runs, shape.timers, self._running)
        kernels.count_down(
            self.times, self._running, shape.timers, self._presets, self._done, elapsed_ms, inversion
        )
        kernels.gather(cells, self._next, shape.states, self._states)
        self.scan()
        kernels.gather(cells, self._drives, shape.outputs, self.outputs)

    def scan(self) -> None:
        kernels.scan(self.cells, self._gates, self.shape.first_gate, self.shape.cells)

    def disagreement(self, dual: "Channel") -> str:
        """What is not the complement of the other channel's, or nothing."""
        if kernels.unlike(self._cell_words, dual._cell_words, len(self.cells) >> 2, 0x01010101):
            return "state"
        if kernels.unlike(self.times, dual.times, self.shape.timers, TIME_MASK):
            return "timers"
        if kernels.unlike(self._output_words, dual._output_words, len(self.outputs) >> 2, 0x01010101):
            return "outputs"
        return ""

    def reconcile(self, dual: "Channel", doubts: bytearray, patience: int) -> int:
        return kernels.reconcile(self.reading, dual.reading, self.shape.inputs, doubts, patience)

    def program_is_sound(self) -> bool:
        """Checksums the next piece of the program, and gives the verdict after the last piece."""
        end = min(self._checked + CHECKED_WORDS_A_CYCLE, len(self.program))
        total = self._sum_up(self._checked, self._sum, end)
        if end < len(self.program):
            self._checked, self._sum = end, total
            return True
        self._checked = self._sum = 0
        return total == self._expected_sum

    def _sum_up(self, start: int, total: int, end: int) -> int:
        return kernels.checksum(self.program, start, total, end)

    def timer(self, number: int) -> "tuple[int, int]":
        """The cell that runs it, and its whole time in milliseconds."""
        return self._runs[number], self._presets[number] * PRESET_MS

    def time_left_ms(self, timer: int) -> int:
        """The whole time, for a timer that is not running."""
        time = self.times[timer] ^ self.inversion * TIME_MASK
        runs, whole_ms = self.timer(timer)
        return time - 1 if time and self.cells[runs] != self.inversion else whole_ms

    def copy_bits(self, into: bytearray) -> None:
        """Eight cells to a byte, the first in its lowest bit."""
        kernels.to_bits(self.cells, self.shape.cells, into)
