from collections.abc import Sized

import click

from stavedlo.interlocking.build import build
from stavedlo.station.plan.reader import read_layout
from stavedlo.station.warnings import warnings_of
from stavedlo.trackside.pinmap.reader import read_pinmap


@click.command()
@click.argument("station")
@click.option("--pinmap", metavar="FILE", help="Also check this pinmap against the station.")
def command(station: str, pinmap: str | None) -> None:
    """Report every mistake in a station file.

    Each comes with its line, its cause and a likely fix. What is valid but probably not meant gets a
    warning, which leaves the exit status 0.
    """
    wired = None if pinmap is None else read_pinmap(pinmap, read_layout(station))
    built = wired.station if wired else build(station)
    table = built.table
    for warning in [*warnings_of(built.layout, table), *(wired.warnings if wired else [])]:
        click.echo(warning)
    counts = _counts(signal=table.signals, point=table.points, route=table.routes)
    click.echo(f"OK {table.name}: {counts}")
    if wired:
        click.echo(f"OK {wired.file}: {wired.board}, {_counts(chip=wired.chips, pin=wired.uses)}")
        for device, drawn_ma, allowed_ma in wired.loads:
            click.echo(f"  LEDs on {device}: at most {drawn_ma:g} mA of the {allowed_ma} mA allowed")
        for bus in wired.buses:
            sensors = _counts(sensor=bus.sensed, turnout=bus.machines, signal=bus.signals, output=bus.outputs)
            click.echo(f"   [{bus.name}]: {sensors}")
        for note in wired.notes:
            click.echo(f"NOTE {note}")


def _counts(**things: Sized) -> str:
    return ", ".join(f"{len(each)} {noun}{'s' * (len(each) != 1)}" for noun, each in things.items())
