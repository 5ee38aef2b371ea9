import json

import click

from stavedlo.station.files.document import Keys
from stavedlo.station.plan.keys import StationKeys
from stavedlo.trackside.pinmap.keys import PinmapKeys
from stavedlo.workplace.simulated_line.reader import LineFileKeys

_MODELS: dict[str, type[Keys]] = {"station": StationKeys, "pinmap": PinmapKeys, "line": LineFileKeys}


@click.command()
@click.argument("kind", type=click.Choice(list(_MODELS), case_sensitive=False))
def command(kind: str) -> None:
    """Print the JSON Schema of a kind of file.

    With it, an editor can check and complete such files as you type.
    """
    click.echo(json.dumps(_MODELS[kind].model_json_schema(), indent=1))
