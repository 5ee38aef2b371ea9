import re
import unicodedata

import click

from stavedlo.cli._saving import save_new
from stavedlo.station.files import shipped
from stavedlo.station.files.computer import command_line
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.files.text import read_text

_NAME = re.compile(r"\w[\w .-]{0,59}")


@click.command()
@click.argument("name")
def command(name: str) -> None:
    """Start a station of your own in this folder.

    It writes a small station, its pinmap for a Pico and a scenario, for you to change.
    """
    name = unicodedata.normalize("NFC", " ".join(name.removesuffix(".toml").split()))
    if not _NAME.fullmatch(name):
        fix = "Use up to 60 letters, digits, spaces, dots and hyphens"
        raise BadInput(Problem(name, 0, "this cannot be the name of a station and its files", fix))
    station, pinmap, scenario = f"{name}.toml", f"{name}-pico.toml", f"{name}.scenario"
    texts = {
        station: _template("stations/first.toml", r'^name = ".*"', f'name = "{name}"'),
        pinmap: read_text(shipped.ROOT / "pinmaps/first-pico.toml"),
        scenario: _template("stations/scenarios/first.scenario", r"^station \S+", f'station "{station}"'),
    }
    save_new(texts, "Choose another name")
    click.echo(f"Wrote {', '.join(texts)}. Next:")
    click.echo(f"  {command_line('stavedlo', 'test', scenario)}")
    click.echo(f"  {command_line('stavedlo', 'panel', station)}")
    click.echo(f"  {command_line('stavedlo', 'wiring', station, '--pinmap', pinmap)}")


def _template(file: str, line: str, replacement: str) -> str:
    return re.sub(line, replacement, read_text(shipped.ROOT / file), flags=re.MULTILINE)
