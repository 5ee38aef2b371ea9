import signal
import time
from contextlib import ExitStack

import pytest

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor
from stavedlo.station.files.document import Document
from stavedlo.trackside.buses import reports
from stavedlo.trackside.buses.field import BusField
from stavedlo.trackside.mqtt.bridge import Bridge
from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.mqtt.running import jmri_through, published
from stavedlo.trackside.pinmap.reader import pinmap_of
from support.mqtt import until
from support.stations import station_from

STATION = """
name = "Halt"
detection = "PCN"
speed = 120
tracks = ["@West W1 L> 1", "1+ 1K |", "1- 2K |"]
points.1 = { section = "V1", speed = 100 }
timing = { clear_delay = 0, point_timeout = 60 }
"""
PINMAP = """
board = "computer"
simulated = ["W1", "V1"]
[jmri]
prefix = "{prefix}"
sensors = {{ 1k = 1, 2K = "two" }}
turnouts.1 = {{ address = 7, {turnout} }}
masts.L = "0001"
"""
TURNOUT, MAST = "track/turnout/7", "track/signalmast/0001"
STOP = "Stůj; Lit; Unheld"


class Layout:
    """The firmware in simulated time, on a track side that is partly the test's own MQTT client."""

    def __init__(self, broker, watcher, stack, turnout, prefix, edit):
        station, self.watcher = station_from(STATION), watcher
        text = PINMAP.format(prefix=prefix, turnout=turnout).replace(*edit)
        bridge = Bridge(station.table, Broker.parse(broker.address))
        pinmap = pinmap_of(Document(text, "my.toml"), station)
        jmri, fields = jmri_through(bridge, pinmap), []

        def processor(image, rest):
            fields.append(BusField(rest, pinmap.station, [jmri]))
            local = LocalProcessor(image, fields[0])
            fields[0].attach(local.controller, local.console)
            return local

        self.board = SimulatedBoard(pinmap.station, processor=processor)
        stack.enter_context(published(self.board, bridge, print))
        stack.enter_context(fields[0].opened())

    def until(self, condition):
        until(condition, lambda: (self.board.step(), time.sleep(0.01)))

    def is_clear(self, section):
        return not self.board.indications.holds(section, "occupied")

    def catch_up(self):
        """Whatever either side has published so far has been through the broker, and been acted on."""
        for word in ("ACTIVE", "INACTIVE"):
            self.watcher.keep_saying("track/sensor/1", word)
            state = "clear" if word == "INACTIVE" else "occupied"
            self.until(lambda state=state: self.watcher.last.get("stavedlo/halt/section/1K") == state)


@pytest.fixture
def layout(broker, watcher):
    with ExitStack() as stack:

        def start(turnout="inverted = false", prefix="", reported=("1", "two"), edit=("", "")):
            for sensor in reported:
                watcher.keep_saying(f"{prefix}track/sensor/{sensor}", "INACTIVE")
            return Layout(broker, watcher, stack, turnout, prefix, edit)

        yield start


@pytest.mark.parametrize("prefix", ["", "/trains/"])
def test_a_section_is_clear_only_while_its_sensor_says_inactive(layout, watcher, prefix):
    halt = layout(prefix=prefix)
    for word in ("ACTIVE", "UNKNOWN", "inactive", ""):
        watcher.publish(f"{prefix}track/sensor/1", "INACTIVE")
        halt.until(lambda: halt.is_clear("1K"))
        watcher.publish(f"{prefix}track/sensor/1", word)
        halt.until(lambda: not halt.is_clear("1K"))
    watcher.awaits(prefix + MAST, STOP)


def test_a_sensor_that_has_not_reported_is_occupied(layout, monkeypatch):
    monkeypatch.setattr(reports, "GATHER_S", 0.2)
    halt = layout(reported=["1"])
    halt.until(lambda: halt.is_clear("1K"))
    assert not halt.is_clear("2K")


