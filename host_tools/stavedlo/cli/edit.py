import click

from stavedlo.workplace.editor.server import serve
from stavedlo.workplace.editor.station_file import StationFile
from stavedlo.workplace.panel.access import Address


@click.command()
@click.argument("station")
@click.option(
    "--listen",
    metavar="HOST:PORT",
    help="Where to serve the page; by default 127.0.0.1:8079. Any address but loopback needs a token.",
)
@click.option("--open", "open_browser", is_flag=True, help="Open the page in the browser.")
def command(station: str, listen: str | None, open_browser: bool) -> None:
    """Draw a station in the browser.

    STATION is its file. If there is none yet, you start from a template. The name of a shipped station
    starts a copy of that in this folder.
    """
    address = None if listen is None else Address.parse(listen)
    serve(StationFile(station), address, click.echo, open_browser)
