"""The `stavedlo` command. Each sub-command is the `command` of the module that bears its name."""

import gc
import pkgutil
from importlib import import_module

import click

from stavedlo.station.files.computer import pip
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.files.terminal import prepare_output

FAILED = 1
BAD_INPUT = 2
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def _without_solver(name: str) -> click.Command:
    """A 32-bit Pi is installed without it. The help must still list every command."""

    def refuse(arguments: tuple[str, ...]) -> None:
        cause = f"`{name}` needs this solver, which does not come ready-made for a 32-bit Pi"
        fix = (
            "Use another computer or the 64-bit system, or build it: "
            f"sudo apt install build-essential python3-dev zlib1g-dev, then {pip('install', 'python-sat')}"
        )
        raise BadInput(Problem("python-sat", 0, cause, fix))

    anything = click.Argument(["arguments"], nargs=-1, type=click.UNPROCESSED)
    settings = {"ignore_unknown_options": True}
    return click.Command(name, settings, refuse, [anything], "Needs python-sat, which is not installed.")


class _Commands(click.Group):
    """Imports a sub-command only when it is used, so that `check` does not wait for a web server."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        try:
            command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        except ModuleNotFoundError as error:
            if not (error.name or "").startswith("pysat"):
                raise
            return _without_solver(cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BadInput as error:
            click.echo(str(error), err=True)
            ctx.exit(BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="stavedlo", message="stavedlo %(version)s")
def stavedlo() -> None:
    """A Czech-rules station interlocking for model railways and teaching labs.

    To see one at work, type: stavedlo panel bilina --open

    STATION is a file, or the name of a shipped station such as bilina. The exit status is 0 for
    success, 1 for a failed expectation or proof, and 2 for bad input.
    """


def main() -> None:
    prepare_output()
    # Starting makes many objects that stay, and ending frees them all. Neither has garbage worth seeking.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        stavedlo(prog_name="stavedlo")
    finally:
        gc.freeze()
