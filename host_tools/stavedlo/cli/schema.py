import json

import click

from stavedlo.pinmap.keys import PinmapKeys
from stavedlo.station.keys import StationKeys


@click.command()
@click.argument("kind", type=click.Choice(["station", "pinmap"], case_sensitive=False))
def command(kind: str) -> None:
    """Print the JSON Schema of station files or pinmaps, for an editor to check and complete them."""
    click.echo(json.dumps((StationKeys if kind == "station" else PinmapKeys).model_json_schema(), indent=1))
