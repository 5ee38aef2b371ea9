"""The channel at its fastest on CPython: the same program, but a gate is worked out only when one of its
inputs has changed. A cycle changes a few cells in a thousand."""

from array import array
from binascii import crc32
from functools import cache, lru_cache
from typing import Any, NamedTuple

from stavedlo_board.channel import TIME_MASK, Channel
from stavedlo_board.image import (
    FAST_FLASH,
    FIRST_INPUT,
    GATE_INPUTS,
    GATE_WORDS,
    PRESET_MS,
    SLOW_FLASH,
    TABLE_MASK,
    Image,
)

_COMPLEMENT = bytes(value ^ 1 for value in range(256))


class _Network(NamedTuple):
    """Each list has an entry for every cell."""

    gates: list[tuple[Any, ...]]
    """Its four inputs and its truth table; empty for a cell that is no gate."""
    readers: list[list[int]]
    """The gates that read it."""
    results: list[list[int]]
    """Which of the program's results it is."""


@cache
def _nested(table: int, inputs: int = GATE_INPUTS) -> Any:
    """A truth table as tuples, indexed by its last input first. That is quicker than shifting."""
    if not inputs:
        return table
    half = 1 << inputs - 1
    return _nested(table & (1 << half) - 1, inputs - 1), _nested(table >> half, inputs - 1)


@lru_cache(maxsize=32)
def _network(program: bytes, word_type: str, first_gate: int, cells: int) -> _Network:
    words = array(word_type, program)
    network = _Network([()] * first_gate, [[] for _ in range(cells)], [[] for _ in range(cells)])
    for cell in range(first_gate, cells):
        at = (cell - first_gate) * GATE_WORDS
        inputs = words[at : at + GATE_INPUTS]
        network.gates.append((*inputs, _nested(words[at + GATE_INPUTS] & TABLE_MASK)))
        for source in set(inputs):
            network.readers[source].append(cell)
    for result, cell in enumerate(words[(cells - first_gate) * GATE_WORDS :]):
        network.results[cell].append(result)
    return network


class IncrementalChannel(Channel):
    def __init__(self, image: Image, inversion: int) -> None:
        super().__init__(image, inversion)
        shape = self.shape
        program = self.program[: shape.presets_at].tobytes()
        self._network = _network(program, shape.word_type, shape.first_gate, shape.cells)
        self._values = list(self.cells)  # A list is read twice as fast as a bytearray.
        self._sources = self.cells[: shape.first_gate]
        self._stale = bytearray(shape.first_gate) + b"\1" * shape.gates
        self._results = bytearray([inversion]) * (shape.presets_at - shape.runs_at)
        """What runs each timer, each state's next value, and the outputs."""
        self._rest = array("i", self.times)
        self._none_done = bytes([inversion]) * shape.timers
        self._counted: list[int] = []

    def _load(self, image: Image) -> "array[int]":
        return image.program(self.inversion)

    def evaluate(self, elapsed_ms: int, slow_flash: int, fast_flash: int) -> None:
        shape, cells, inversion, results = self.shape, self.cells, self.inversion, self._results
        first_output = shape.timers + shape.states
        cells[SLOW_FLASH], cells[FAST_FLASH] = slow_flash ^ inversion, fast_flash ^ inversion
        reading = self.reading
        cells[FIRST_INPUT : shape.first_command] = reading.translate(_COMPLEMENT) if inversion else reading
        cells[shape.first_timer : shape.first_gate] = self._none_done + results[shape.timers : first_output]
        self._count_down(elapsed_ms)
        self._take_sources(cells[: shape.first_gate])
        self.scan()
        self.outputs[: shape.outputs] = results[first_output:]

    def _count_down(self, elapsed_ms: int) -> None:
        before, times, mask = self.times, self._rest[:], self.inversion * TIME_MASK
        self._counted, runs, timer = [], 1 ^ self.inversion, -1
        while (timer := self._results.find(runs, timer + 1, len(times))) >= 0:
            time = before[timer] ^ mask
            time = max(1, time - elapsed_ms) if time else self._presets[timer] * PRESET_MS + 1
            times[timer] = time ^ mask
            if time == 1:
                self._done[timer] = runs
            self._counted.append(timer)
        self.times = times

    def _take_sources(self, sources: bytearray) -> None:
        if sources == self._sources:
            return
        changed = (int.from_bytes(sources) ^ int.from_bytes(self._sources)).to_bytes(len(sources))
        self._sources, cell = sources, -1
        while (cell := changed.find(1, cell + 1)) >= 0:
            value = self._values[cell] = sources[cell] & 1
            for reader in self._network.readers[cell]:
                self._stale[reader] = 1
            for result in self._network.results[cell]:
                self._results[result] = value

    def scan(self) -> None:
        """A gate reads only cells before its own, so one pass is enough."""
        gates, readers, results_of = self._network
        values, cells, results, stale = self._values, self.cells, self._results, self._stale
        find, cell = stale.find, 0
        while (cell := find(1, cell)) >= 0:
            stale[cell] = 0
            first, second, third, fourth, table = gates[cell]
            value = table[values[fourth]][values[third]][values[second]][values[first]]
            if value != values[cell]:
                values[cell] = cells[cell] = value
                for reader in readers[cell]:
                    stale[reader] = 1
                for result in results_of[cell]:
                    results[result] = value

    def disagreement(self, dual: Channel) -> str:
        if self.cells != dual.cells.translate(_COMPLEMENT):
            return "state"
        for timer in self._counted:
            if self.times[timer] ^ dual.times[timer] != TIME_MASK:
                return "timers"
        return "" if self.outputs == dual.outputs.translate(_COMPLEMENT) else "outputs"

    def reconcile(self, dual: Channel, doubts: bytearray, patience: int) -> int:
        if self.reading == dual.reading and not any(doubts):
            return -1
        return super().reconcile(dual, doubts, patience)

    def _sum_up(self, start: int, total: int, end: int) -> int:
        return crc32(memoryview(self.program)[start:end], total)

    def copy_cells(self, into: bytearray) -> None:
        into[:] = self.cells[: len(into)]
