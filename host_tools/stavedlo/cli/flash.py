import sys

import click
from rich.progress import Progress

from stavedlo.board.flash import fit
from stavedlo.board.flash.bundle import MAIN, PICO_ARCHITECTURE, station_files
from stavedlo.board.flash.install import SET_ASIDE, ForeignMain, install
from stavedlo.board.flash.repl import BoardFailed, patience_s, stopped_board
from stavedlo.board.flash.start import see_it_start, wait_for_port
from stavedlo.interlocking.build import Station, build
from stavedlo.proof.report import Undecided, require_proof, time_limit_option
from stavedlo.protocol.ports import find_port
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.trackside.pinmap.reader import Pinmap, read_pinmap


@click.command()
@click.argument("station_name", metavar="STATION")
@click.option("--pinmap", "pinmap_name", required=True, metavar="FILE", help="The wiring, or a shipped name.")
@click.option("--port", metavar="PORT", help="Needed only if several Picos are plugged in.")
@click.option(
    "--without-proof",
    is_flag=True,
    help="Install it even if the proof ends in UNKNOWN; never after FAILED. HEALTH then says so.",
)
@time_limit_option
def command(
    station_name: str, pinmap_name: str, port: str | None, without_proof: bool, time_limit: float
) -> None:
    """Prove a station and install it on a Pico.

    It then runs there from power-up.
    """
    station = build(station_name)
    pinmap = read_pinmap(pinmap_name, station)
    if pinmap.board not in fit.NEW_BOARDS:
        fix = 'Write board = "pico" or "pico2", or use: stavedlo run --pinmap'
        raise BadInput(Problem(pinmap.file, 0, f"this pinmap is for a {pinmap.board}, not for a Pico", fix))
    # All that can be refused without the board comes first, so that its old station runs on undisturbed.
    needs = fit.needs_of(station, pinmap, station_files(station, pinmap, PICO_ARCHITECTURE))
    fit.require(needs, fit.NEW_BOARDS[pinmap.board], station)
    found = find_port(port)
    is_proved = _prove(station, time_limit, may_stay_unknown=without_proof)
    try:
        _install(found, station, pinmap, is_proved=is_proved, may_rename_main=False)
    except ForeignMain:
        question = f"The board has a {MAIN} of your own. Keep it as {SET_ASIDE}, where it no longer starts?"
        if not (sys.stdin.isatty() and click.confirm(question)):
            raise
        _install(wait_for_port(port), station, pinmap, is_proved=is_proved, may_rename_main=True)
    click.echo("Copied and verified. Restarting the board.")
    try:
        see_it_start(lambda: find_port(port), station.open_image().identity, patience_s(found))
    except BoardFailed as error:
        raise click.ClickException(f"{station.table.name} is installed, but does not run: {error}") from error
    runs = "runs" if is_proved else "runs, unproved"
    click.echo(f"OK {station.table.name} {runs}. Open its console with: stavedlo console")


def _prove(station: Station, time_limit_s: float, *, may_stay_unknown: bool) -> bool:
    """The proof is always tried: only that can tell UNKNOWN from FAILED."""
    try:
        require_proof(station, time_limit_s)
    except Undecided:
        if not may_stay_unknown:
            click.echo("Nothing was installed. To run it unproved, at your own risk, add --without-proof.")
            raise
        return False
    return True


def _install(port: str, station: Station, pinmap: Pinmap, *, is_proved: bool, may_rename_main: bool) -> None:
    try:
        with stopped_board(port) as repl, Progress(transient=True) as bar:
            task = bar.add_task("Copying", total=None)

            def show(done: int, total: int) -> None:
                bar.update(task, completed=done, total=total)

            install(repl, station, pinmap, show, is_proved=is_proved, may_rename_main=may_rename_main)
    except BoardFailed as error:
        left = "It holds one whole station or none, never a mixture. Run this command again"
        raise click.ClickException(f"{port}: {error}. {left}.") from error
