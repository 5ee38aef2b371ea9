import click
from rich.console import Console

from stavedlo.cli._saving import save
from stavedlo.interlocking.build import build
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.trackside.pinmap import listing, picture
from stavedlo.trackside.pinmap.digital import listing as bus_listing
from stavedlo.trackside.pinmap.reader import read_pinmap


@click.command()
@click.argument("station")
@click.option("--pinmap", metavar="FILE", required=True, help="A file, or the name of a shipped pinmap.")
@click.option("--svg", metavar="FILE", help="Also save a picture, which any browser opens and prints.")
def command(station: str, pinmap: str, svg: str | None) -> None:
    """List what goes to each leg of a board or chip, or bus address."""
    if svg is not None and not svg.lower().endswith(".svg"):
        raise BadInput(Problem(svg[:200], 0, "the picture's name must end in .svg"))
    built = build(station)
    wired = read_pinmap(pinmap, built)
    sheets = listing.sheets(wired)
    if svg is not None:
        save(svg, picture.render(f"Wiring of {built.table.name}", sheets).encode())
    for sheet in sheets:
        Console().print(listing.as_grid(sheet))
    for bus in wired.buses:
        Console().print(bus_listing.as_grid(bus))
    if wired.keys.simulated:
        click.echo(f"Simulated: {', '.join(wired.keys.simulated)}")
    for warning in wired.warnings:
        click.echo(warning)
    for note in wired.notes:
        click.echo(f"NOTE {note}")
