"""Each driver against the model of its chip."""

from types import SimpleNamespace

import pytest

from stavedlo_board.io import pca9685
from support.pinmaps import EVERY_CHIP
from support.workbench import Workbench

AT_STOP = {"L.red", "S1.red", "S2.red"}


@pytest.fixture
def bench():
    return Workbench("first", EVERY_CHIP)


@pytest.mark.parametrize("sense", ["W1.clear", "LK.clear", "1K.occupied", "2K.clear"])
def test_an_input_on_each_device_reaches_its_section_and_no_other(bench, sense):
    bench.start().set(sense, sense.endswith("occupied"))
    bench.step()
    status = bench.command("STATUS")
    assert [name for name in ("W1", "LK", "V1", "1K", "2K") if f"{name} is occupied" in status] == [sense[:2]]


@pytest.mark.parametrize(
    ("route", "lit"),
    [
        ("VC L 1K", {"L.yellow", "L.proceed", "S1.red", "S2.red"}),
        ("VC S1 West", {"L.red", "S1.green", "S2.red"}),
        ("VC S2 West", {"L.red", "S1.red", "S2.green", "S2.yellow2"}),
    ],
)
def test_lamps_on_each_device_show_the_aspect(bench, route, lit):
    assert bench.start().command(route) == "OK"
    bench.wait(4)
    assert bench.on() - {"enable"} == lit
    assert not bench.fault


def test_nothing_but_stop_is_ever_on_during_start_up(bench):
    bench.start().wait(2)
    assert bench.ever_on == AT_STOP | {"enable"}


def test_chips_that_kept_an_aspect_over_a_reset_go_to_stop_before_the_first_cycle(bench):
    bench.start().command("VC S2 West")
    bench.wait(2.2)
    assert {"S2.green", "1.servo"} <= bench.on()
    bench.power_up()
    assert bench.on() == AT_STOP


def test_an_mcp23017_left_with_its_registers_renumbered_is_set_up_all_the_same(bench):
    for chip in (bench.devices["M"], bench.devices["O"]):
        for port in chip.ports:
            port[chip.IOCON], port[chip.IPOL] = chip.BANK | chip.SEQOP, 0xFF
    assert bench.start().command("VC L 1K") == "OK"
    bench.wait(3)
    assert "L.proceed" in bench.on()


def test_gpa7_and_gpb7_are_never_inputs_and_no_other_pin_floats(bench):
    chip = bench.start().devices["M"]
    assert [port[chip.IODIR] & 0x80 for port in chip.ports] == [0, 0]
    assert None not in [chip.level(pin) for pin in range(16)]


def test_a_pca9685_runs_at_fifty_hertz_and_ignores_the_all_call_address(bench):
    chip = bench.start().devices["P"]
    assert chip.period_us() == pytest.approx(20_000, rel=0.005)
    assert not chip.registers[chip.MODE1] & 1


def test_a_pca9685_channel_that_an_earlier_pinmap_left_on_goes_off(bench):
    chip = bench.devices["P"]
    chip.registers[chip.LED0 + 4 : chip.LED0 + 8] = b"\0\x10\0\0"
    bench.power_up()
    assert chip.level(1) == 0


def test_a_servos_pulse_begins_at_count_0_whatever_an_earlier_program_left_in_the_pca9685(bench):
    chip = bench.devices["P"]
    for pin in range(16):
        chip.registers[chip.LED0 + 4 * pin : chip.LED0 + 4 * pin + 2] = b"\x40\x10"
    bench.power_up()
    bench.start().command("VC S2 West")
    bench.wait(1)
    assert 1000 < chip.pulse_us(3) < 2000
    bench.wait(4)
    assert not bench.fault


def test_a_pcf857x_input_whose_latch_flipped_is_put_right(bench):
    bench.start().devices["G"].latches &= ~(1 << 8)
    bench.set("2K.clear", False)
    bench.wait(0.6)
    assert "2K is occupied" in bench.command("STATUS 2K")


def test_an_occupation_puts_the_signal_to_stop_in_one_cycle(bench):
    bench.start().command("VC L 1K")
    bench.wait(3)
    assert "L.proceed" in bench.on()
    bench.set("LK.clear", False)
    bench.step()
    assert bench.on("L.") == {"L.red"}


def test_a_quiet_cycle_writes_no_output_again(bench):
    bench.start().wait(1)
    writes = []
    bench.devices["O"].on_change = bench.devices["P"].on_change = lambda: writes.append(1)
    bench.wait(2)
    assert not writes
    bench.command("VC L 1K")
    bench.wait(3)
    assert writes


def test_a_pca9685_is_given_its_time_to_wake_before_any_channel_is_written(bench, monkeypatch):
    chip, pauses = bench.devices["P"], []

    def sleep(duration_s):
        pauses.append((duration_s >= 0.0005, chip.registers[chip.MODE1] & chip.SLEEP, chip.level(15)))

    monkeypatch.setattr(pca9685, "time", SimpleNamespace(sleep=sleep))
    assert "S2.red" in bench.power_up().on() and pauses == [(True, 0, 0)]


def test_an_led_that_pulls_a_high_mcp23017_output_down_is_no_fault_but_a_latch_that_falls_is(bench):
    bench.start().command("VC S2 West")
    bench.wait(4)
    chip = bench.devices["M"]
    chip.external[7] = 0
    bench.wait(1)
    assert "S2.yellow2" in bench.on() and not bench.fault
    chip.ports[0][chip.OLAT] = 0
    bench.step()
    assert "M.GPA7 is driven high but reads low" in bench.fault
