"""Measures every budget, and exits with status 1 if one is missed: `python -m benchmarks.budgets`.

The Pico's budgets need PICO_UF2 to name a MicroPython image, and then take several minutes.
"""

import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks import proof_times
from campaigns.stations import large_station
from stavedlo.board.bench.measure import LABELS, Figures, measure
from stavedlo.interlocking.build import build
from stavedlo.station.plan.reader import read_layout
from stavedlo.station.table.derive import derive_table
from stavedlo.station.table.model import Table


class Budget(NamedTuple):
    key: str
    bilina: float | None
    junction: float
    is_least: bool = False


STATIONS = ("bilina", "junction")
DESKTOP = (Budget("build_s", 1, 5), Budget("input_to_stop_cycles", 2, 2))
PICO = (
    Budget("cycle_ms_max", 8, 20),
    Budget("heap_free", None, 30_000, is_least=True),
    Budget("alloc_per_cycle", 0, 0),
    Budget("input_to_stop_cycles", 2, 2),
    Budget("scan_clocks_per_gate", None, 56),
)
SMALL_EDIT = {"signals": {"S1": {"lamp_proving": True}}}
BILINA_PROOF_S, ANY_PROOF_S = 5, 120
FIRST_RELEASE_PROOF_S = 75
"""Of junction, for a clone without the history to measure it."""


class Row(NamedTuple):
    label: str
    value: float | None
    unit: str
    limit: float | None = None
    is_least: bool = False

    @property
    def is_missed(self) -> bool:
        if self.limit is None or self.value is None:
            return self.limit is not None
        return self.value < self.limit if self.is_least else self.value > self.limit

    def __str__(self) -> str:
        figure = (
            f"  {self.label:<48}{'none' if self.value is None else round(self.value, 3):>9} {self.unit:<13}"
        )
        if self.limit is None:
            return figure.rstrip()
        return (
            f"{figure}{'≥' if self.is_least else '≤'} {self.limit:<8g} {'MISSED' if self.is_missed else 'ok'}"
        )


def _rows(figures: Figures, budgets: tuple[Budget, ...], station: str) -> Iterator[Row]:
    limits = {budget.key: (getattr(budget, station), budget.is_least) for budget in budgets}
    for key, value in figures.items():
        if not isinstance(value, str):
            label, unit = LABELS[key]
            yield Row(label, value, unit, *limits.get(key, (None, False)))


def _proof(name: str) -> Iterator[Row]:
    """In real time, as its parts run side by side."""
    limit: float | None = BILINA_PROOF_S
    if name == "junction":
        first_release = proof_times.of_the_first_release(name)
        yield Row("Proof in the first release, without trains", first_release, "s")
        limit = (first_release or FIRST_RELEASE_PROOF_S) / 3
    first_s, again_s = proof_times.before_and_after(name, SMALL_EDIT)
    yield Row("Proof", first_s, "s", limit)
    yield Row("Proof again, with lamp proving at one signal", again_s, "s")


def _entries(table: Table) -> dict[str, int]:
    """The sections, points and signals in each part of the table."""
    areas = [area for signal in table.signals.values() for area in (signal.train_area, signal.shunt_area)]
    ways = [part.legs for area in areas for part in area.parts]
    ways += [previous.legs for area in areas for previous in area.previous]
    lists = [(r.steps, r.legs, r.flank, r.hazards, r.flank_signals) for r in table.routes]
    return {
        "routes": sum(len(entries) for route in lists for entries in route),
        "approach areas": sum(1 + len(legs) for legs in ways),
        "reversals": sum(len(reversal.gap) + len(reversal.steps) for reversal in table.reversals),
    }


def _sizes(station: str | Path) -> dict[str, float]:
    start_s = time.process_time()
    built = build(station)
    build_s = time.process_time() - start_s
    return {"build_s": build_s, "image_bytes": len(built.image), "gates": built.open_image().shape.gates}


def _growth() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "large.toml")
        file.write_text(large_station(10), encoding="utf-8")
        one, ten = (_entries(derive_table(read_layout(station))) for station in ("junction", file))
        small, large = _sizes("junction"), _sizes(file)
        table = round(sum(ten.values()) / sum(one.values()), 3)
        proof_s = proof_times.of("junction")
        large_proof_s = proof_s and proof_times.of(file, 2 * table * proof_s)
    for part in one:
        yield Row(f"Entries in the table's {part}", ten[part] / one[part], "times")
    yield Row("Entries in the whole table", table, "times")
    for key in small:
        yield Row(LABELS[key][0], large[key] / small[key], "times")
    yield Row("Proof of one", proof_s, "s")
    yield Row("Proof of ten", large_proof_s, "s")
    yield Row("Proof", proof_s and large_proof_s and large_proof_s / proof_s, "times", table)


def _report() -> Iterator[str | Row]:
    uf2 = os.environ.get("PICO_UF2")
    for name in STATIONS:
        figures = measure(name, None)
        yield f"{name} on {figures['platform']}"
        yield from _rows(figures, DESKTOP, name)
        yield from _proof(name)
    yield "A storage yard in a return loop"
    yield Row("Proof", proof_times.of(Path(__file__).with_name("storage-yard.toml")), "s", ANY_PROOF_S)
    yield "Ten junctions in a row, against one"
    yield from _growth()
    if not uf2:
        yield "The Pico was not measured: set PICO_UF2 to a MicroPython image for it."
        return
    for name in STATIONS:
        figures = measure(name, Path(uf2))
        yield f"{name} with {figures['pinmap']} on {figures['platform']}"
        yield from _rows(figures, PICO, name)


def main() -> None:
    missed = 0
    for row in _report():
        print(row, flush=True)
        missed += isinstance(row, Row) and row.is_missed
    raise SystemExit(f"Budgets missed: {missed}" if missed else 0)


if __name__ == "__main__":
    main()
