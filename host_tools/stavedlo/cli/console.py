import sys
from contextlib import closing
from functools import partial

import click

from stavedlo.workplace.terminal import pipe
from stavedlo.workplace.terminal.line import Line
from stavedlo.workplace.terminal.screen import Screen
from stavedlo.workplace.terminal.session import Session

_HINT = "HELP lists the commands. Tab completes, Page Up scrolls, Ctrl-C leaves."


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
            screen = Screen(partial(Session, line.send, logs_bars=False), _HINT)
            line.start(screen.hear, screen.session.connect)
            screen.run()
        elif not pipe.run(line):
            raise click.ClickException("the board did not answer")
