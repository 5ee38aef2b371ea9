import os

import click

from stavedlo.build import Station, build
from stavedlo.cli import FAILED
from stavedlo.files import shipped
from stavedlo.live import runtime, service
from stavedlo.live.consoles import open_console
from stavedlo.pinmap.reader import read_pinmap
from stavedlo.scenario.actions import ACTIONS
from stavedlo.sim import terminal
from stavedlo.sim.board import SimulatedBoard


@click.command()
@click.argument("station")
@click.option("--pinmap", metavar="FILE", help="Work the real track side from this computer, such as a Pi.")
@click.option(
    "--console",
    metavar="PATH",
    help="With --pinmap: a serial device, or a local socket to make, for the console.",
)
@click.option(
    "--systemd", is_flag=True, help="With --pinmap: do not run, but print a systemd unit that does."
)
@click.option(
    "--speed",
    type=click.FloatRange(0, 1000),
    help="Simulated seconds in a second; 1 by default. With 0, time passes only in actions and in `wait`.",
)
def command(
    station: str, pinmap: str | None, console: str | None, systemd: bool, speed: float | None
) -> None:
    """Run the interlocking, with its console on standard input and output."""
    if pinmap is None and (console or systemd):
        raise click.UsageError("--console and --systemd need --pinmap")
    if pinmap is not None and speed is not None:
        raise click.UsageError("with --pinmap the station runs in real time, so leave out --speed")
    built = build(station)
    if pinmap is None:
        _simulate(built, 1 if speed is None else speed)
        return
    wired = read_pinmap(pinmap, built)
    if systemd:
        files = [os.path.abspath(shipped.find("stations", station)), "--pinmap", os.path.abspath(wired.file)]
        place = os.path.abspath(console or service.SOCKET)
        click.echo(service.unit(["run", *files, "--console", place]), nl=False)
    elif fault := runtime.run(built, wired, open_console(console)):
        click.echo(f"It ended in the safe state: {fault}", err=True)
        raise SystemExit(FAILED)


def _simulate(station: Station, speed: float) -> None:
    board = SimulatedBoard(station)
    click.echo(f"Stavědlo {board.station.table.name}, simulated. HELP lists the commands.")
    click.echo(f"The track side takes: {', '.join(ACTIONS)}.")
    terminal.run(board, speed)
