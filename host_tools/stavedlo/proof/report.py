"""Proves a station for someone who is watching, and remembers a success."""

from pathlib import Path

import click
from rich.console import Console
from rich.progress import Progress

from stavedlo.interlocking.build import Station
from stavedlo.proof.counterexample import Finding
from stavedlo.proof.prover import Verdict, prove
from stavedlo.proof.record import remember, remembered

_ASSUMPTIONS = (
    "Assumed: the station file matches the track, the firmware scans the image as written, and it gives "
    "one command a cycle. Inputs may do anything, and a timer may end at any moment after its time."
)


class Undecided(SystemExit):
    """The answer is UNKNOWN. Unless it is caught, the program ends as it does after FAILED."""


def require_proof(station: Station) -> None:
    """Exits with status 1 unless this image is proved for this station, now or earlier."""
    if remembered(station) == "proved":
        click.echo(f"{station.layout.name} is unchanged since it was proved.")
    else:
        prove_aloud(station)


def prove_aloud(station: Station) -> None:
    """Proves it afresh, and exits with status 1 if that fails."""
    verdict, name = _with_progress(station), station.layout.name
    if verdict.finding:
        click.echo(f"FAILED {name}: {verdict.finding.text}.")
        _write_scenario(verdict.finding, Path(station.layout.file))
        remember(station, "failed")
        raise SystemExit(1)
    if not verdict.is_proved:
        click.echo(f"UNKNOWN {name}: the search gave up with neither a proof nor a counterexample.")
        raise Undecided(1)
    click.echo(
        f"PROVED {name}, image {station.open_image().identity}: {verdict.claims} safety properties hold for "
        f"ever, channel B is the dual of A, and all {verdict.routes} routes work."
    )
    for line in (*(f"Note: {note}." for note in verdict.notes), _ASSUMPTIONS):
        click.echo(line)
    remember(station, "proved")


def _with_progress(station: Station) -> Verdict:
    console, stages = Console(stderr=True), set()
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Reading the image", total=1)

        def show(stage: str, done: float) -> None:
            bar.update(task, description=stage, completed=done)
            if bar.disable and stage not in stages:
                stages.add(stage)
                click.echo(f"{stage}...", err=True)

        return prove(station, show)


def _write_scenario(finding: Finding, station_file: Path) -> None:
    if not finding.lines:
        click.echo("No scenario was found that shows it.")
        return
    file, text = (
        Path(f"{station_file.stem}-counterexample.scenario"),
        finding.scenario(station_file.resolve()),
    )
    try:
        file.write_text(text, encoding="utf-8")
    except OSError as error:
        click.echo(f"{file} cannot be written ({error.strerror}). It would say:\n{text}")
    else:
        click.echo(f'See it happen with: stavedlo test "{file}"')
