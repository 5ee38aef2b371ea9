import click

from stavedlo.cli._saving import save
from stavedlo.interlocking.build import build
from stavedlo.proof.prover import problem_as_aiger
from stavedlo.proof.report import prove_aloud, time_limit_option
from stavedlo.trackside.pinmap.reader import read_pinmap


@click.command()
@click.argument("station")
@click.option(
    "--aiger",
    metavar="FILE",
    help="Also write the problem for another checker. Its one output is true when a property is broken.",
)
@click.option("--pinmap", metavar="FILE", help="Prove the image that runs with this pinmap's buses.")
@time_limit_option
def command(station: str, pinmap: str | None, aiger: str | None, time_limit: float) -> None:
    """Prove a station safe.

    The proof covers its image, with moving trains and any operator. A counterexample is written as a
    scenario, in the current folder.
    """
    built = build(station)
    if pinmap is not None:
        built = read_pinmap(pinmap, built).station
    if aiger:
        save(aiger, problem_as_aiger(built), built.layout.file)
    prove_aloud(built, time_limit)
