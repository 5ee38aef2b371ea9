"""The bytes here are written out from Roco's specification, and owe nothing to the stand-in."""

import socket
import time

import pytest

from stavedlo.trackside.buses import lines
from stavedlo.trackside.buses.drivers.choice import driver_for
from stavedlo.trackside.stand_ins.z21 import Z21Peer
from support.buses import on, pinmap, setting

STATUS_ON = "08 00 40 00 62 22 00 40"


class Wire:
    def __init__(self, keys=""):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.driver = driver_for(
            pinmap(on("z21") + f"port = {self.socket.getsockname()[1]}\n{keys}").buses[0]
        )
        self.driver.open()
        self.driver.poll(0)
        self.socket.connect(self.socket.recvfrom(99)[1])
        self.socket.setblocking(False)
        self.tell(STATUS_ON)

    def tell(self, text="", seconds=0.1):
        self.socket.send(bytes.fromhex(text))
        self.driver.poll(self.driver.now + seconds)

    def sent(self):
        datagrams = []
        while True:
            try:
                datagrams.append(self.socket.recv(99).hex(" ").upper())
            except BlockingIOError:
                return datagrams

    def says(self, at, kind="sensor"):
        return self.driver.reports.says(setting(kind, at, 0).address)


@pytest.fixture
def wire(request):
    made = Wire(getattr(request, "param", ""))
    yield made
    made.driver.close()
    made.socket.close()


def test_it_asks_for_what_the_pinmap_uses_and_adds_its_flags_to_those_of_others(wire):
    questions = {"07 00 40 00 21 24 05", "05 00 81 00 00", "05 00 81 00 01", "07 00 C4 00 00 00 D0"}
    questions |= {"07 00 A4 00 80 00 00", "07 00 A4 00 81 F8 03", "04 00 51 00", "08 00 40 00 43 00 04 47"}
    assert questions <= set(wire.sent())
    wire.tell("08 00 51 00 00 01 01 00")
    assert "08 00 50 00 03 01 09 08" in wire.sent()


def test_flags_that_it_will_not_keep_are_not_set_for_ever(wire):
    for _ in range(3):
        wire.sent()
        wire.tell(STATUS_ON + " 08 00 51 00 03 00 00 00", seconds=1)
    assert not [datagram for datagram in wire.sent() if datagram.startswith("08 00 50")]


@pytest.mark.parametrize(
    ("record", "at", "value"),
    [
        ("0F 00 80 00 00 02 00 00 00 00 00 00 00 00 00", "1.2", 1),
        ("0F 00 80 00 00 02 00 00 00 00 00 00 00 00 00", "1.1", 0),
        ("0F 00 80 00 01 80 00 00 00 00 00 00 00 00 00", "11.8", 1),
        ("08 00 A4 00 01 2B 01 01", "loconet 300", 1),
        ("08 00 A4 00 01 10 00 00", "loconet 17", 0),
        ("08 00 A4 00 02 10 00 00", "loconet 17", None),
        ("0E 00 C4 00 01 C1 02 00 07 01 00 01 00 00", "can 2.8", 0),
        ("0E 00 C4 00 01 C1 02 00 07 01 00 10 00 00", "can 2.8", 1),
        ("0E 00 C4 00 01 C1 02 00 07 01 01 12 00 00", "can 2.8", 1),
        ("0E 00 C4 00 01 C1 02 00 07 01 00 00 00 00", "can 2.8", None),
        ("0E 00 C4 00 01 C1 02 00 07 11 00 01 00 00", "can 2.8", None),
        ("07 00 40 00 61 00 61", "track", 0),
        ("07 00 40 00 61 08 69", "track", 0),
        ("07 00 40 00 61 02 63", "track", 0),
        ("07 00 40 00 61 00 61 07 00 40 00 61 01 60", "track", 1),
        ("08 00 40 00 62 22 01 41", "track", 1),
        ("08 00 40 00 62 22 06 46", "track", 0),
        ("14 00 84 00" + " 00" * 12 + " 04 00 00 00", "track", 0),
        ("07 00 40 00 61 00 62", "track", 1),
        ("0E 00 80 00 00 02 00 00 00 00 00 00 00 00", "1.2", None),
    ],
)
def test_a_record_is_read(wire, record, at, value):
    wire.tell(record)
    assert wire.says(at) == value


def test_a_can_detector_without_voltage_keeps_its_last_word(wire):
    wire.tell("0E 00 C4 00 01 C1 02 00 07 01 00 11 00 00")
    for _ in range(6):
        wire.tell(STATUS_ON + " 0E 00 C4 00 01 C1 02 00 07 01 00 00 00 00", seconds=1)
    assert wire.says("can 2.8") == 1


