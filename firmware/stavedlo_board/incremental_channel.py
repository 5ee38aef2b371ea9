"""The channel at its fastest on CPython. It runs the same program, but follows only what changes, which in
a cycle is a few cells in a thousand.

Each gate remembers its row: the one in its truth table that its inputs spell. A cell that flips moves every
gate that reads it to another row, and such a gate is due to flip only if its table differs there.
"""

from array import array
from binascii import crc32
from functools import cache, lru_cache
from heapq import heappop, heappush
from typing import NamedTuple

from stavedlo_board.channel import TIME_MASK, Channel
from stavedlo_board.image import (
    FAST_FLASH,
    FIRST_INPUT,
    GATE_INPUTS,
    GATE_WORDS,
    PRESET_MS,
    SLOW_FLASH,
    Image,
    Shape,
)
from stavedlo_board.interfaces import Fault

_COMPLEMENT = bytes(value ^ 1 for value in range(256))
_DIGIT = b"01" * 128
_DUE = 1 << GATE_INPUTS
"""Added to the row of a cell that has yet to flip."""

_Readers = tuple[int, bytes, "_Readers"] | None
"""A gate, its moves for the input in question, and the other gates. That is quicker to walk than a list."""
_Results = tuple[tuple[int, ...], tuple[int, ...]] | None
"""The states that take a cell's value in the next scan, and the places of what it drives at once."""


class _Network(NamedTuple):
    """A program, turned round. Each list has an entry for every cell."""

    readers: list[_Readers]
    results: list[_Results]
    first_rows: list[int]
    """All cells start false, so a gate that then gives true is due."""
    first_due: list[int]


@cache
def _moves(table: int, place: int) -> bytes:
    """By a gate's row, due or not: what that becomes when the input in this place flips."""
    bit, gives = 1 << place, [table >> row % _DUE & 1 for row in range(2 * _DUE)]
    return bytes(row ^ bit ^ _DUE * (gives[row] ^ gives[row ^ bit]) for row in range(2 * _DUE))


def _readers(gates: "array[int]", first_gate: int, cells: int) -> list[_Readers]:
    readers: list[_Readers] = [None] * cells
    # Cell 0 never flips.
    inputs = [at for at, word in enumerate(gates) if word and at % GATE_WORDS != GATE_INPUTS]
    # Made together, a cell's readers lie together in memory, which halves the time of a busy cycle.
    for at in sorted(inputs, key=gates.__getitem__):
        source, reader, place = gates[at], first_gate + at // GATE_WORDS, at % GATE_WORDS
        if source >= reader:
            raise Fault("the image is damaged: a gate reads a cell that is not yet worked out")
        readers[source] = (reader, _moves(gates[at - place + GATE_INPUTS], place), readers[source])
    return readers


def _results(words: "array[int]", shape: Shape) -> list[_Results]:
    results: list[_Results] = [None] * shape.cells
    for state, cell in enumerate(words[shape.next_at : shape.outputs_at], shape.first_state):
        states, places = results[cell] or ((), ())
        results[cell] = (*states, state), places
    driving = words[shape.runs_at : shape.next_at] + words[shape.outputs_at : shape.presets_at]
    for place, cell in enumerate(driving):
        states, places = results[cell] or ((), ())
        results[cell] = states, (*places, place)
    return results


@lru_cache(maxsize=32)
def _network(program: bytes, counts: tuple[int, ...], inversion: int) -> _Network:
    shape, row = Shape(*counts), inversion * (_DUE - 1)
    words = array(shape.word_type, program)
    gates = words[: shape.runs_at]
    rows = [0] * shape.first_gate
    rows += [row + _DUE * (table >> row & 1 ^ inversion) for table in gates[GATE_INPUTS::GATE_WORDS]]
    due = [cell for cell, row in enumerate(rows) if row >= _DUE]
    return _Network(_readers(gates, shape.first_gate, shape.cells), _results(words, shape), rows, due)


