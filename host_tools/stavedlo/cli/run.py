import os
from contextlib import nullcontext, suppress
from functools import partial

import click

from stavedlo.cli import FAILED
from stavedlo.interlocking.build import build
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.scenario import terminal
from stavedlo.sim.scenario.actions import ACTIONS
from stavedlo.station.files import shipped
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.plan.reader import read_layout
from stavedlo.trackside.mqtt import running
from stavedlo.trackside.mqtt.bridge import Bridge
from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.pinmap.reader import Pinmap, read_pinmap
from stavedlo.trackside.runtime import real_time, service
from stavedlo.trackside.runtime.consoles import open_console, parents_console
from stavedlo.trackside.stand_ins.board import StandInBoard
from stavedlo.workplace.terminal.local import on_screen

_warn = partial(click.echo, err=True)


@click.command()
@click.argument("station")
@click.option("--pinmap", metavar="FILE", help="Work the real track side from this computer, such as a Pi.")
@click.option(
    "--console",
    metavar="PATH",
    help="With --pinmap: a serial device, or a local socket to make, for the console.",
)
@click.option(
    "--systemd", is_flag=True, help="With --pinmap: do not run, but print a systemd unit that does."
)
@click.option(
    "--speed",
    type=click.FloatRange(0, 1000),
    help="Simulated seconds in a second; 1 by default. With 0, time passes only in actions and in `wait`.",
)
@click.option(
    "--mqtt",
    metavar="HOST:PORT",
    help="Also publish the state on this broker, under stavedlo/. For TLS, write mqtts://HOST:PORT. "
    "The login is read from STAVEDLO_MQTT_USER and STAVEDLO_MQTT_PASSWORD.",
)
@click.option("--mqtt-commands", is_flag=True, help="With --mqtt: take commands from the broker too.")
@click.option(
    "--stand-in", is_flag=True, help="With --pinmap: simulate the layout at the far end of its buses."
)
@click.option("--until-end-of-input", is_flag=True, hidden=True)
def command(
    station: str,
    pinmap: str | None,
    console: str | None,
    systemd: bool,
    speed: float | None,
    mqtt: str | None,
    mqtt_commands: bool,
    stand_in: bool,
    until_end_of_input: bool,
) -> None:
    """Run a station, with its console in the terminal.

    Without --pinmap it is simulated, and also takes a scenario's actions, such as occupy W1.
    """
    if pinmap is None and (console or systemd):
        raise click.UsageError("--console and --systemd need --pinmap")
    if stand_in and (pinmap is None or console or systemd):
        raise click.UsageError("--stand-in needs --pinmap, and cannot go with --console or --systemd")
    if pinmap is not None and speed is not None and not stand_in:
        raise click.UsageError("with --pinmap the station runs in real time, so leave out --speed")
    if mqtt is None and mqtt_commands:
        raise click.UsageError("--mqtt-commands needs --mqtt")
    broker = None if mqtt is None else Broker.parse(mqtt)
    wired = None if pinmap is None else read_pinmap(pinmap, read_layout(station))
    built = wired.station if wired else build(station)
    bridge = None if broker is None else Bridge(built.table, broker, takes_commands=mqtt_commands)
    if wired is None or stand_in:
        _simulate(
            StandInBoard(wired) if wired else SimulatedBoard(built), 1 if speed is None else speed, bridge
        )
        return
    if wired.needs_broker and bridge is None:
        raise BadInput(Problem(wired.file, 0, "[links] and [jmri] need a broker", "Add --mqtt HOST:PORT"))
    if systemd:
        files = [os.path.abspath(shipped.find("stations", station)), "--pinmap", os.path.abspath(wired.file)]
        place = os.path.abspath(console or service.SOCKET)
        network = (["--mqtt", mqtt] if mqtt else []) + ["--mqtt-commands"] * mqtt_commands
        click.echo(service.unit(["run", *files, "--console", place, *network]), nl=False)
    else:
        _work(wired, console, bridge, has_parent=until_end_of_input)


def _simulate(board: SimulatedBoard, speed: float, bridge: Bridge | None) -> None:
    station = board.station
    published = running.published(board, bridge, _warn) if bridge else nullcontext()
    with suppress(KeyboardInterrupt), on_screen(station, ACTIONS), published:
        click.echo(f"Stavědlo {station.table.name}, simulated. HELP lists the commands, and Ctrl-C ends it.")
        click.echo(f"The track side takes: {', '.join(ACTIONS)}.")
        terminal.run(board, speed)


def _work(pinmap: Pinmap, console: str | None, bridge: Bridge | None, *, has_parent: bool) -> None:
    port = parents_console if has_parent else partial(open_console, console)
    with nullcontext() if console else on_screen(pinmap.station):
        fault = running.run(pinmap, port, bridge, _warn) if bridge else real_time.run(pinmap, port())
    if fault:
        _warn(f"It ended in the safe state: {fault}")
        raise SystemExit(FAILED)
