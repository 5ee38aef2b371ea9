import asyncio
import os
from contextlib import closing
from functools import partial
from pathlib import Path

import click

from stavedlo.interlocking.build import Station, build
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.scenario.actions import ACTIONS
from stavedlo.sim.trains.line_up import starting_places
from stavedlo.sim.trains.traffic import TRAINS_MAX
from stavedlo.station.plan.reader import read_layout
from stavedlo.trackside.pinmap.reader import Pinmap, read_pinmap
from stavedlo.trackside.stand_ins.board import StandInBoard
from stavedlo.workplace.panel.access import Address
from stavedlo.workplace.panel.layout import Ended, WorkedLayout
from stavedlo.workplace.panel.remote import Remote
from stavedlo.workplace.panel.server import serve
from stavedlo.workplace.panel.simulation import Simulation
from stavedlo.workplace.panel.site import Site
from stavedlo.workplace.terminal.local import on_screen


@click.command()
@click.argument("station")
@click.option("--port", metavar="PORT", help="The board's serial port. Without it, the board is simulated.")
@click.option(
    "--listen",
    metavar="HOST:PORT",
    help="Where to serve the page; by default 127.0.0.1:8080. Any address but loopback needs a token.",
)
@click.option("--open", "open_browser", is_flag=True, help="Open the page in the browser.")
@click.option("--play", metavar="FILE", help="Step through this scenario, such as a counterexample of prove.")
@click.option(
    "--trains",
    type=click.IntRange(0, TRAINS_MAX),
    default=0,
    metavar="N",
    help="Start with so many simulated trains on the block.",
)
@click.option(
    "--pinmap", metavar="FILE", help="Also work the real track side from this computer, as run does."
)
@click.option(
    "--stand-in", is_flag=True, help="With --pinmap: simulate the layout at the far end of its buses."
)
@click.option("--mqtt", metavar="HOST:PORT", help="With --pinmap: the broker, as for run.")
def command(
    station: str,
    port: str | None,
    listen: str | None,
    open_browser: bool,
    play: str | None,
    trains: int,
    pinmap: str | None,
    stand_in: bool,
    mqtt: str | None,
) -> None:
    """Work a station from a JOP panel in the browser.

    The terminal stays its console.
    """
    address = None if listen is None else Address.parse(listen)
    if play and (port or pinmap):
        raise click.UsageError(
            "A scenario plays on a simulated board, so --play cannot go with --port or --pinmap."
        )
    if port and pinmap:
        raise click.UsageError("A board on a port has its own pinmap, so leave out --pinmap.")
    if (pinmap is None and (stand_in or mqtt)) or (stand_in and mqtt):
        raise click.UsageError("--stand-in and --mqtt each need --pinmap, and cannot go together.")
    if trains and (port or pinmap) and not stand_in:
        raise click.UsageError("Simulated trains need a simulated board, so leave out --port and --pinmap.")
    wired = None if pinmap is None else read_pinmap(pinmap, read_layout(station))
    built = wired.station if wired else build(station)
    if trains > (room := len(starting_places(built.layout))):
        raise click.UsageError(f"A train starts in a block of its own, and {built.layout.name} has {room}.")
    if wired is None:
        site = Remote(built, port) if port else Simulation(built, trains=trains)
        if play and isinstance(site, Simulation):
            asyncio.run(site.play(Path(play)))
        _serve(site, address, open_browser)
        return
    if stand_in:
        _serve(Simulation(wired.station, partial(_board, wired), trains=trains), address, open_browser)
    else:
        arguments = [
            os.path.abspath(built.layout.file),
            f"--pinmap={wired.file}",
            *[f"--mqtt={mqtt}"] * bool(mqtt),
        ]
        _work(wired.station, arguments, address, open_browser)


def _serve(site: Site, address: Address | None, open_browser: bool) -> None:
    with on_screen(site.picture.station, ACTIONS if isinstance(site, Simulation) else ()):
        serve(site, address, open_browser)


def _board(pinmap: Pinmap, station: Station) -> SimulatedBoard:
    """A lesson brings a station of its own."""
    return StandInBoard(pinmap) if station is pinmap.station else SimulatedBoard(station)


def _work(station: Station, arguments: list[str], address: Address | None, open_browser: bool) -> None:
    try:
        layout = WorkedLayout(station, arguments)
        with closing(layout.process):
            _serve(layout, address, open_browser)
    except* Ended as ended:
        status, last_words = ended.exceptions[0].args
        click.echo(last_words, err=True, nl=False)
    else:
        status = layout.process.status
    raise SystemExit(status)
