import asyncio
from pathlib import Path

import click

from stavedlo.interlocking.build import build
from stavedlo.sim.scenario.actions import ACTIONS
from stavedlo.workplace.panel.access import Address
from stavedlo.workplace.panel.remote import Remote
from stavedlo.workplace.panel.server import serve
from stavedlo.workplace.panel.simulation import Simulation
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
def command(station: str, port: str | None, listen: str | None, open_browser: bool, play: str | None) -> None:
    """Work a station from a JOP panel in the browser.

    The terminal stays its console.
    """
    address = None if listen is None else Address.parse(listen)
    if port and play:
        raise click.UsageError("A scenario plays on a simulated board, so --play cannot go with --port.")
    built = build(station)
    site = Remote(built, port) if port else Simulation(built)
    if play and isinstance(site, Simulation):
        asyncio.run(site.play(Path(play)))
    with on_screen(built, () if port else ACTIONS):
        serve(site, address, open_browser)