def test_a_group_that_stops_answering_goes_stale_while_the_rest_lives(wire):
    wire.tell("0F 00 80 00 00" + " 00" * 10)
    wire.tell(STATUS_ON, seconds=1)
    assert wire.says("1.1") == 0
    wire.tell(STATUS_ON, seconds=0.8)
    assert (wire.says("1.1"), wire.says("track")) == (None, 1)


@pytest.mark.parametrize(("wire", "number"), [("", "04"), ("offset = 4", "08")], indirect=["wire"])
def test_a_turnout_gets_a_whole_pulse(wire, number):
    def switched():
        return [datagram[12:-3] for datagram in wire.sent() if datagram.startswith("09 00 40 00 53")]

    wire.driver.send(setting("turnout", 5, 1))
    wire.tell()
    assert switched() == [f"53 00 {number} A9"]
    wire.tell()
    assert switched() == [f"53 00 {number} A1"]


def test_an_aspect_and_the_stop_for_all_engines(wire):
    wire.driver.send(setting("aspect", 10, 6))
    wire.driver.stop_trains()
    assert {"0A 00 40 00 54 00 0D 06 00 5F", "06 00 40 00 80 80"} <= set(wire.sent())
    wire.tell("0A 00 40 00 44 00 0D 06 00 4F")
    assert wire.says(10, "aspect") == 6


def test_a_stop_that_is_lost_is_sent_again(layout, monkeypatch):
    halt = layout(on("z21"))
    halt.set_route("L 1K")
    with monkeypatch.context() as lossy:
        lossy.setattr(lines.Udp, "write", lambda *_: None)
        halt.command("STUJ L")
    assert halt.shown("L") == "caution"
    halt.wait(0.6)
    assert halt.shown("L") == "stop"


def test_a_throw_that_is_lost_is_no_position(layout, monkeypatch):
    halt, write = layout(on("z21")), lines.Udp.write
    monkeypatch.setattr(lines.Udp, "write", lambda udp, data: data[4:5] == b"\x53" or write(udp, data))
    halt.command("S- 1")
    halt.wait(3)
    assert halt.point("1") is None


def test_a_vehicle_that_is_seen_only_between_two_cycles_counts(layout):
    halt = layout(on("z21"))
    halt.peer.sense(*setting("sensor", "1.2", 1))
    halt.peer.sense(*setting("sensor", "1.2", 0))
    halt.step()
    assert halt.occupied() == ["LK"]


@pytest.mark.parametrize("bus", ["z21", "dccex", "mtb"])
def test_a_flood_gets_only_its_share_of_a_cycle_and_counts_as_silence(layout, monkeypatch, bus):
    halt, ticks, reads = layout(on(bus)), iter(range(10**6)), []
    wire = lines.Udp if bus == "z21" else lines.Tcp
    real = wire.read
    monkeypatch.setattr(wire, "read", lambda own: reads.append(1) or real(own) or b"\n")
    monkeypatch.setattr(time, "thread_time", lambda: next(ticks) / 1000)
    halt.step()
    assert 15 < len(reads) < 25
    halt.wait(1.8)
    assert "LK" in halt.occupied() and halt.has_said("more than can be read")
    assert not halt.processor.controller.fault


def test_a_command_station_that_keeps_no_turnouts_still_throws_them_and_is_named(layout, monkeypatch):
    report = Z21Peer._report
    monkeypatch.setattr("stavedlo.trackside.buses.driver._SAME_NEWS_S", 1)
    monkeypatch.setattr(Z21Peer, "_report", lambda own, at: b"" if at.kind == "turnout" else report(own, at))
    halt = layout(on("z21"))
    halt.set_route("L 2K")
    assert halt.given.count(setting("turnout", 5, 1)) == 1
    assert halt.has_said("never reports a turnout")


def test_a_signal_that_drops_goes_before_all_that_are_only_sent_again(layout, monkeypatch):
    halt = layout(on("z21"))
    halt.set_route("L 2K")
    halt.set_route("L1 CK")
    monkeypatch.setattr(halt.drivers[0], "commands_a_cycle_max", 1)
    halt.drivers[0].reports.forget(halt.peer.bus.driven - {("turnout", "5")})
    halt.trackside.set("BK.clear", False)
    halt.given.clear()
    halt.step(2)
    assert halt.given == [setting("turnout", 21, 0)]
