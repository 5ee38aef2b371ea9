from pathlib import Path

import click

from stavedlo.station.files.problems import BadInput, Problem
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
    if taken := [name for name in files if Path(name).is_symlink() or Path(name).exists() if not overwrite]:
        fix = "Import into an empty folder, or add --overwrite"
        raise BadInput(*(Problem(name, 0, "this file exists already", fix) for name in taken))
    for name, text in files.items():
        try:
            with open(name, "w" if overwrite else "x", encoding="utf-8") as output:
                output.write(text)
        except OSError as error:
            raise BadInput(Problem(name, 0, f"cannot write the file: {error.strerror}")) from error
    click.echo(result.report)
    click.echo(f"Wrote {', '.join(files)}.")
