"""A small station on each bus, worked through the real drivers and loopback sockets in simulated time."""

import time
from functools import cache
from unittest.mock import patch

import pytest

from stavedlo.station.files.document import Document
from stavedlo.trackside.pinmap.digital import districts
from stavedlo.trackside.pinmap.digital.bindings import Address, Setting
from stavedlo.trackside.pinmap.reader import pinmap_of
from stavedlo.trackside.stand_ins.board import StandInBoard
from support.stations import station_from

STATION = """
name = "Halt"
speed = 100
tracks = ["@West W1 L> LK 1", "1+ 1K L1> AK BK CK |", "1- 2K |"]
points.1 = { section = "V1" }
crossings.P1 = { sections = ["LK"], warning_time = 0 }
"""
SECTIONS = ["W1", "LK", "V1", "1K", "2K", "AK", "BK", "CK"]
_CODES = "{ stop = 0, caution = 2, clear = 1, 40_caution = 6 }"


def sensors(*addresses):
    return "sensors = { " + ", ".join(f'{s} = "{a}"' for s, a in zip(SECTIONS, addresses, strict=True)) + " }"


TABLES = {
    "z21": f"""
        host = "127.0.0.1"
        {sensors("1.1", "1.2", "11.8", "loconet 17", "loconet 300", "can 1.1", "can 1.2", "can 2.8")}
        turnouts.1 = {{ address = 5, travel = 0.5 }}
        aspects = {_CODES}
        signals = {{ L = 10, L1.aspects = {{ stop = "21+", caution = "21- 22+", clear = "21- 22-" }} }}
        outputs."P1.close" = 30
    """,
    "dccex": f"""
        host = "127.0.0.1"
        {sensors(*range(1, 9))}
        turnouts.1 = {{ address = "id 5", travel = 0.5 }}
        aspects = {_CODES}
        signals = {{ L = 10, L1.aspects = {{ stop = "21+", caution = "21- 22+", clear = "21- 22-" }} }}
        outputs."P1.close" = "pin 30"
    """,
    "mtb": f"""
        {sensors("1.0", "1.1", "1.2", "1.3", "1.4", "2.0", "3.0", "4.15")}
        turnouts.1 = {{ outputs = ["1.0", "1.1"], sensors = ["1.8", "1.9"] }}
        signals = {{ L = "1.2", L1 = "1.3" }}
        outputs."P1.close" = "1.4"
    """,
    "jmri": f"""
        {sensors(*range(1, 9))}
        turnouts.1 = {{ address = 5 }}
        masts = {{ L = "0001", L1 = "0002" }}
        outputs."P1.close" = 30
    """,
}


@cache
def _built(station):
    """As it is, and as one district."""
    plain = station_from(station)
    return plain, districts.as_one_district(plain.layout)


def pinmap(text, station=STATION):
    plain, on_a_bus = _built(station)
    with patch.object(districts, "as_one_district", return_value=on_a_bus):
        return pinmap_of(Document(f'board = "computer"\n{text}', "my.toml"), plain)


def on(bus, *changes):
    """The pinmap's text, with each even one of `changes` replaced by the next."""
    text = f"[{bus}]\n{TABLES[bus]}"
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def setting(kind, at, value):
    return Setting(Address(kind, str(at)), value)


class Layout(StandInBoard):
    def __init__(self, text, station=STATION):
        super().__init__(pinmap(text, station))
        self.peer = next(iter(self.peers.values()))
        self.said, self.given = [], []
        self.listeners.append(self.said.append)
        self.peer.on_command.append(self.given.append)

    def until(self, condition):
        """A new connection is made in another thread, which needs real time."""
        for _ in range(2000):
            if condition():
                return
            self.step()
            if not all(driver.reports.is_alive for driver in self.drivers):
                time.sleep(0.005)
        pytest.fail("it never happened")

    def shown(self, signal):
        return str(self.decoders.aspects[signal])

    def occupied(self):
        return [name for name in self.station.table.sections if self.indications.holds(name, "occupied")]

    def has_said(self, words):
        return any(words in line for line in self.said)

    def set_route(self, route):
        assert self.command(f"VC {route}").word == "OK"
        self.wait(4)
        assert self.signal(route.split()[0]) == "proceed"


@pytest.fixture
def layout():
    made = []

    def make(*arguments):
        made.append(Layout(*arguments))
        return made[-1]

    yield make
    for each in made:
        each.close()
