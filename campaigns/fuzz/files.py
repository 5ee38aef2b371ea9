"""The files that users write."""

import shutil
from collections.abc import Callable
from functools import cache
from pathlib import Path
from random import Random

from campaigns.fuzz.damage import damaged_text
from campaigns.fuzz.verdict import Unclear, must_be_clear
from campaigns.stations import random_station
from stavedlo.interlocking.build import Station, build
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.scenario.runner import Runner
from stavedlo.station.files import shipped
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.text import read_text
from stavedlo.trackside.pinmap.reader import read_pinmap

_SCENARIO_LINES = 25


class _HastyBoard(SimulatedBoard):
    def wait(self, seconds: float) -> None:
        super().wait(min(seconds, 2))


_runner = Runner(_HastyBoard)
shipped_station = cache(build)


def _reads(file: Path, data: bytes, read: Callable[[Path], object]) -> bool:
    file.write_bytes(data)
    try:
        read(file)
    except BadInput as error:
        for problem in error.problems:
            must_be_clear(str(problem))
        if not any(problem.file == str(file) and problem.cause for problem in error.problems):
            raise Unclear(f"the file is not named in: {error}") from error
        return False
    return True


def station(random: Random, folder: Path) -> bool:
    name = random.choice([name for name in shipped.names("stations") if name != "junction"])
    text = read_text(shipped.find("stations", name))
    text = random.choice([text, random_station(random.randrange(10_000))])
    return _reads(
        folder / "station.toml", damaged_text(text, random), lambda file: SimulatedBoard(build(file))
    )


def pinmap(random: Random, folder: Path) -> bool:
    name = random.choice(shipped.names("pinmaps"))
    its_station: Station = shipped_station(name.partition("-")[0])
    data = damaged_text(read_text(shipped.find("pinmaps", name)), random)
    return _reads(folder / "pinmap.toml", data, lambda file: read_pinmap(file, its_station))


def scenario(random: Random, folder: Path) -> bool:
    """Its opening line, and a stretch from anywhere in it."""
    file = random.choice(sorted((shipped.ROOT / "stations" / "scenarios").glob("*.scenario")))
    lines = [line for line in read_text(file).splitlines() if line.partition("#")[0].strip()]
    start = random.randrange(len(lines))
    opening = next(line for line in lines[start::-1] if line.startswith("station"))
    text = "\n".join([opening, *lines[start + 1 : start + _SCENARIO_LINES]])
    if not (folder / "stations").exists():
        shutil.copytree(shipped.ROOT / "stations", folder / "stations")
    return _reads(folder / "stations/scenarios/damaged.scenario", damaged_text(text, random), _runner.run)
