from pathlib import Path

import click

from stavedlo.build import build
from stavedlo.files.problems import BadInput, Problem
from stavedlo.proof.prover import problem_as_aiger
from stavedlo.proof.report import prove_aloud


@click.command()
@click.argument("station")
@click.option(
    "--aiger",
    metavar="FILE",
    type=click.Path(path_type=Path, readable=False),
    help="Also write the problem for another checker. Its one output is true when a property is broken.",
)
def command(station: str, aiger: Path | None) -> None:
    """Prove a station's image safe for every sequence of commands and inputs.

    A counterexample is written as a scenario, in the current folder.
    """
    built = build(station)
    if aiger:
        try:
            aiger.write_bytes(problem_as_aiger(built))
        except OSError as error:
            raise BadInput(Problem(str(aiger), 0, f"it cannot be written: {error.strerror}")) from error
    prove_aloud(built)
