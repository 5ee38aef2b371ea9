"""A ring of stations on one broker: how long does an occupation take to be known next door?

Each station is a `stavedlo run` process in real time, whose line sections are JMRI sensors. The time runs
from our publishing ACTIVE until we hear the neighbour publish that the line is occupied. It is an upper
bound, as it has two more passes through the broker than the telegram itself.
"""

import heapq
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import click

from stavedlo.station.files import shipped
from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.mqtt.connection import Connection, Message
from stavedlo.trackside.mqtt.topics import topic
from stavedlo.workplace.simulated_line.mosquitto import Mosquitto

BUDGET_S = 0.5
PATIENCE_S = 120
PINMAP = """
board = "computer"
simulated = ["LK", "V1", "1K", "2K", "V2", "SK", "1", "2"]
links.West = {{ station = "{west}", line = "East" }}
links.East = {{ station = "{east}", line = "West" }}
jmri.sensors = {{ W1 = "{name}/West", E1 = "{name}/East" }}
"""


class Station:
    def __init__(self, folder: Path, broker: str, name: str, west: str, east: str) -> None:
        plan = shipped.find("stations", "wayside").read_text(encoding="utf-8")
        station, pinmap = folder / f"{name}.toml", folder / f"{name}-pins.toml"
        station.write_text(re.sub("(?m)^name = .*", f'name = "{name}"', plan), encoding="utf-8")
        pinmap.write_text(PINMAP.format(name=name, west=west, east=east), encoding="utf-8")
        self.process = subprocess.Popen(
            [sys.executable, "-m", "stavedlo", "run", station, "--pinmap", pinmap, "--mqtt", broker],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            env=os.environ | {"XDG_STATE_HOME": str(folder)},
        )
        self.has_fault = False

    def late_cycles(self) -> int:
        """Since it started."""
        assert self.process.stdin and self.process.stdout
        print("HEALTH", file=self.process.stdin, flush=True)
        for line in self.process.stdout:
            self.has_fault |= line.startswith("FAULT")
            if found := re.search(r"late cycles: (\d+)", line):
                return int(found[1])
        raise click.ClickException("a station has ended")

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()


class Ring:
    """Works each sensor in turn, and listens to the neighbour that should learn of it."""

    def __init__(self, connection: Connection, names: list[str]) -> None:
        self.connection, self.delays_s, self.lapses = connection, list[float](), 0
        self.known: dict[str, str] = {}
        self.occupied_at: dict[str, float] = {}
        self._due: list[tuple[float, str]] = []
        self._chance = random.Random(0)
        for west, east in zip(names, [*names[1:], names[0]], strict=True):
            for sensor, listener in ((f"{west}/East", (east, "West")), (f"{east}/West", (west, "East"))):
                self.known[sensor] = "unknown"
                connection.subscribe(
                    topic(listener[0], "neighbour", listener[1]), partial(self._hear, sensor)
                )

    def _hear(self, sensor: str, message: Message) -> None:
        self.known[sensor], now = message.text, time.monotonic()
        if message.text == "unknown":
            self.lapses += 1
        elif message.text == "clear":
            # At a random moment, so that it falls anywhere in the stations' cycles.
            heapq.heappush(self._due, (now + self._chance.uniform(0.2, 1.2), sensor))
        elif sensor in self.occupied_at:
            self.delays_s.append(now - self.occupied_at.pop(sensor))
            self.report(sensor, "INACTIVE")

    def report(self, sensor: str, word: str) -> bool:
        return self.connection.publish(f"track/sensor/{sensor}", word, retain=True)

    def run(self, seconds: float) -> None:
        self.lapses, end = 0, time.monotonic() + seconds
        self._due = sorted((time.monotonic() + self._chance.uniform(0, 2), sensor) for sensor in self.known)
        while (now := time.monotonic()) < end:
            while self._due and self._due[0][0] <= now:
                sensor = heapq.heappop(self._due)[1]
                if sensor not in self.occupied_at and self.known[sensor] == "clear":
                    self.occupied_at[sensor] = time.monotonic()
                    self.report(sensor, "ACTIVE")
            self._poll()
        self.wait_for(lambda: not self.occupied_at)

    def wait_for(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            if time.monotonic() > deadline:
                raise click.ClickException("a station does not answer; on a busy machine it may have overrun")
            self._poll()

    def _poll(self) -> None:
        time.sleep(0.002)
        self.connection.poll()


@click.command(help=__doc__)
@click.option("--stations", "count", type=click.IntRange(2), default=20, show_default=True)
@click.option("--seconds", type=click.FloatRange(5), default=60, show_default=True)
def main(count: int, seconds: float) -> None:
    names, stations = [f"s{number}" for number in range(count)], []
    load = "unknown"
    if sys.platform != "win32":
        load = f"{os.getloadavg()[0]:.1f}"
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        broker = Mosquitto(folder)
        broker.start()
        stack.callback(broker.stop)
        ring = Ring(Connection(Broker.parse(broker.address), ("benchmark", "over")), names)
        stack.enter_context(ring.connection.opened(click.echo))
        ring.wait_for(lambda: all(ring.report(sensor, "INACTIVE") for sensor in ring.known))
        for at, name in enumerate(names):
            stations.append(Station(folder, broker.address, name, names[at - 1], names[(at + 1) % count]))
            stack.callback(stations[-1].stop)
            stations[-1].late_cycles()  # One at a time, as compiling would take the others' processor.
        ring.wait_for(lambda: set(ring.known.values()) == {"clear"})
        late, began = -sum(station.late_cycles() for station in stations), time.monotonic()
        ring.run(seconds)
        cycles = count * (time.monotonic() - began) * 10
        late += sum(station.late_cycles() for station in stations)
    percentiles = statistics.quantiles(ring.delays_s, n=100, method="inclusive")
    faults = sum(station.has_fault for station in stations)
    click.echo(f"{count} stations, {os.cpu_count()} processors, load {load} before the start")
    click.echo(
        f"{len(ring.delays_s)} occupations known next door after: median {percentiles[49]:.3f} s, "
        f"99th percentile {percentiles[98]:.3f} s (budget {BUDGET_S} s), longest {max(ring.delays_s):.3f} s"
    )
    click.echo(
        f"late cycles: {late} of about {cycles:.0f}; links that lapsed: {ring.lapses}; faults: {faults}"
    )
    sys.exit(bool(percentiles[98] > BUDGET_S or faults))


if __name__ == "__main__":
    main()
