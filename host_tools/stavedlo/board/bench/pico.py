"""Measures a station on an emulated RP2040 at 125 MHz, in emulated time."""

import re
import struct
from pathlib import Path

from stavedlo.board.bench.samples import Sample, Traffic, cycle_figures, jitter_ms
from stavedlo.board.bench.wired_pico import WiredPico
from stavedlo.board.bench.workload import work
from stavedlo.board.flash import bundle
from stavedlo.board.flash.fit import NEW_BOARDS
from stavedlo.interlocking.build import Station
from stavedlo.sim.board import SimulatedBoard
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.trackside.pinmap.reader import Pinmap
from stavedlo_board.image import GATE_INPUTS, GATE_WORDS, Image
from stavedlo_board.interfaces import Field

_RAM_START = 0x20000000
_RECORD = struct.Struct("<5i")
_BOOT_S_MAX = 10
_PLAIN_GATES_MAX = 300
_STOP_LAMPS = {"red", "blue"}

_MAIN = f"""\
import sys
sys.path.insert(0, "{bundle.STATION}")
from stavedlo_board.pico.probe import run
loop = run("{bundle.STATION}")
exec(open("scans.py").read())
"""
# Compiled only after the heap has been measured. The plain scan runs on the image's own form of the gates.
_SCANS = f"""
import array, time

def plain(cells, code, out, end):
    at = 0
    while out < end:
        row = cells[code[at]] | cells[code[at + 1]] << 1 | cells[code[at + 2]] << 2 | cells[code[at + 3]] << 3
        cells[out] = code[at + 4] >> row & 1
        at += 5
        out += 1

def timed(gates, function, *arguments):
    start = time.ticks_us()
    function(*arguments)
    print("SCAN", time.ticks_diff(time.ticks_us(), start) / gates, "us")

channel = loop.controller.a
timed(channel.shape.gates, channel.scan)
gates, first = min(channel.shape.gates, {_PLAIN_GATES_MAX}), channel.shape.first_gate
code = array.array("H", range(5 * gates))
loop.controller.image.read_program(0, 0, code)
timed(gates, plain, channel.cells, code, first, first + gates)
"""


class PicoProcessor:
    """The simulated track side works the contacts, and sees the outputs that the channels agreed on."""

    def __init__(self, pico: WiredPico, image: Image, field: Field) -> None:
        self.samples: list[Sample] = []
        self.starts_ms: list[float] = []
        self.allocated: list[int] = []
        """By each cycle without console traffic."""
        self._pico, self._shape, self._field = pico, image.shape, field
        self._names: list[str] = image.catalogue["inputs"]
        self._traffic, self._heap_used = Traffic(), 0
        self._show_inputs()
        addresses = _wait_for(pico, rb"PROBE (\d+) (\d+) (\d+)\s", _BOOT_S_MAX)
        self._record_at, self._outputs_at, self._cells_at = (int(at) - _RAM_START for at in addresses)

    def _show_inputs(self) -> None:
        inputs = bytearray(self._shape.inputs)
        self._field.read(inputs)
        self._pico.show(dict(zip(self._names, inputs, strict=True)))

    @property
    def heap_used(self) -> int:
        """At the end of the last cycle, garbage included."""
        return self._heap_used

    def _record(self) -> tuple[int, ...]:
        return _RECORD.unpack_from(self._pico.chip.sram, self._record_at)

    def cycle(self, typed: bytes) -> bytes:
        pico = self._pico
        self._show_inputs()
        pico.typed += typed
        pico.run_until(lambda: self._record()[0] > len(self.samples), 1)
        _, start_us, vital_us, whole_us, heap_used = self._record()
        end = pico.printed.rfind(b"\n") + 1
        printed, pico.printed[:end] = bytes(pico.printed[:end]), b""
        if b"FAULT " in printed:
            raise TimeoutError(printed.decode(errors="replace"))
        has_traffic = self._traffic.is_there(typed, printed + pico.printed)
        if self.samples and not has_traffic:
            self.allocated.append(abs(heap_used - self._heap_used))
        self._heap_used = heap_used
        self.samples.append(Sample(vital_us / 1000, whole_us / 1000, has_traffic))
        self.starts_ms.append(start_us / 1000)
        self._field.write(bytearray(pico.chip.sram[self._outputs_at :][: self._shape.outputs]), 0)
        return printed

    def cells(self) -> bytes:
        return bytes(self._pico.chip.sram[self._cells_at :][: self._shape.cells])


def _wait_for(pico: WiredPico, pattern: bytes, limit_s: float) -> tuple[bytes, ...]:
    pico.run_until(lambda: re.search(pattern, pico.printed) or b">>> " in pico.printed, limit_s)
    if found := re.search(pattern, pico.printed):
        return found.groups()
    raise TimeoutError(pico.printed.decode(errors="replace"))


def probed_files(station: Station, pinmap: Pinmap) -> dict[str, bytes]:
    files = bundle.station_files(station, pinmap, bundle.PICO_ARCHITECTURE)
    files["stavedlo_board/pico/probe.mpy"] = bundle.compiled(bundle.PROBE, bundle.PICO_ARCHITECTURE)
    installed = {f"{bundle.STATION}/{name}": content for name, content in files.items()}
    return installed | {bundle.MAIN: _MAIN.encode(), "scans.py": _SCANS.encode()}


def measure_pico(station: Station, pinmap: Pinmap, uf2: Path) -> dict[str, float | None]:
    """Raises BadInput if the station does not run with that MicroPython."""
    pico = WiredPico(uf2, probed_files(station, pinmap), pinmap)
    try:
        return _measure(station, pico)
    except TimeoutError as error:
        said = " ".join(str(error).split())[-300:] or "nothing"
        fix = "It must be MicroPython for a plain Pico (RPI_PICO)"
        raise BadInput(
            Problem(str(uf2), 0, f"the station did not run; the board said: {said}", fix)
        ) from error


def _measure(station: Station, pico: WiredPico) -> dict[str, float | None]:
    board = SimulatedBoard(station, processor=lambda image, field: PicoProcessor(pico, image, field))
    processor = board.processor
    assert isinstance(processor, PicoProcessor)

    def shows_stop(signal: str) -> bool:
        return board.signal(signal) == "stop" and pico.lit(signal) <= _STOP_LAMPS

    stop_cycles = work(board, shows_stop)
    pico.typed += b"\x03"
    heap, scan_us, plain_us = map(float, _wait_for(pico, rb"HEAP (\d+)\s+SCAN (\S+) us\s+SCAN (\S+) us", 2))
    return {
        **cycle_figures(processor.samples),
        "jitter_ms": jitter_ms(processor.starts_ms),
        "heap_free": int(heap),
        "alloc_per_cycle": max(processor.allocated),
        "input_to_stop_cycles": stop_cycles,
        "scan_clocks_per_gate": scan_us * NEW_BOARDS["pico"].megahertz,
        "scan_us_per_word": scan_us / GATE_WORDS,
        "scan_us_per_literal": scan_us / GATE_INPUTS,
        "plain_scan_us_per_word": plain_us / GATE_WORDS,
        "plain_scan_us_per_literal": plain_us / GATE_INPUTS,
    }
