import click

from stavedlo.build import build
from stavedlo.pinmap.reader import read_pinmap


@click.command()
@click.argument("station")
@click.option("--pinmap", metavar="FILE", help="Also check this pinmap against the station.")
def command(station: str, pinmap: str | None) -> None:
    """Report every mistake in a station file, with its line, cause and a likely fix."""
    built = build(station)
    wired = None if pinmap is None else read_pinmap(pinmap, built)
    table = built.table
    counts = f"{len(table.signals)} signals, {len(table.points)} points, {len(table.routes)} routes"
    click.echo(f"OK {table.name}: {counts}")
    if wired:
        click.echo(f"OK {wired.file}: {wired.board}, {len(wired.chips)} chips, {len(wired.uses)} pins")
        for note in wired.notes:
            click.echo(f"NOTE {note}")
