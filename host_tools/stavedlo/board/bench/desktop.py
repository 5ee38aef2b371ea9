"""Measures a station's cycle in this Python."""

import gc
import time

from stavedlo.board.bench.samples import Sample, Traffic, cycle_figures, jitter_ms
from stavedlo.board.bench.workload import work
from stavedlo.interlocking.build import Station
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor, MemoryPort
from stavedlo.sim.trackside import Trackside
from stavedlo.trackside.runtime.clock import RealClock
from stavedlo_board.console import Console
from stavedlo_board.controller import Controller
from stavedlo_board.image import Image
from stavedlo_board.interfaces import Field
from stavedlo_board.loop import Loop

_REPEATS = 15
_JITTER_CYCLES = 20


class _TimedProcessor(LocalProcessor):
    def __init__(self, image: Image, field: Field) -> None:
        super().__init__(image, field)
        self.samples: list[Sample] = []
        self._traffic, self._served_s = Traffic(), 0.0
        serve = self.console.serve

        def note_and_serve(now_ms: int, deadline_ms: int) -> None:
            self._served_s = time.perf_counter()
            serve(now_ms, deadline_ms)

        self.console.serve = note_and_serve  # type: ignore[method-assign]

    def cycle(self, typed: bytes) -> bytes:
        start_s = time.perf_counter()
        printed = super().cycle(typed)
        whole_ms, vital_ms = 1000 * (time.perf_counter() - start_s), 1000 * (self._served_s - start_s)
        self.samples.append(Sample(vital_ms, whole_ms, self._traffic.is_there(typed, printed)))
        return printed


def _run(station: Station) -> tuple[list[Sample], int | None]:
    gc.collect()  # Or the run before would be cleared away in this one's time.
    board = SimulatedBoard(station, processor=_TimedProcessor)
    stop_cycles = work(board, lambda signal: board.signal(signal) == "stop")
    assert isinstance(board.processor, _TimedProcessor)
    return board.processor.samples[1:], stop_cycles  # The first scan is part of starting up.


def measure_desktop(station: Station) -> dict[str, float | None]:
    """The work is the same in every run, so a cycle's best time is its own; the rest is other programs'."""
    runs = [_run(station) for _ in range(_REPEATS)]
    cycles = zip(*(samples for samples, _ in runs), strict=True)
    best = [
        cycle[0]._replace(vital_ms=min(s.vital_ms for s in cycle), whole_ms=min(s.whole_ms for s in cycle))
        for cycle in cycles
    ]
    return {**cycle_figures(best), "input_to_stop_cycles": runs[0][1]}


class _NotingClock(RealClock):
    def __init__(self) -> None:
        self.wakes_ms: list[float] = []

    def sleep_ms(self, duration_ms: int) -> None:
        super().sleep_ms(duration_ms)
        self.wakes_ms.append(1000 * time.perf_counter())


def measure_jitter_ms(station: Station) -> float:
    """Runs the loop for two seconds of real time."""
    image, clock = station.open_image(), _NotingClock()
    controller = Controller(image, Trackside(station.table, image))
    loop = Loop(controller, Console(controller, MemoryPort(), clock, echo=False, colour=False), clock)
    while len(clock.wakes_ms) <= _JITTER_CYCLES:
        loop.cycle()
    return jitter_ms(clock.wakes_ms)
