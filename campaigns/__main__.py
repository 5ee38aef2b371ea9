"""`python -m campaigns NAME` runs the `command` of the module that bears the name."""

import pkgutil
from importlib import import_module

import click

import campaigns


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
def main() -> None:
    """Tries to break Stavědlo. A campaign that finds a flaw exits with status 1."""


for module in pkgutil.iter_modules(campaigns.__path__):
    if module.name[0] != "_" and (
        found := getattr(import_module(f"campaigns.{module.name}"), "command", None)
    ):
        main.add_command(found, module.name.replace("_", "-"))

main(prog_name="python -m campaigns")
