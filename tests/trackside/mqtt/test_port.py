import time

import pytest

from stavedlo.interlocking.build import build
from stavedlo.sim.processor import MemoryPort, SimulatedClock
from stavedlo.sim.trackside import Trackside
from stavedlo.trackside.mqtt.bridge import Bridge
from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.mqtt.port import SharedPort
from stavedlo.trackside.runtime.consoles import HostPort
from stavedlo_board.console import Console
from stavedlo_board.controller import Controller
from stavedlo_board.loop import Loop
from support.mqtt import until


class SerialTerminal(MemoryPort, HostPort):
    echo = True


class Desk:
    """The bridge never connects: only its share of the console is looked at."""

    def __init__(self):
        station, clock = build("first"), SimulatedClock()
        image, self.terminal = station.open_image(), SerialTerminal()
        self.bridge = Bridge(station.table, Broker("127.0.0.1", 1))
        port, controller = (
            SharedPort(self.terminal, image, self.bridge),
            Controller(image, Trackside(station.table, image)),
        )
        self._loop = Loop(controller, Console(controller, port, clock, echo=port.echo, colour=False), clock)

    def until(self, condition):
        until(condition, lambda: (self._loop.cycle(), time.sleep(0.02)))

    def shows(self, text):
        self.until(lambda: text in self.terminal.printed)


@pytest.fixture
def desk():
    return Desk()


def test_a_half_typed_line_is_echoed_and_does_not_hold_up_the_bridge_whose_frames_stay_hidden(desk):
    desk.terminal.typed += b"STATX"
    desk.until(lambda: desk.bridge.indications)
    desk.terminal.typed += b"\bUS\r" + b"x" * 1000 + b"\r"
    desk.shows(b"ERROR")
    assert b"STATX\b \bUS\r\n" in desk.terminal.printed and b"starting up" in desk.terminal.printed
    assert b"240" in desk.terminal.printed and b"= END" not in desk.terminal.printed


def test_a_panel_on_the_same_port_gets_its_frames(desk):
    desk.terminal.typed += b"@=panel WATCH 1 ALL\n"
    desk.shows(b"= END")
