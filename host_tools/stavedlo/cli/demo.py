import click

from stavedlo.cli import panel


@click.command()
@click.option("--listen", metavar="HOST:PORT", help="Where to serve the page; by default 127.0.0.1:8080.")
@click.pass_context
def command(context: click.Context, listen: str | None) -> None:
    """Watch three trains run round an oval by themselves.

    This is short for: panel circuit --trains 3 --open
    """
    context.invoke(panel.command, station="circuit", trains=3, open_browser=True, listen=listen)
