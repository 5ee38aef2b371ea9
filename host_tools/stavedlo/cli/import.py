from pathlib import Path

import click

from stavedlo.cli._saving import save_new
from stavedlo.station.hjop import import_folder

_REPORT = "hjop-report.txt"


@click.group()
def command() -> None:
    """Make station files from another program's configuration."""


@command.command()
@click.argument("folder")
@click.option("--overwrite", is_flag=True, help="Replace files of the same names.")
def hjop(folder: str, overwrite: bool) -> None:
    """Import the layout in hJOPserver's FOLDER.

    It writes a station file and a pinmap for each station into this folder, a line file where stations
    meet, and a report of what it guessed and of how the routes differ.
    """
    result = import_folder(Path(folder))
    files = result.files | {_REPORT: result.report}
    save_new(files, "Import into an empty folder, or add --overwrite", overwrite=overwrite)
    click.echo(result.report)
    click.echo(f"Wrote {', '.join(files)}.")
