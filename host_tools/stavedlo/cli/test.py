import os
from pathlib import Path

import click

from stavedlo.cli import BAD_INPUT, FAILED
from stavedlo.sim.scenario.runner import Runner
from stavedlo.station.files.problems import BadInput, Problem


@click.command()
@click.argument("scenarios", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
def command(scenarios: tuple[Path, ...]) -> None:
    """Run scenarios on the firmware, in simulated time. A folder stands for the scenarios in it."""
    runner, passed, failed, status = Runner(), 0, 0, 0
    for given in scenarios:
        for file in sorted(given.glob("*.scenario")) or [given]:
            try:
                _require_scenario(file)
                result = runner.run(file)
            except BadInput as error:
                click.echo(str(error), err=True)
                status = BAD_INPUT
                continue
            for failure in result.failures:
                click.echo(str(failure))
            click.echo(f"{'FAIL' if result.failures else 'ok  '} {file}")
            passed, failed = passed + result.passed, failed + len(result.failures)
    click.echo(f"Expectations: {passed} passed, {failed} failed")
    raise SystemExit(status or (FAILED if failed else 0))


def _require_scenario(file: Path) -> None:
    if os.path.isdir(file):
        raise BadInput(Problem(str(file), 0, "this folder has no file whose name ends in .scenario"))
    # The other commands take a station, so that is what a newcomer gives this one too.
    meant = f"{str(file).removesuffix('.toml')}.scenario"
    if os.path.exists(meant) and (file.suffix == ".toml" or not os.path.exists(file)):
        raise BadInput(Problem(str(file), 0, "this is not a scenario", f"Did you mean '{meant}'?"))
