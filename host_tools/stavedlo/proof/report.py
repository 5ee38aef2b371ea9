"""Proves a station for someone who is watching, and remembers a success."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import click
from rich.console import Console
from rich.progress import Progress

from stavedlo.interlocking.build import Station
from stavedlo.proof.counterexample import Finding
from stavedlo.proof.prover import Verdict, prove

_ASSUMPTIONS = (
    "Assumed: the station file matches the track, the firmware scans the image as written, and it gives "
    "one command a cycle. Inputs may do anything, and a timer may end at any moment after its time."
)


def require_proof(station: Station) -> None:
    """Exits with status 1 unless this image is proved for this station, now or earlier."""
    record = _record_of(station)
    if record and os.path.exists(record):
        click.echo(f"{station.layout.name} is unchanged since it was proved.")
    else:
        prove_aloud(station)


def prove_aloud(station: Station) -> None:
    """Proves it afresh, and exits with status 1 if that fails."""
    verdict, name = _with_progress(station), station.layout.name
    if verdict.finding:
        click.echo(f"FAILED {name}: {verdict.finding.text}.")
        _write_scenario(verdict.finding, Path(station.layout.file))
    elif not verdict.is_proved:
        click.echo(f"UNKNOWN {name}: the search gave up with neither a proof nor a counterexample.")
    if not verdict.is_proved:
        raise SystemExit(1)
    click.echo(
        f"PROVED {name}, image {station.open_image().identity}: {verdict.claims} safety properties hold for "
        f"ever, channel B is the dual of A, and all {verdict.routes} routes work."
    )
    for line in (*(f"Note: {note}." for note in verdict.notes), _ASSUMPTIONS):
        click.echo(line)
    if record := _record_of(station):
        with suppress(OSError):  # The proof stands, and will only be made again.
            record.parent.mkdir(parents=True, exist_ok=True)
            record.touch()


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


def _record_of(station: Station) -> Path | None:
    """Named after all that the verdict depends on, so that a stricter prover proves again."""
    package, digest = Path(__file__).parent, hashlib.sha256(station.image)
    digest.update(station.layout.keys.model_dump_json().encode())
    for source in sorted([*package.rglob("*.py"), *(package.parent / "station/plan").glob("*.py")]):
        digest.update(source.read_bytes())
    try:
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    except RuntimeError:
        return None
    return cache / "stavedlo" / "proved" / digest.hexdigest()
