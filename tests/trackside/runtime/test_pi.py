"""The Pi back end: gpiod with a stand-in for its devices, and smbus2 down to its ioctl."""

import ctypes
import errno
import fcntl
import os
import sys
import time
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
import smbus2.smbus2

from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.runtime import pi_pins
from stavedlo.trackside.runtime.pi import PiHardware
from support import counting, scom
from support.fake_pi import fake_gpio
from support.pinmaps import EVERY_CHIP
from support.workbench import Workbench

I2C_TIMEOUT, I2C_FUNCS, I2C_RDWR = 0x0702, 0x0705, 0x0707
ON_A_PI = (
    EVERY_CHIP.replace('"pico"', '"pi"')
    .replace('0 = { sda = "GP4", scl = "GP5" }', '1 = { sda = "GPIO2", scl = "GPIO3" }')
    .replace('"GP2"', '"GPIO17"')
)


class PiBench(Workbench):
    def hardware(self):
        return PiHardware()

    def ioctl(self, descriptor, request, argument):
        if request != I2C_RDWR:
            assert request in (I2C_FUNCS, I2C_TIMEOUT)
            return
        messages = argument.msgs[: argument.nmsgs]
        # The Pi's own adapter can read only in the last message of a transfer.
        assert not any(message.flags for message in messages[:-1])
        chip = self.board.buses[1].chip(messages[0].addr)
        for message in messages:
            chip.start(bool(message.flags))
            if message.flags:
                ctypes.memmove(message.buf, bytes(chip.read() for _ in range(message.len)), message.len)
            else:
                for byte in bytes(message):
                    chip.write(byte)
        chip.stop()


@pytest.fixture
def gpio(tmp_path, monkeypatch):
    monkeypatch.setenv("FAKE_PINS", str(tmp_path))
    fake_gpio.install(monkeypatch.setattr)


@pytest.fixture
def bench(gpio, tmp_path, monkeypatch):
    bench = PiBench("first", ON_A_PI)
    bench.opening = lambda path, flags: 1000
    monkeypatch.setattr(smbus2.smbus2, "ioctl", bench.ioctl)
    monkeypatch.setattr(fcntl, "ioctl", bench.ioctl)
    opener = SimpleNamespace(open=lambda *given: bench.opening(*given), close=int, O_RDWR=os.O_RDWR)
    monkeypatch.setattr(smbus2.smbus2, "os", opener)
    (tmp_path / "17").write_text("0")
    return bench


def test_a_route_is_set_and_dropped_through_every_chip(bench, tmp_path):
    def own_lamps():
        return "".join((tmp_path / str(pin)).read_text() for pin in (13, 14, 15))

    assert bench.start().command("VC L 2K") == "OK"
    bench.step(2)
    assert bench.pulse_us("1.servo") == pytest.approx(1800, abs=5)
    bench.wait(3)
    assert own_lamps() == "011" and bench.on() == {"L.proceed", "S1.red", "S2.red"}
    bench.set("2K.clear", False)
    bench.step()
    assert own_lamps() == "100" and bench.on() == {"L.red", "S1.red", "S2.red"}
    (tmp_path / "17").write_text("1")
    bench.step()
    assert "W1 is occupied" in bench.command("STATUS W1") and not bench.fault


def test_a_chip_that_stops_answering_is_named(bench):
    del bench.start().board.buses[1].chips[0x21]
    bench.step()
    assert "chip G does not answer at address 0x21 on I2C bus 1" in bench.fault


def test_a_failing_gpio_device_does_not_keep_the_chips_from_stop(bench):
    bench.start().command("VC S1 West")
    bench.wait(3)
    assert "S1.green" in bench.on()
    for request in fake_gpio.requests.values():
        request.is_broken = True
    bench.step()
    assert "the board's own pins failed" in bench.fault and bench.on() == {"L.red", "S1.red", "S2.red"}


def refusing(number):
    def refuse(*given):
        raise OSError(number, os.strerror(number))

    return refuse


@pytest.mark.parametrize(
    ("owner", "name", "value", "fix"),
    [
        (fake_gpio, "LABELS", dict.fromkeys(fake_gpio.LABELS, "INT34C5:00"), "Leave out --pinmap"),
        (fake_gpio.Chip, "__init__", refusing(errno.EACCES), "usermod -aG gpio"),
        (fake_gpio.Chip, "request_lines", refusing(errno.EBUSY), "Stop the program that uses the pin"),
    ],
)
def test_each_way_in_which_gpio_fails_has_one_message_with_its_fix(
    bench, monkeypatch, owner, name, value, fix
):
    monkeypatch.setattr(owner, name, value)
    with pytest.raises(BadInput, match=fix) as failure:
        bench.power_up()
    assert len(failure.value.problems) == 1


