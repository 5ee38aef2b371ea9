"""Two stations of a line in one process, as fast as the broker allows."""

import time
from contextlib import ExitStack

import pytest

from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.runtime.clock import RealClock
from stavedlo.workplace.simulated_line.reader import read_line
from stavedlo.workplace.simulated_line.station import LinkedSimulation
from support.mqtt import until


class Valley:
    def __init__(self, broker, stack):
        line, address = read_line("valley"), Broker.parse(broker.address)
        self.both = [LinkedSimulation(line, name, address, RealClock()) for name in ("Dubí", "Lipová")]
        for station in self.both:
            stack.enter_context(station.bridge.connection.opened(print))
        self.dubi, self.lipova = self.both

    def step(self):
        for station in self.both:
            station.board.step()
        time.sleep(0.002)

    def order(self, station, command):
        until(lambda: station.board.command(command).word == "OK", self.step)

    def send_train(self):
        self.order(self.dubi, "ZTS East")
        self.order(self.lipova, "UTS West")
        train = self.dubi.trains.place("1K", "right", 50)
        self.order(self.dubi, "VC L1 East")
        self.order(self.dubi, "VLAK 1K 4711")

        def drive():
            # On a busy machine the link may lapse, which drops the signal.
            if train.sections == ["1K"] and self.dubi.board.signal("L1") == "stop":
                self.dubi.board.command("DN L1")
            self.step()

        until(lambda: "V2" in train.sections, drive)

    def sees_train_on_the_line(self):
        return any(s.board.colour(name) == "red" for s, name in ((self.dubi, "E1"), (self.lipova, "W1")))


@pytest.fixture
def valley(broker):
    with ExitStack() as stack:
        yield Valley(broker, stack)


def test_a_train_passes_to_the_next_station_and_is_seen_all_the_way(valley):
    valley.lipova.trains.place("2K")
    valley.order(valley.lipova, "VC L 1K")
    valley.send_train()
    until(valley.sees_train_on_the_line, valley.step)
    while valley.lipova.board.colour("LK") != "red":
        assert valley.sees_train_on_the_line() and valley.dubi.board.cycles < 50_000
        valley.step()
    trains = valley.lipova.trains.trains
    until(lambda: trains["2"].sections == ["1K"] and not trains["2"].speed, valley.step)
    assert valley.lipova.picture.client.aids.trains == {3: ["2K"], 4711: ["1K"]}
    assert not valley.dubi.picture.client.aids.trains
    assert [train.length for train in trains.values()][1:] == [50]
    assert not valley.dubi.trains.trains and not valley.lipova.trains.accidents
    valley.order(valley.lipova, "ZTS West")
    valley.order(valley.dubi, "UTS East")


def test_a_train_that_leaves_during_an_outage_holds_the_line_and_arrives_once(valley, broker):
    valley.send_train()
    broker.stop()
    until(lambda: not valley.dubi.trains.trains, valley.step)
    valley.dubi.board.wait(5)
    assert valley.dubi.board.colour("E1") == "red"
    valley.lipova.restart()
    broker.start()
    until(lambda: valley.dubi.board.colour("E1") != "red", valley.step)
    assert [train.sections for train in valley.lipova.trains.trains.values()] == [["W1"]]
