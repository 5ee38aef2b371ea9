from pathlib import Path

import click

from stavedlo.files.problems import BadInput, Problem
from stavedlo.relief.drawing import draw
from stavedlo.relief.svg import render
from stavedlo.station.reader import read_layout


@click.command()
@click.argument("station")
@click.option("--output", metavar="FILE", help="Write to this file, not to standard output.")
def command(station: str, output: str | None) -> None:
    """Draw the relief as SVG."""
    layout = read_layout(station)
    picture = render(draw(layout), standalone=True).encode()
    if output is None:
        click.echo(picture, nl=False)
        return
    try:
        if Path(output).exists() and Path(output).samefile(layout.file):
            raise BadInput(
                Problem(output, 0, "this is the station file itself", "Choose a name ending in .svg")
            )
        Path(output).write_bytes(picture)
    except OSError as error:
        raise BadInput(Problem(output[:200], 0, f"cannot be written: {error.strerror}")) from error
