import sys
from contextlib import closing

import click

from stavedlo.workplace.terminal import pipe
from stavedlo.workplace.terminal.line import Line
from stavedlo.workplace.terminal.screen import Screen


@click.command()
@click.option(
    "--port",
    metavar="PORT",
    help="A serial port, socket://HOST:PORT, or a Pi's local socket. By default the Pico that is plugged in.",
)
def command(port: str | None) -> None:
    """Open a board's console. Leaving it does not stop the station."""
    with closing(Line(port)) as line:
        if sys.stdin.isatty() and sys.stdout.isatty():
            Screen(line).run()
        elif not pipe.run(line):
            raise click.ClickException("the board did not answer")
