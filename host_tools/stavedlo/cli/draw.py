import click

from stavedlo.cli._saving import save
from stavedlo.station.plan.reader import read_layout
from stavedlo.workplace.relief.drawing import draw
from stavedlo.workplace.relief.svg import render


@click.command()
@click.argument("station")
@click.option("--output", metavar="FILE", help="Write to this file, not to standard output.")
def command(station: str, output: str | None) -> None:
    """Draw the relief as SVG."""
    layout = read_layout(station)
    picture = render(draw(layout), standalone=True).encode()
    if output is None:
        click.echo(picture, nl=False)
    else:
        save(output, picture, layout.file)
