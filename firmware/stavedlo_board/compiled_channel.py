"""The channel at its fastest on CPython: the same program, turned into straight-line Python."""

from array import array
from binascii import crc32
from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter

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
from stavedlo_board.truth_tables import Formula, formula

_COMPLEMENT = bytes(value ^ 1 for value in range(256))
_REMEMBERED_MAX = 16


def _expression(shape: Formula, cells: "array[int]") -> str:
    if isinstance(shape, bool):
        return str(shape)
    if len(shape) == 2:
        return f"c{cells[shape[0]]}" if shape[1] else f"not c{cells[shape[0]]}"
    return f"({_expression(shape[1], cells)} {shape[0]} {_expression(shape[2], cells)})"


@lru_cache(maxsize=32)
def _compile(gates: bytes, word_type: str, first_gate: int) -> Callable[[bytes], bytes]:
    """A function from the cells before the gates to the gates' cells. Only numbers reach its source."""
    words = array(word_type, gates)
    lines = ["def scan(cells):", " " + "".join(f"c{cell}," for cell in range(first_gate)) + " = cells"]
    results = []
    for cell, at in enumerate(range(0, len(words), GATE_WORDS), first_gate):
        value = _expression(formula(words[at + GATE_INPUTS] & TABLE_MASK), words[at : at + GATE_INPUTS])
        lines.append(f" c{cell} = {value}")
        results.append(f"c{cell},")
    lines.append(f" return bytes(({''.join(results)}))")
    scope: dict[str, Callable[[bytes], bytes]] = {}
    exec("\n".join(lines), scope)
    return scope["scan"]


def _gatherer(cells: "array[int]") -> Callable[[bytes], bytes]:
    pick = itemgetter(*cells, 0, 0)  # With fewer than two items it would not give a tuple.
    return lambda source: bytes(pick(source))[:-2]


class CompiledChannel(Channel):
    """A scan is a pure function of the cells before the gates, so the last few results are remembered."""

    def __init__(self, image: Image, inversion: int) -> None:
        super().__init__(image, inversion)
        shape, program = self.shape, self.program
        self._scan = _compile(program[: shape.runs_at].tobytes(), shape.word_type, shape.first_gate)
        self._gather = _gatherer(program[shape.runs_at : shape.presets_at])
        self._remembered: dict[bytes, tuple[bytes, bytes, bytes, list[int]]] = {}
        self._next_states = bytes([inversion]) * shape.states
        self._running_timers: list[int] = []
        self._rest = array("i", self.times)
        self._none_done = bytes([inversion]) * shape.timers

    def evaluate(self, elapsed_ms: int, slow_flash: int, fast_flash: int) -> None:
        shape, cells, inversion = self.shape, self.cells, self.inversion
        cells[SLOW_FLASH], cells[FAST_FLASH] = slow_flash ^ inversion, fast_flash ^ inversion
        reading = self.reading
        cells[FIRST_INPUT : shape.first_command] = reading.translate(_COMPLEMENT) if inversion else reading
        cells[shape.first_timer : shape.first_gate] = self._none_done + self._next_states
        self._count_down(elapsed_ms)
        sources = bytes(cells[: shape.first_gate])
        result = self._remembered.get(sources) or self._work_out(sources)
        gates, self._next_states, outputs, self._running_timers = result
        cells[shape.first_gate : shape.cells] = gates
        self.outputs[: shape.outputs] = outputs

    def _count_down(self, elapsed_ms: int) -> None:
        before, times, mask = self.times, self._rest[:], self.inversion * TIME_MASK
        for timer in self._running_timers:
            time = before[timer] ^ mask
            time = max(1, time - elapsed_ms) if time else self._presets[timer] * PRESET_MS + 1
            times[timer] = time ^ mask
            if time == 1:
                self._done[timer] = 1 ^ self.inversion
        self.times = times

    def _work_out(self, sources: bytes) -> tuple[bytes, bytes, bytes, list[int]]:
        if len(self._remembered) >= _REMEMBERED_MAX:
            self._remembered.clear()
        gates = self._scan(sources)
        results = self._gather(sources + gates)
        timers, end = self.shape.timers, self.shape.timers + self.shape.states
        running = [timer for timer, runs in enumerate(results[:timers]) if runs != self.inversion]
        result = self._remembered[sources] = gates, results[timers:end], results[end:], running
        return result

    def disagreement(self, dual: Channel) -> str:
        if self.cells != dual.cells.translate(_COMPLEMENT):
            return "state"
        for timer in self._running_timers:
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
