import click

from stavedlo.interlocking.build import build
from stavedlo.workplace.panel.access import Address
from stavedlo.workplace.panel.remote import Remote
from stavedlo.workplace.panel.server import serve
from stavedlo.workplace.panel.simulation import Simulation


@click.command()
@click.argument("station")
@click.option("--port", metavar="PORT", help="The board's serial port. Without it, the board is simulated.")
@click.option(
    "--listen",
    metavar="HOST:PORT",
    help="Where to serve the page; by default 127.0.0.1:8080. Any address but loopback needs a token.",
)
@click.option("--open", "open_browser", is_flag=True, help="Open the page in the browser.")
def command(station: str, port: str | None, listen: str | None, open_browser: bool) -> None:
    """Work a station from a JOP panel in the browser.

    The terminal stays its console.
    """
    address = None if listen is None else Address.parse(listen)
    built = build(station)
    serve(Remote(built, port) if port else Simulation(built), address, open_browser)
