"""500 detectors, 100 points and 300 signals on one Z21: `python -m benchmarks.large_layout`.

They are worked against the stand-in on loopback: in simulated time, and then in real time by `stavedlo run`,
which needs a machine that has nothing else to do.
"""

import queue
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from statistics import median

from benchmarks.budgets import Row
from stavedlo.station.plan.reader import read_layout
from stavedlo.trackside.aspects import STOP
from stavedlo.trackside.pinmap.digital.bindings import TRACK_POWER, Address, Bus
from stavedlo.trackside.pinmap.reader import Pinmap, read_pinmap
from stavedlo.trackside.stand_ins.board import StandInBoard
from stavedlo.trackside.stand_ins.z21 import Z21Peer
from stavedlo_board.interfaces import CYCLE_MS

LOOPS = 50
ROUTES = range(1, LOOPS, 3)
"""The loops in which a signal is cleared and dropped."""
_SECTIONS = ("W", "X", "LK", "VA", "1K", "2K", "VB", "SK", "Y", "Z")
_SIGNALS = ("L", "S", "L1", "L2", "S1", "S2")
_BUSY = [f"{kind}_{loop}" for loop in range(0, LOOPS, 3) for kind in ("W", "X", "LK", "SK")]
"""Where trains come and go meanwhile."""
_CHANGES_A_SECOND = 50
_PATIENCE_S = 300


def _names(kinds: tuple[str, ...]) -> list[str]:
    return [f"{kind}_{loop}" for loop in range(LOOPS) for kind in kinds]


def station_text() -> str:
    """A single line with a passing loop after another."""
    tracks, points, before = [], [], "@West"
    for n in range(LOOPS):
        tracks += [f"{before} W_{n} X_{n} L_{n}> LK_{n} A_{n}"]
        tracks += [f"A_{n}{leg} <S{k}_{n} {k}K_{n} L{k}_{n}> B_{n}{leg}" for k, leg in ((1, "+"), (2, "-"))]
        points += [f'points.{point}_{n}.section = "V{point}_{n}"' for point in "AB"]
        before = f"B_{n} SK_{n} <S_{n} Y_{n} Z_{n}"
    tracks.append(f"{before} @East")
    return "\n".join(['name = "Long"', f"tracks = {tracks}", "timing.nuz = 0", *points])


def pinmap_text(port: int) -> str:
    """The R-BUS is full, and the rest is on LocoNet and CAN."""
    addresses = [f"{n // 8 + 1}.{n % 8 + 1}" for n in range(160)]
    addresses += [f"loconet {n + 1}" for n in range(170)] + [f"can {n // 8}.{n % 8 + 1}" for n in range(170)]
    lines = ['board = "computer"', "[z21]", 'host = "127.0.0.1"', f"port = {port}"]
    lines += ["aspects = { stop = 0, clear = 1, caution = 2, 40_caution = 6, shunt = 9 }"]
    lines += [f'sensors.{name} = "{at}"' for name, at in zip(_names(_SECTIONS), addresses, strict=True)]
    lines += [
        f"turnouts.{p} = {{ address = {n}, travel = 0.5 }}" for n, p in enumerate(_names(("A", "B")), 1)
    ]
    return "\n".join(lines + [f"signals.{name} = {n}" for n, name in enumerate(_names(_SIGNALS), 201)])


