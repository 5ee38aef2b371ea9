"""What happens on the board's own pins between two cycles."""

from types import SimpleNamespace

import pytest

from stavedlo_board.interfaces import Notebook
from stavedlo_board.io.pulses import EDGES_A_CYCLE_MAX
from support.workbench import Workbench

PINMAP = """
board = "pico"
simulated = ["2K"]
[sections]
W1 = { clear = "GP2" }
LK = { occupied = "GP3" }
V1 = { clear = "GP4", occupied = "GP5" }
1K = { detectors = [{ clear = "GP6" }, { clear = "GP28 high no-pull" }] }
[points]
1 = { plus = "GP8", minus = "GP9" }
[signals]
L = { red = "GP13", yellow = "GP14" }
[buttons]
"VC L 1K" = "GP10"
"""


@pytest.fixture
def bench():
    return Workbench("first", PINMAP).start()


def pulse(bench, pin, is_on, width_us=1000):
    bench.set(pin, is_on)
    bench.pass_time(width_us)
    bench.set(pin, not is_on)
    bench.pass_time(1000)


@pytest.mark.parametrize(
    ("pin", "is_on", "name"),
    [
        ("GP2", False, "W1.clear"),
        ("GP3", True, "LK.clear"),
        ("GP5", True, "V1.clear"),
        ("GP28", False, "1K.clear"),
        ("GP8", False, "1.plus"),
    ],
)
def test_a_millisecond_is_seen_by_both_channels_for_one_cycle(bench, pin, is_on, name):
    pulse(bench, pin, is_on)
    seen = []
    for _ in range(2):
        at, read = bench.field.image.catalogue["inputs"].index(name), bench.field.read
        bench.field.read = lambda inputs, read=read, at=at: read(inputs) or seen.append(inputs[at])
        bench.step()
        del bench.field.read
    assert seen == [0, 0, 1, 1] and not bench.fault


def test_it_drops_the_signal_and_a_spike_does_not(bench):
    pulse(bench, "GP10", True)
    bench.step(3)
    pulse(bench, "GP3", True, width_us=100)
    bench.step(2)
    assert bench.on() == {"L.yellow"}
    pulse(bench, "GP3", True)
    bench.step()
    assert bench.on() == {"L.red"}


def test_a_pulse_across_the_wrap_of_the_clock_keeps_its_width(bench):
    for width_us, reading in ((100, 1), (1000, 0)):
        bench.board.now_us = 2**30 - 50
        pulse(bench, "GP2", False, width_us)
        bench.step()
        assert bench.readings("W1.clear") == [reading] * 2


def test_a_moment_of_clear_is_not_believed(bench):
    bench.set("GP2", False)
    bench.step()
    pulse(bench, "GP2", True, width_us=30_000)
    bench.step()
    assert bench.readings("W1.clear") == [0, 0]


def test_a_noisy_wire_is_restrictive_presses_no_button_and_is_heard_again(bench):
    for _ in range(EDGES_A_CYCLE_MAX):
        pulse(bench, "GP2", False, width_us=10), pulse(bench, "GP10", True, width_us=10)
    assert not bench.board.handlers[2] and not bench.board.handlers[10]
    bench.step()
    assert (bench.readings("W1.clear"), bench.readings("LK.clear")) == ([0, 0], [1, 1])
    bench.wait(2)
    assert bench.on() == {"L.red"} and bench.readings("W1.clear") == [1, 1]
    pulse(bench, "GP2", False)
    bench.step()
    assert bench.readings("W1.clear") == [0, 0]


def test_test_mode_shows_it(bench):
    bench.command("TEST ON")
    pulse(bench, "GP3", True)
    bench.step(3)
    assert bench.log[-2:] == ["TEST GP3 LK.occupied = 1", "TEST GP3 LK.occupied = 0"]


def test_the_flash_is_written_only_while_the_pins_are_quiet_and_what_stirs_meanwhile_is_not_trusted(bench):
    written, clock = [], SimpleNamespace()

    class Flash(Notebook):
        def write(self, data):
            written.append(data)
            pulse(bench, "GP2", False, width_us=0)  # All that is left of a pulse when interrupts resume.

    notebook = bench.field.pins.hardware.edges.guard(Flash(), clock)
    pulse(bench, "GP3", True)
    notebook.write(b"label")
    for _ in range(20):
        bench.step(), clock.chore()
    assert (written, notebook.read()) == ([], b"label")
    bench.step(), clock.chore(), bench.step()
    assert written == [b"label"] and bench.readings("W1.clear") == [0, 0]


def test_a_districts_power_comes_from_a_pin_and_even_a_short_cut_freezes_its_sections():
    pinmap = """
    board = "pico"
    simulated = ["W1", "LK", "V1", "2K", "V2", "SK", "E1", "1", "2", "B2"]
    sections.1K.occupied = "GP2"
    inputs."B1.powered" = "GP8"
    """
    bench = Workbench("boosted", pinmap).start()
    bench.set("1K.occupied", True)
    bench.wait(2)
    pulse(bench, "B1.powered", False)
    bench.set("1K.occupied", False)
    bench.step()
    assert (bench.readings("B1.powered"), bench.readings("B2.powered")) == ([0, 0], [1, 1])
    bench.set("B1.powered", False)
    bench.wait(5)
    assert "1K is occupied" in bench.command("STATUS 1K") and "B1 has no power" in bench.command("STATUS")
