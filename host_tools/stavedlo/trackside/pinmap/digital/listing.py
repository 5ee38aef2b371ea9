"""What is at each address of a bus."""

import re
from collections import defaultdict
from collections.abc import Iterator

from rich import box
from rich.table import Table as Grid
from rich.text import Text

from stavedlo.trackside.pinmap.digital.bindings import Address, Bus


def _uses(bus: Bus) -> Iterator[tuple[Address, str]]:
    for name, settings in [*bus.inputs.items(), ("track power", bus.power)]:
        yield from ((address, f"{name} while {'on' if value else 'off'}") for address, value in settings)
    for name, (_, on) in bus.outputs.items():
        yield on.address, name
    for machine in bus.machines:
        name = "/".join(machine.points)
        yield from ((each.address, f"throws {name} to {end}") for end, each in machine.throws.items())
        yield from ((each.address, f"detects {name} in {end}") for end, each in machine.proofs.items())
    for name, table in bus.signals.items():
        for address in {each.address for settings in table.values() for each in settings}:
            yield address, f"signal {name}"


def _in_order(address: Address) -> list[object]:
    return [int(part) if at % 2 else part for at, part in enumerate(re.split("([0-9]+)", str(address)))]


def as_grid(bus: Bus) -> Grid:
    uses: dict[Address, list[str]] = defaultdict(list)
    for address, use in _uses(bus):
        uses[address].append(use)
    grid = Grid(title=Text(f"[{bus.name}]"), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("Address", "Use"):
        grid.add_column(heading, overflow="fold")
    for address in sorted(uses, key=_in_order):
        grid.add_row(Text(str(address)), Text("; ".join(uses[address])))
    return grid
