"""Generated station files."""

import click

from campaigns.stations.large import large_station
from campaigns.stations.random_club import random_club_station
from campaigns.stations.random_keys import random_station
from stavedlo.interlocking.build import Station, build, build_layout
from stavedlo.station.files import shipped
from stavedlo.station.files.document import Document
from stavedlo.station.plan.layout import Layout
from stavedlo.station.plan.reader import layout_of

__all__ = ["large_station", "layout_from", "random_club_station", "random_station", "some_station"]


def layout_from(text: str) -> Layout:
    return layout_of(Document(text, "generated.toml"))


def some_station(seed: int) -> Station:
    """The random station of this seed, except that every fifth seed takes the shipped ones in turn."""
    names = shipped.names("stations")
    if seed % 5 == 4:
        return build(names[seed // 5 % len(names)])
    return build_layout(layout_from(random_station(seed)))


@click.group()
def command() -> None:
    """Print a generated station file."""


@command.command()
@click.argument("seed", type=int)
@click.option("--club", is_flag=True, help="Add one-way track, corrections and the like.")
def random(seed: int, club: bool) -> None:
    """The random station of this seed."""
    click.echo((random_club_station if club else random_station)(seed), nl=False)


@command.command()
@click.argument("times", type=click.IntRange(1), default=10)
def large(times: int) -> None:
    """A station TIMES the size of junction."""
    click.echo(large_station(times), nl=False)