def test_sensors_come_back_together_so_that_they_do_not_look_like_a_train(layout, watcher, monkeypatch):
    monkeypatch.setattr(reports, "GATHER_S", 1000)
    halt = layout(reported=["1"])
    halt.until(lambda: len(watcher.said("stavedlo/halt/ping")) > 2)
    assert not halt.is_clear("1K")
    watcher.publish("track/sensor/two", "ACTIVE")
    halt.until(lambda: halt.is_clear("1K"))


def test_a_broker_that_hangs_occupies_everything_though_the_connection_stays(layout, broker, monkeypatch):
    monkeypatch.setattr("stavedlo.trackside.mqtt.connection.KEEPALIVE_S", 600)
    halt = layout()
    halt.until(lambda: halt.is_clear("1K"))
    broker.process.send_signal(signal.SIGSTOP)
    halt.until(lambda: not halt.is_clear("1K"))
    broker.process.send_signal(signal.SIGCONT)
    halt.until(lambda: halt.is_clear("1K"))


def test_reports_from_before_an_outage_are_forgotten(layout, broker, watcher, monkeypatch):
    monkeypatch.setattr(reports, "GATHER_S", 0.2)
    halt = layout()
    halt.until(lambda: halt.is_clear("2K"))
    broker.stop()
    halt.until(lambda: not halt.is_clear("2K"))
    del watcher.standing["track/sensor/two"]
    broker.start()
    halt.until(lambda: halt.is_clear("1K"))
    assert not halt.is_clear("2K")


def test_reports_are_forgotten_after_a_flood_in_which_the_broker_may_have_dropped_one(
    layout, watcher, monkeypatch
):
    monkeypatch.setattr(reports, "GATHER_S", 0.2)
    monkeypatch.setattr("stavedlo.trackside.mqtt.connection._QUEUED_MAX", 20)
    halt = layout(reported=["1"])
    halt.until(lambda: halt.is_clear("1K"))
    watcher.publish("track/sensor/two", "INACTIVE")
    halt.until(lambda: halt.is_clear("2K"))
    for _ in range(50):
        watcher.publish("track/sensor/1", "INACTIVE")
    watcher.awaits("stavedlo/halt/health", "offline")
    halt.until(lambda: not halt.is_clear("2K"))
    halt.until(lambda: halt.is_clear("1K"))
    assert not halt.is_clear("2K")


def test_the_last_will_of_jmri_counts_when_it_comes_and_not_for_ever(layout, watcher):
    watcher.keep_saying("track/$state", "lost")
    watcher.awaits("track/$state", "lost")
    halt = layout()
    halt.until(lambda: halt.is_clear("1K"))
    watcher.publish("track/$state", "lost")
    halt.until(lambda: not halt.is_clear("1K"))


def test_our_own_echo_is_not_detection_but_the_decoders_answer_is(layout, watcher):
    halt = layout()
    halt.catch_up()
    assert not watcher.said(TURNOUT)
    assert halt.board.command("VC L 2K").word == "OK"
    halt.until(lambda: watcher.said(TURNOUT))
    halt.catch_up()
    assert (watcher.said(TURNOUT), halt.board.point("1"), watcher.last[MAST]) == (["THROWN"], None, STOP)
    watcher.publish(TURNOUT, "THROWN")
    halt.until(lambda: watcher.last[MAST] == "Rychlost 80 a výstraha; Lit; Unheld")
    assert watcher.last["stavedlo/halt/signal/L"] == "Rychlost 100 a výstraha"
    watcher.publish(TURNOUT, "INCONSISTENT")
    halt.until(lambda: watcher.last[MAST] == STOP)


def test_a_retained_command_is_not_detection(layout, watcher):
    watcher.keep_saying(TURNOUT, "CLOSED")
    watcher.awaits(TURNOUT, "CLOSED")
    halt = layout()
    halt.catch_up()
    assert halt.board.point("1") is None


