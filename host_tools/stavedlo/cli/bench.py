import json
from pathlib import Path

import click

from stavedlo.board.bench.measure import LABELS, measure


@click.command()
@click.argument("station")
@click.option(
    "--uf2",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="MicroPython for a Pico. With it, measure on an emulated RP2040, which takes a few minutes.",
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(station: str, uf2: Path | None, as_json: bool) -> None:
    """Measure a station's cycle.

    Meanwhile routes are set, points move and times count down.
    """
    figures = measure(station, uf2)
    if as_json:
        click.echo(json.dumps(figures))
        return
    for key, value in figures.items():
        label, unit = LABELS[key]
        click.echo(f"{label:<44} {'not measured' if value is None else f'{value} {unit}'.rstrip()}")
