import contextlib
import os
import sys
import tempfile
from pathlib import Path

import click

from stavedlo.station.files.problems import BadInput, Problem, did_you_mean
from stavedlo.trackside.mqtt.broker import AUTHORITY, PASSWORD, USER, Broker
from stavedlo.trackside.runtime.clock import RealClock
from stavedlo.workplace.panel.access import Address
from stavedlo.workplace.panel.console import say
from stavedlo.workplace.panel.server import USUAL_ADDRESS, serve
from stavedlo.workplace.simulated_line.mosquitto import Mosquitto
from stavedlo.workplace.simulated_line.reader import LineFile, read_line
from stavedlo.workplace.simulated_line.station import LinkedSimulation
from stavedlo.workplace.simulated_line.supervisor import supervise


@click.command()
@click.argument("line")
@click.option(
    "--mqtt", metavar="HOST:PORT", help="The broker. Without it, a Mosquitto is started on loopback."
)
@click.option(
    "--listen",
    metavar="HOST:PORT",
    default=str(USUAL_ADDRESS),
    show_default=True,
    help="Where to serve the first panel. The others take the ports after it.",
)
@click.option("--station", metavar="NAME", help="Run only this one; the others join it through --mqtt.")
def command(line: str, mqtt: str | None, listen: str, station: str | None) -> None:
    """Run a simulated line of stations, each with its panel.

    LINE is a line file, or the shipped line valley.
    """
    address, broker = Address.parse(listen), None if mqtt is None else Broker.parse(mqtt)
    whole = read_line(line)
    if station is not None:
        if broker is None:
            raise click.UsageError("--station needs --mqtt, the broker that the other stations use.")
        _run_one(whole, station, broker, address)
    elif mqtt is not None:
        sys.exit(supervise(whole, mqtt, address, os.environ))
    else:
        environment = {
            name: value for name, value in os.environ.items() if name not in (USER, PASSWORD, AUTHORITY)
        }
        with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
            own = Mosquitto(Path(folder))
            own.start()
            stack.callback(own.stop)
            say(f"The broker is at {own.address}")
            sys.exit(supervise(whole, own.address, address, environment))


def _run_one(line: LineFile, typed: str, broker: Broker, address: Address) -> None:
    name = line.named(typed)
    if name is None:
        fix = did_you_mean(typed, line.stations, f"Its stations are {', '.join(line.stations)}")
        raise BadInput(Problem(str(line.file), 0, f"there is no station '{typed}'", fix))
    simulation = LinkedSimulation(line, name, broker, RealClock())
    with simulation.bridge.connection.opened(say):
        serve(simulation, address)
