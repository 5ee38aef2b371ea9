"""Proves a station for someone who is watching, and remembers a success."""

import time
from functools import partial
from pathlib import Path

import click
from rich.console import Console
from rich.progress import Progress

from stavedlo.interlocking.build import Station
from stavedlo.proof.blame import blamed_corrections
from stavedlo.proof.counterexample import Finding
from stavedlo.proof.memory import keep, recall
from stavedlo.proof.prover import TIME_LIMIT_S, Verdict, prove
from stavedlo.proof.record import remember, remembered
from stavedlo.proof.trains.coverage import not_covered

_ASSUMPTIONS = (
    "Assumed: the station file matches the track, drivers obey the signals and stop within the time of RC, "
    "and a movement that has arrived is at rest after its standstill time. The operator may give any command "
    "that needs no ASDF. A detector may drop out for less than clear_delay, any one may be falsely occupied, "
    "and points may lose their detection. The manual's page on safety lists every assumption."
)
_SAY_EVERY_S = 10

time_limit_option = click.option(
    "--time-limit",
    type=click.FloatRange(min=0, min_open=True),
    default=TIME_LIMIT_S,
    show_default=True,
    metavar="SECONDS",
    help="End the proof with UNKNOWN after this long.",
)


class Undecided(SystemExit):
    """The answer is UNKNOWN. Unless it is caught, the program ends as it does after FAILED."""


def require_proof(station: Station, time_limit_s: float = TIME_LIMIT_S) -> None:
    """Exits with status 1 unless this image is proved for this station, now or earlier."""
    if remembered(station) == "proved":
        click.echo(f"{station.layout.name} is unchanged since it was proved.")
    else:
        prove_aloud(station, time_limit_s)


def prove_aloud(station: Station, time_limit_s: float = TIME_LIMIT_S) -> None:
    """Proves it, and exits with status 1 if that fails."""
    verdict, name = _with_progress(station, time_limit_s), station.layout.name
    if verdict.finding:
        click.echo(f"FAILED {name}: {verdict.finding.text}.")
        for problem in blamed_corrections(station, verdict.finding, partial(_fails, time_limit_s)):
            click.echo(problem)
        _write_scenario(verdict.finding, Path(station.layout.file))
        remember(station, "failed")
        raise SystemExit(1)
    if not verdict.is_proved:
        cause = f"{time_limit_s:g} s were not enough" if verdict.is_out_of_time else "the search gave up"
        more = " Allow more with --time-limit." if verdict.is_out_of_time else ""
        click.echo(f"UNKNOWN {name}: {cause}, so there is neither a proof nor a counterexample.{more}")
        raise Undecided(1)
    click.echo(
        f"PROVED {name}, image {station.open_image().identity}: no collision or derailment can happen, "
        "and no train meets an open crossing."
    )
    if places := list(not_covered(station.layout)):
        click.echo(
            "\n".join(["Not covered, as the interlocking cannot know of it:", *(f"- {p}." for p in places)])
        )
    click.echo(
        f"In all, {verdict.claims} safety properties hold for ever, channel B is the dual of A, "
        f"and all {verdict.routes} routes work."
    )
    if verdict.steps_reused:
        steps = sum(len(memory.steps) for memory in verdict.memories.values())
        click.echo(
            f"Of the proof's {steps} steps, {verdict.steps_reused} were unchanged since the last time."
        )
    for line in (*(f"Note: {note}." for note in verdict.notes), _ASSUMPTIONS):
        click.echo(line)
    remember(station, "proved")
    keep(station.layout.file, verdict.memories)


def _fails(time_limit_s: float, station: Station) -> bool:
    return _with_progress(station, time_limit_s).finding is not None


def _with_progress(station: Station, time_limit_s: float) -> Verdict:
    console, stages, said_at = Console(stderr=True), set(), time.monotonic()
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Reading the image", total=1)

        def show(stage: str, done: float) -> None:
            nonlocal said_at
            bar.update(task, description=stage, completed=done)
            if bar.disable and time.monotonic() > said_at + _SAY_EVERY_S:
                said_at = time.monotonic()
                click.echo(f"{done:.0%}", err=True)
            if bar.disable and stage not in stages:
                stages.add(stage)
                click.echo(f"{stage}...", err=True)

        return prove(station, show, time_limit_s, earlier=recall(station.layout.file))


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
        click.echo(f'Or watch it: stavedlo panel "{station_file}" --play "{file}" --open')
