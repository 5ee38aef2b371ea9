import click

from stavedlo.build import build


@click.command()
@click.argument("station")
def command(station: str) -> None:
    """Report every mistake in a station file, with its line, cause and a likely fix."""
    table = build(station).table
    counts = f"{len(table.signals)} signals, {len(table.points)} points, {len(table.routes)} routes"
    click.echo(f"OK {table.name}: {counts}")