@pytest.mark.parametrize("library", ["gpiod", "smbus2"])
def test_a_missing_library_is_named(bench, monkeypatch, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(BadInput, match=f"^{library}: this library cannot be loaded.*pip install"):
        bench.power_up()


@pytest.mark.parametrize(("number", "fix"), [(errno.ENOENT, "raspi-config"), (errno.EACCES, "-aG i2c")])
def test_a_bus_that_is_off_or_forbidden_is_named(bench, number, fix):
    bench.opening = refusing(number)
    with pytest.raises(BadInput, match=f"^/dev/i2c-1: cannot be opened.*{fix}"):
        bench.power_up()


class Stopwatch:
    """In place of `time`. It is the same for the edges and for whoever collects them."""

    def __init__(self):
        self.now_ns, self.oversleeps_s = 10**12, []

    def monotonic_ns(self):
        return self.now_ns

    def monotonic(self):
        return self.now_ns / 1e9

    def sleep(self, duration_s):
        self.now_ns += round((duration_s + (self.oversleeps_s.pop(0) if self.oversleeps_s else 0)) * 1e9)
        time.sleep(0)


class EdgeBench(PiBench):
    """Its inputs change through the kernel's queues."""

    def __init__(self, station, pinmap, stopwatch):
        self.stopwatch = stopwatch
        super().__init__(station, pinmap.replace('"pico"', '"pi"'))

    def _hold(self, use, level):
        if use.pin.number in fake_gpio.requests:
            fake_gpio.edge(use.pin.number, level, self.stopwatch.now_ns)
        else:
            (self.folder / str(use.pin.number)).write_text(str(level))

    @property
    def folder(self):
        return Path(os.environ["FAKE_PINS"])

    def pass_time(self, duration_us):
        self.stopwatch.now_ns += 1000 * duration_us

    def step(self, cycles=1):
        for _ in range(cycles):
            self.pass_time(100_000)
            super().step()


@pytest.fixture
def stopwatch(gpio, monkeypatch):
    monkeypatch.setattr(pi_pins, "time", stopwatch := Stopwatch())
    return stopwatch


@pytest.fixture
def counted(stopwatch, tmp_path):
    return counting.reset(EdgeBench(counting.station(tmp_path), counting.PINMAP, stopwatch).start())


@pytest.mark.parametrize(("width_us", "is_caught"), [(1000, True), (100, False)])
def test_a_pulse_between_two_cycles(stopwatch, width_us, is_caught):
    bench = EdgeBench(
        "first",
        'board = "pi"\nsimulated = ["W1", "V1", "1K", "2K", "1"]\nsections.LK.clear = "GP9"',
        stopwatch,
    )
    bench.start().set("LK.clear", False)
    bench.pass_time(width_us)
    bench.set("LK.clear", True)
    bench.step()
    assert bench.readings("LK.clear") == [not is_caught] * 2


def test_eight_heads_count_200_axles_a_second_in_the_order_in_which_they_came(counted):
    last_us = 0
    for time_us, name, is_on in counting.train(60):
        if time_us // 100_000 > last_us // 100_000:
            PiBench.step(counted)  # In the midst of the edges, the youngest of which must wait.
        counted.pass_time(time_us - last_us)
        counted.set(name, is_on)
        last_us = time_us
    assert counting.counts(counted) == dict.fromkeys(counting.SECTIONS, "0") | {"F": "60"}


@pytest.mark.parametrize("mishap", ["both at once", "overflow", "late"])
def test_edges_whose_order_is_not_known_spoil_the_count(counted, mishap):
    near, far = counting.sensors(0)
    counting.work(counted, 0, "10 11 01 00")
    counted.step()
    if mishap == "both at once":
        counted.set(near, True), counted.set(far, True)
    elif mishap == "overflow":
        counting.work(counted, 0, "10 00 " * 600)
    else:
        counted.pass_time(-200_000)
        counted.set(near, True)
    assert counting.counts(counted)["W2"] == "?"


def test_scom_frames_follow_a_first_bit_that_was_late_and_end_on_stop(stopwatch, monkeypatch):
    monkeypatch.setattr(pi_pins.threading, "Thread", mock.Mock())  # Its work is done here, in turn.
    wire, set_values = [], fake_gpio.Request.set_values

    def note(request, values):
        wire.append((stopwatch.monotonic(), values[12].value))
        set_values(request, values)

    monkeypatch.setattr(fake_gpio.Request, "set_values", note)
    bench = EdgeBench("first", scom.PINMAP.replace("GP10", "GP12"), stopwatch).start()
    sender = bench.field.pins.hardware.pins._sender
    for command, code in (("VC L 1K", 2), ("STUJ L", 0)):
        bench.command(command), bench.step(2), wire.clear()
        stopwatch.oversleeps_s = [0, 0.004, 0, 0.003]
        sender.finish(), sender._run()
        assert [frame.code for frame in scom.decode(wire)] == [code] * 4
