"""The Pi back end: a stand-in for RPi.GPIO, and the real smbus2 down to its ioctl."""

import ctypes
import errno
import fcntl
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import smbus2.smbus2

import support
from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.runtime.pi import PiHardware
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
def bench(tmp_path, monkeypatch):
    bench = PiBench("first", ON_A_PI)
    bench.opening = lambda path, flags: 1000
    monkeypatch.setenv("FAKE_PINS", str(tmp_path))
    monkeypatch.syspath_prepend(Path(support.__file__).parent / "fake_pi")
    monkeypatch.setattr(smbus2.smbus2, "ioctl", bench.ioctl)
    monkeypatch.setattr(fcntl, "ioctl", bench.ioctl)
    opener = SimpleNamespace(open=lambda *given: bench.opening(*given), close=int, O_RDWR=os.O_RDWR)
    monkeypatch.setattr(smbus2.smbus2, "os", opener)
    (tmp_path / "17").write_text("0")
    yield bench
    for name in ("RPi", "RPi.GPIO"):
        sys.modules.pop(name, None)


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


def test_a_failing_gpio_library_does_not_keep_the_chips_from_stop(bench, monkeypatch):
    bench.start().command("VC S1 West")
    bench.wait(3)
    assert "S1.green" in bench.on()
    monkeypatch.setattr(sys.modules["RPi.GPIO"], "_directions", {})
    bench.step()
    assert "the board's own pins failed" in bench.fault and bench.on() == {"L.red", "S1.red", "S2.red"}


@pytest.mark.parametrize(
    ("when", "words", "fix"),
    [
        ("IMPORT", "This module can only be run on a Raspberry Pi!", "Leave out --pinmap"),
        ("IMPORT", "[Errno 2] No such file or directory: '.lgd-nfy-3'", "a folder that you can write to"),
        ("SETUP", "Cannot determine SOC peripheral base address", "pip install rpi-lgpio"),
        ("SETUP", "No access to /dev/mem.  Try running as root!", "usermod -aG gpio"),
        ("SETUP", "'can not open gpiochip'", "usermod -aG gpio"),
        ("SETUP", "'GPIO busy'", "Stop the program that uses the pin"),
    ],
)
def test_each_way_in_which_gpio_fails_has_one_message_with_its_fix(bench, monkeypatch, when, words, fix):
    monkeypatch.setenv(f"FAKE_GPIO_FAILS_{when}", words)
    with pytest.raises(BadInput, match=fix) as failure:
        bench.power_up()
    assert len(failure.value.problems) == 1


@pytest.mark.parametrize("library", ["RPi.GPIO", "smbus2"])
def test_a_missing_library_is_named(bench, monkeypatch, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(BadInput, match=f"^{library}: this library cannot be loaded.*pip install"):
        bench.power_up()


@pytest.mark.parametrize(("number", "fix"), [(errno.ENOENT, "raspi-config"), (errno.EACCES, "-aG i2c")])
def test_a_bus_that_is_off_or_forbidden_is_named(bench, number, fix):
    def refuse(path, flags):
        raise OSError(number, os.strerror(number), path)

    bench.opening = refuse
    with pytest.raises(BadInput, match=f"^/dev/i2c-1: cannot be opened.*{fix}"):
        bench.power_up()
