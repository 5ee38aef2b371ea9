import json
import shutil

import click
from rich.console import Console

from stavedlo.station.plan.reader import read_layout
from stavedlo.station.table import report
from stavedlo.station.table.derive import derive_table


@click.command()
@click.argument("station")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, for other programs.")
def command(station: str, as_json: bool) -> None:
    """Print the interlocking table."""
    table = derive_table(read_layout(station))
    if as_json:
        click.echo(json.dumps(report.as_json(table), indent=1))
    else:
        Console(width=shutil.get_terminal_size((200, 24)).columns).print(report.as_grid(table))