@pytest.mark.parametrize(
    ("keys", "command", "before", "after"),
    [
        ('feedback = "7/state"', "THROWN", {"turnout/7/state": "CLOSED"}, {"turnout/7/state": "THROWN"}),
        ("feedback = 8, inverted = true", "CLOSED", {"turnout/8": "THROWN"}, {"turnout/8": "CLOSED"}),
        (
            "sensors = [8, 9]",
            "THROWN",
            {"sensor/8": "ACTIVE", "sensor/9": "INACTIVE"},
            {"sensor/8": "INACTIVE", "sensor/9": "ACTIVE"},
        ),
    ],
)
def test_detection_on_topics_of_its_own(layout, watcher, keys, command, before, after):
    halt = layout(keys)
    for topic, word in before.items():
        watcher.keep_saying(f"track/{topic}", word)
    halt.until(lambda: halt.board.point("1") == "+")
    halt.board.command("S- 1")
    halt.until(lambda: watcher.said(TURNOUT) == [command])
    halt.catch_up()
    assert halt.board.point("1") is None
    for topic, word in after.items():
        watcher.keep_saying(f"track/{topic}", word)
    halt.until(lambda: halt.board.point("1") == "-")


def test_a_timed_turnout_takes_its_time_and_is_lost_when_another_throws_it(layout, watcher):
    halt = layout("travel = 0.5")
    halt.catch_up()
    began = time.monotonic()
    halt.board.command("S- 1")
    halt.until(lambda: halt.board.point("1") == "-")
    assert time.monotonic() - began >= 0.5
    watcher.publish(TURNOUT, "CLOSED")
    halt.until(lambda: halt.board.point("1") is None)
    halt.catch_up()
    assert halt.board.point("1") is None


def test_a_mast_is_put_right_when_overwritten_and_falls_to_stop_on_a_fault(layout, watcher):
    halt = layout("travel = 0.1")
    halt.catch_up()
    watcher.keep_saying(MAST, "Volno; Lit; Unheld")
    halt.until(lambda: watcher.said(MAST)[-2:] == ["Volno; Lit; Unheld", STOP])
    halt.board.command("VC L 1K")
    halt.until(lambda: watcher.last[MAST] == "Výstraha; Lit; Unheld")
    halt.board.processor.controller.fail(ValueError())
    halt.until(lambda: watcher.last[MAST] == STOP)


def test_an_inverted_sensor_is_clear_only_while_active(layout, watcher):
    halt = layout(edit=("1k = 1", "1k = { address = 1, inverted = true }"))
    halt.until(lambda: halt.is_clear("2K"))
    assert not halt.is_clear("1K")
    watcher.publish("track/sensor/1", "ACTIVE")
    halt.until(lambda: halt.is_clear("1K"))
    watcher.publish("track/sensor/1", "UNKNOWN")
    halt.until(lambda: not halt.is_clear("1K"))


@pytest.mark.parametrize(
    ("keys", "sensor", "turnout", "mast", "will"),
    [
        (
            'language = "Czech"',
            "/vlaky/kolej/snímač/{}",
            "/vlaky/kolej/výhybka/7",
            "/vlaky/kolej/návěstidlo/0001",
            ("/vlaky/kolej/$stav", "ztraceno"),
        ),
        (
            'topics = { sensor = "s/{0}/state", turnout = "t/", mast = "m/", will = "w", lost = "gone" }',
            "s/{}/state",
            "t/7",
            "m/0001",
            ("w", "gone"),
        ),
    ],
)
def test_every_topic_can_be_set(layout, watcher, keys, sensor, turnout, mast, will):
    for address in ("1", "two"):
        watcher.keep_saying(sensor.format(address), "INACTIVE")
    halt = layout(reported=(), edit=('prefix = ""', keys))
    halt.until(lambda: halt.is_clear("1K"))
    halt.board.command("S- 1")
    halt.until(lambda: watcher.last.get(turnout) == "THROWN" and watcher.last.get(mast) == STOP)
    watcher.publish(*will)
    halt.until(lambda: not halt.is_clear("1K"))


def test_without_its_heartbeat_jmri_is_dead_though_it_left_no_will(layout, watcher):
    halt = layout(edit=('prefix = ""', "heartbeat = 99"))
    halt.until(lambda: watcher.publish("track/sensor/99", "ACTIVE") or halt.is_clear("1K"))
    halt.until(lambda: not halt.is_clear("1K"))
