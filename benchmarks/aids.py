"""What the route stack, train numbers and labels cost on an emulated Pico.

python -m benchmarks.aids STATION PINMAP RPI_PICO.uf2
"""

import sys
from itertools import pairwise
from pathlib import Path

from stavedlo.board.bench.pico import PicoProcessor, probed_files
from stavedlo.board.bench.wired_pico import WiredPico
from stavedlo.interlocking.build import build
from stavedlo.sim.board import SimulatedBoard
from stavedlo.trackside.pinmap.reader import read_pinmap


def main(station_name: str, pinmap_name: str, uf2: str) -> None:
    station = build(station_name)
    pinmap = read_pinmap(pinmap_name, station)
    pico = WiredPico(Path(uf2), probed_files(station, pinmap), pinmap)
    board = SimulatedBoard(station, processor=lambda image, field: PicoProcessor(pico, image, field))
    processor = board.processor
    assert isinstance(processor, PicoProcessor)
    route = next(r for r in station.table.routes if r.kind == "VC" and len(r.sections) > 2)
    way = [str(station.table.signals[route.start].before), *route.sections]

    def heap_after(*commands: str) -> int:
        for text in commands:
            reply = board.command(text)
            if reply.word != "OK":
                raise SystemExit(f"{text}: {reply.text}")
        board.command("ECHO OFF")  # Its work is followed by a collection.
        return processor.heap_used

    board.occupy(way[0])
    used = heap_after(f"VC {route.words}")
    for name, commands in {
        "the stack, with what all three share": ["VZ", f"VC {route.words}"],
        "train numbers": [f"VLAK {way[0]} 4711"],
        "labels": [f"VYL {way[0]} oprava koleje"],
    }.items():
        before, used = used, heap_after(*commands)
        print(f"{name}: {(used - before) / 1000:.1f} kB")
    board.wait(2.2)  # A label is saved once the pins have been quiet for two seconds.
    print(f"longest time between two cycles: {max(b - a for a, b in pairwise(processor.starts_ms)):.0f} ms")

    first_sample, first_quiet = len(processor.samples), len(processor.allocated)
    for behind, ahead in pairwise(way[:3]):
        board.occupy(ahead)
        board.vacate(behind)
    extra = [s.whole_ms - s.vital_ms for s in processor.samples[first_sample:] if not s.has_traffic]
    print(
        f"the console's share of a quiet cycle while a train moves: {min(extra):.1f} to {max(extra):.1f} ms"
    )
    print(f"most bytes allocated in one: {max(processor.allocated[first_quiet:])}")
    print(board.command("VLAK").text)


if __name__ == "__main__":
    main(*sys.argv[1:])
