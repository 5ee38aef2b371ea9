import typing
from pathlib import Path

import click

from stavedlo.interlocking.build import build
from stavedlo.station.files import shipped
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.files.saving import save_text, text_if_any
from stavedlo.trackside.pinmap.keys import BoardName
from stavedlo.trackside.pinmap.proposal import propose
from stavedlo.trackside.pinmap.proposal.wants import Machine


@click.command()
@click.argument("station")
@click.option("--board", type=click.Choice(typing.get_args(BoardName), case_sensitive=False))
@click.option("--pinmap", metavar="FILE", help="Write this file. If it exists, add only what it lacks.")
@click.option(
    "--points",
    type=click.Choice(typing.get_args(Machine), case_sensitive=False),
    help="What moves the points. By default, what moves most of those in the file, or else a servo.",
)
@click.option("--no-contacts", is_flag=True, help="The points have no contacts that tell how they lie.")
def command(
    station: str, board: BoardName | None, pinmap: str | None, points: Machine | None, no_contacts: bool
) -> None:
    """Choose the pins for a station, and list the parts to buy.

    It prints a whole pinmap, with as many chips as it needs. Given an existing one, it moves no pin, so
    nothing has to be rewired.
    """
    built = build(station)
    file = None if pinmap is None else _file(pinmap)
    is_shipped = file is not None and shipped.fell_back(pinmap or "", file)
    before = None if file is None else text_if_any(file)
    existing = None if before is None else file
    if board is None and existing is None:
        raise click.UsageError("Say which board a new pinmap is for, such as --board pico.")
    proposal = propose(built, board, existing, machine=points, has_contacts=not no_contacts)

    lines = []
    if file is None or is_shipped:
        click.echo(proposal.text, nl=False)
    elif proposal.added or proposal.simulated or not existing:
        if not save_text(file, proposal.text, before):
            raise BadInput(Problem(str(file), 0, "it has just been changed by another program", "Try again"))
        added = ", ".join([*proposal.added, *proposal.simulated])
        lines.append(f"Added to {file}: {added}" if existing else f"Wrote {file}")
    else:
        lines.append(f"{file} lacks nothing, and is unchanged.")
    if proposal.simulated:
        lines.append(f"NOTE simulated, until you link or connect it: {', '.join(proposal.simulated)}")
    if proposal.parts:
        lines += ["Parts to buy:", *(f"  {part}" for part in proposal.parts)]
    for line in lines:
        click.echo(line, err=file is None or is_shipped)


def _file(given: str) -> Path:
    """As every other command finds it, or else a new one."""
    try:
        return shipped.find("pinmaps", given)
    except BadInput:
        return Path(given if given.lower().endswith(".toml") else f"{given}.toml")