class IncrementalChannel(Channel):
    def __init__(self, image: Image, inversion: int) -> None:
        super().__init__(image, inversion)
        shape = self.shape
        counts = (shape.inputs, shape.commands, shape.timers, shape.states, shape.gates, shape.outputs)
        self._network = _network(self.program.tobytes(), counts, inversion)
        self._rows, self._due = list(self._network.first_rows), list(self._network.first_due)
        self._sources = self.cells[: shape.first_state]
        """The cells that are set from outside a scan, as the last one saw them."""
        self._driven = bytearray([inversion]) * (shape.timers + shape.outputs)
        """What runs each timer, and the outputs."""
        self._rest = array("i", self.times)
        self._none_done = bytes([inversion]) * shape.timers
        self._counted: list[int] = []

    def _load(self, image: Image) -> "array[int]":
        return image.program(self.inversion)

    def evaluate(self, elapsed_ms: int, slow_flash: int, fast_flash: int) -> None:
        shape, cells, inversion = self.shape, self.cells, self.inversion
        cells[SLOW_FLASH], cells[FAST_FLASH] = slow_flash ^ inversion, fast_flash ^ inversion
        reading = self.reading
        cells[FIRST_INPUT : shape.first_command] = reading.translate(_COMPLEMENT) if inversion else reading
        cells[shape.first_timer : shape.first_state] = self._none_done
        self._count_down(elapsed_ms)
        self.scan()
        self.outputs[: shape.outputs] = self._driven[shape.timers :]

    def _count_down(self, elapsed_ms: int) -> None:
        before, times, mask = self.times, self._rest[:], self.inversion * TIME_MASK
        counted, find, timers = [], self._driven.find, len(times)
        runs, timer = 1 ^ self.inversion, -1
        while (timer := find(runs, timer + 1, timers)) >= 0:
            time = before[timer] ^ mask
            time = time - elapsed_ms if time else self._presets[timer] * PRESET_MS + 1
            if time <= 1:
                time, self._done[timer] = 1, runs
            times[timer] = time ^ mask
            counted.append(timer)
        self.times, self._counted = times, counted

    def scan(self) -> None:
        self._take_sources()
        readers_of, results_of, _, _ = self._network
        cells, rows, driven, due = self.cells, self._rows, self._driven, sorted(self._due)
        following: list[int] = []
        # A gate reads only cells before its own, so in this order none flips twice.
        while due:
            cell = heappop(due)
            if (row := rows[cell]) >= _DUE:  # Unless a second input has undone that.
                rows[cell] = row - _DUE
                value = cells[cell] = 1 - cells[cell]
                readers = readers_of[cell]
                while readers is not None:
                    reader, moves, readers = readers
                    row = rows[reader] = moves[rows[reader]]
                    if row >= _DUE:
                        heappush(due, reader)
                if results := results_of[cell]:
                    following += results[0]
                    for place in results[1]:
                        driven[place] = value
        for state in following:
            rows[state] = _DUE
        self._due = following

    def _take_sources(self) -> None:
        """Puts those that have changed back as they were, and makes them due."""
        before = self._sources
        self._sources = sources = self.cells[: len(before)]
        if sources != before:
            changed = (int.from_bytes(sources) ^ int.from_bytes(before)).to_bytes(len(before))
            rows, due, cell = self._rows, self._due, -1
            while (cell := changed.find(1, cell + 1)) >= 0:
                rows[cell] = _DUE
                due.append(cell)
            self.cells[: len(before)] = before

    def disagreement(self, dual: Channel) -> str:
        assert isinstance(dual, IncrementalChannel)
        if self.cells != dual.cells.translate(_COMPLEMENT):
            return "state"
        if self._counted != dual._counted:
            return "timers"
        times, dual_times = self.times, dual.times
        for timer in self._counted:  # Every other one was put at rest in this very cycle.
            if times[timer] ^ dual_times[timer] != TIME_MASK:
                return "timers"
        return "" if self.outputs == dual.outputs.translate(_COMPLEMENT) else "outputs"

    def reconcile(self, dual: Channel, doubts: bytearray, patience: int) -> int:
        if self.reading == dual.reading and not any(doubts):
            return -1
        return super().reconcile(dual, doubts, patience)

    def _sum_up(self, start: int, total: int, end: int) -> int:
        return crc32(memoryview(self.program)[start:end], total)

    def copy_bits(self, into: bytearray) -> None:
        digits = self.cells[self.shape.cells - 1 :: -1].translate(_DIGIT)
        into[:] = int(digits, 2).to_bytes(len(into), "little")
