import click

from stavedlo.build import build
from stavedlo.scenario.actions import ACTIONS
from stavedlo.sim import terminal
from stavedlo.sim.board import SimulatedBoard


@click.command()
@click.argument("station")
@click.option(
    "--speed",
    type=click.FloatRange(0, 1000),
    default=1.0,
    help="Simulated seconds in a second. With 0, time passes only in actions and in `wait`.",
)
def command(station: str, speed: float) -> None:
    """Run the interlocking, with its console on standard input and output."""
    board = SimulatedBoard(build(station))
    click.echo(f"Stavědlo {board.station.table.name}, simulated. HELP lists the commands.")
    click.echo(f"The track side takes: {', '.join(ACTIONS)}.")
    terminal.run(board, speed)