class _Layout:
    def __init__(self, station: Path, pinmap: Path, bus: Bus) -> None:
        self.bus = bus
        self.z21, self._random = Z21Peer(self.bus), Random(0)
        self.z21.sensors |= dict.fromkeys(self.bus.sensed - {TRACK_POWER}, 0)
        self._busy = list(map(self.detector, _BUSY))
        self._changed_at = 0.0
        pinmap.write_text(pinmap_text(self.z21.port), encoding="utf-8")
        command = [sys.executable, "-m", "stavedlo", "run", str(station), "--pinmap", str(pinmap)]
        command.append("--until-end-of-input")  # So it cannot outlive us.
        self.child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
        )
        self._printed: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._fault = ""
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        for line in self.child.stdout or ():
            if line.startswith("@bench "):
                self._printed.put(line)
            elif line.startswith("FAULT"):
                self._fault = line.strip()

    def detector(self, section: str) -> Address:
        return self.bus.inputs[f"{section}.clear"][0].address

    def serve_until(self, condition: Callable[[], object]) -> float:
        """Meanwhile trains come and go elsewhere. Returns the seconds that it took."""
        start = time.monotonic()
        while not condition():
            if (now := time.monotonic()) - start > _PATIENCE_S or self._fault or self.child.poll():
                raise SystemExit(self._fault or "The station does not do as it is told.")
            if now - self._changed_at >= 1 / _CHANGES_A_SECOND:
                self._changed_at, detector = now, self._random.choice(self._busy)
                self.z21.sense(detector, int(not self.z21.sensors[detector]))
            time.sleep(0.002)
            self.z21.serve()
        return time.monotonic() - start

    def pause(self) -> None:
        """So that what follows falls anywhere in a cycle."""
        end = time.monotonic() + self._random.uniform(0.1, 0.3)
        self.serve_until(lambda: time.monotonic() > end)

    def ask(self, command: str) -> str:
        print(f"@bench {command}", file=self.child.stdin, flush=True)
        reply = ""
        while not reply.endswith("@bench .\n"):
            self.serve_until(lambda: not self._printed.empty())
            reply += self._printed.get()
        return reply


def _time_to_stop(layout: _Layout, loop: int) -> float:
    ((signal, stop),) = layout.bus.signals[f"L_{loop}"][layout.bus.at_rest[f"L_{loop}"]]
    layout.serve_until(lambda: layout.ask(f"VC L_{loop} 2K_{loop}").startswith("@bench OK"))
    layout.serve_until(lambda: layout.z21.commands.get(signal, stop) != stop)
    layout.pause()
    layout.z21.sense(layout.detector(f"VA_{loop}"), 1)
    return layout.serve_until(lambda: layout.z21.commands[signal] == stop)


def _in_simulated_time(pinmap: Pinmap) -> Iterator[Row]:
    """Whatever else the machine is doing. The processor time includes the stand-in's."""
    board, random, cycles_s, delays = StandInBoard(pinmap), Random(0), [], []
    for loop in ROUTES:
        board.command(f"VC L_{loop} 2K_{loop}")
        for _ in range(20):
            for section in random.sample(_BUSY, _CHANGES_A_SECOND * CYCLE_MS // 1000):
                board.trackside.set(f"{section}.clear", random.random() < 0.5)
            start_s = time.thread_time()
            board.step()
            cycles_s.append(time.thread_time() - start_s)
        if board.signal(f"L_{loop}") != "proceed":
            raise SystemExit(f"Signal L_{loop} does not clear.")
        board.trackside.set(f"VA_{loop}.clear", False)
        before = board.cycles
        while board.decoders.aspects[f"L_{loop}"] != STOP and board.cycles - before < 100:
            board.step()
        delays.append(board.cycles - before)
    board.close()
    yield Row("Cycle, median processor time", median(cycles_s) * 1000, "ms")
    yield Row("Cycle, worst processor time", max(cycles_s) * 1000, "ms", CYCLE_MS)
    yield Row("From an occupation to Stop in the stand-in", max(delays), "cycles", 2)


def _in_real_time(layout: _Layout) -> Iterator[Row]:
    try:
        times_s = [_time_to_stop(layout, loop) for loop in ROUTES]
        longest_ms, late = map(int, re.findall(r"\d+", layout.ask("HEALTH").split("\n")[1])[:2])
    finally:
        layout.child.terminate()
        layout.child.wait()
    yield Row("Longest cycle in real time", longest_ms, "ms", CYCLE_MS)
    yield Row("Late cycles", late, "", 0)
    yield Row(f"From an occupation to Stop, worst of {len(times_s)}", max(times_s), "s", 0.3)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        station, pinmap = Path(folder, "long.toml"), Path(folder, "z21.toml")
        station.write_text(station_text(), encoding="utf-8")
        pinmap.write_text(pinmap_text(1), encoding="utf-8")
        wired = read_pinmap(pinmap, read_layout(station))
        yield from _in_simulated_time(wired)
        yield from _in_real_time(_Layout(station, pinmap, wired.buses[0]))


def main() -> None:
    print(
        f"{len(_names(_SECTIONS))} detectors, {2 * LOOPS} points and {len(_names(_SIGNALS))} signals on a Z21"
    )
    missed = 0
    for row in measure():
        print(row, flush=True)
        missed += row.is_missed
    raise SystemExit(f"Budgets missed: {missed}" if missed else 0)


if __name__ == "__main__":
    main()
