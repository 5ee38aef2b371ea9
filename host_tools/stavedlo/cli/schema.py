import json

import click

from stavedlo.station.keys import StationKeys


@click.command()
@click.argument("kind", type=click.Choice(["station"], case_sensitive=False))
def command(kind: str) -> None:
    """Print the JSON Schema of station files or pinmaps, for an editor to check and complete them."""
    click.echo(json.dumps({"station": StationKeys}[kind].model_json_schema(), indent=1))
