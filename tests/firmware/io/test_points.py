import random
from itertools import pairwise

import pytest

from stavedlo_board.interfaces import TICKS_MASK
from support.pinmaps import first_with
from support.workbench import Workbench

SERVO = 'servo = "GP10", plus_us = 1200, minus_us = 1800'
CHIP_SERVO = SERVO.replace("GP10", "P.LED9")
STALL_MOTOR = 'stall_motor = ["A.GPA0", "A.GPA1"]'
SOLENOIDS = 'solenoids = ["A.GPA0 low", "A.GPA1 low"]'
OWN_SOLENOIDS = 'solenoids = ["GP10", "GP11"]'
FEEDBACK = ', plus = "GP6", minus = "GP7"'
MACHINES = [SERVO, CHIP_SERVO, STALL_MOTOR, SOLENOIDS]


def wired(point):
    return Workbench("first", first_with(point))


def watch(bench, cycles, look=lambda bench: bench.on("1.")):
    seen = []
    for _ in range(cycles):
        bench.step()
        seen.append(look(bench))
    return seen


def throw(bench, command):
    """Returns in the cycle in which the machine starts."""
    bench.port.typed += command.encode() + b"\n"
    for _ in range(20):
        before = bench.on("1.")
        bench.step()
        if bench.on("1.") - before:
            return bench
    raise AssertionError(bench.log)


@pytest.mark.parametrize("feedback", ["", FEEDBACK])
@pytest.mark.parametrize("machine", MACHINES)
def test_nothing_moves_at_start_up(machine, feedback):
    bench = wired(machine + feedback).start()
    bench.wait(10)
    assert bench.ever_on == {"L.red", "enable"}


@pytest.mark.parametrize(("machine", "travel_s"), list(zip(MACHINES, (2, 2, 3, 0.5), strict=True)))
def test_without_feedback_a_point_is_unknown_until_it_has_been_thrown_for_its_travel_time(machine, travel_s):
    bench = wired(machine).start()
    assert "no detection" in bench.command("STATUS 1")
    throw(bench, "VC L 1K").wait(travel_s)
    assert bench.on("L.") == {"L.red"}
    bench.wait(0.3)
    assert bench.on("L.") == {"L.yellow"}


def test_feedback_that_comes_late_is_taken_as_it_comes_and_moves_nothing():
    bench = wired(SOLENOIDS + FEEDBACK)
    bench.set("1.plus", False)
    bench.start().wait(20)
    bench.set("1.minus", True)
    assert bench.command("VC L 2K") == "OK"
    bench.wait(1)
    assert bench.on("L.") == {"L.yellow", "L.yellow2"}
    assert not any(name.startswith("1.") for name in bench.ever_on)


@pytest.mark.parametrize("contacts", [False, True])
def test_feedback_that_never_comes_or_says_both_never_clears_a_signal(contacts):
    bench = wired(SOLENOIDS + FEEDBACK)
    bench.set("1.plus", contacts)
    bench.set("1.minus", contacts)
    bench.start().command("VC L 1K")
    bench.wait(20)
    assert "L.yellow" not in bench.ever_on and not bench.on("1.")
    assert any("point 1 did not arrive" in line for line in bench.log)


@pytest.mark.parametrize("machine", [SERVO, CHIP_SERVO])
def test_a_servo_creeps_from_where_it_is_detected_and_then_rests(machine):
    bench = throw(wired(machine + FEEDBACK).start(), "S- 1")
    widths = [bench.pulse_us("1.servo"), *watch(bench, 30, lambda bench: bench.pulse_us("1.servo"))]
    assert widths[:21] == pytest.approx(list(range(1200, 1801, 30)), abs=5)
    assert widths[21:] == pytest.approx([1800] * 4 + [0] * 6, abs=5)


def test_a_servo_whose_position_is_unknown_never_starts_backwards():
    bench = throw(wired(SERVO).start(), "S- 1")
    assert set(watch(bench, 30, lambda bench: bench.pulse_us("1.servo"))) == {1800, 0}


def test_a_servo_turned_back_halfway_does_not_jump():
    bench = wired(SERVO).start()
    throw(bench, "S+ 1").wait(3)
    throw(bench, "S- 1").wait(1)
    bench.port.typed += b"S+ 1\n"
    widths = [width for width in watch(bench, 40, lambda bench: bench.pulse_us("1.servo")) if width]
    assert max(abs(a - b) for a, b in pairwise(widths)) <= 30
    assert widths[-1] == 1200 and max(widths) < 1800


def test_a_stroke_is_finished_although_the_section_becomes_occupied():
    bench = throw(wired(SERVO).start(), "S+ 1")
    bench.wait(3)
    throw(bench, "S- 1").command("OCCUPY V1")
    assert 1800 in watch(bench, 25, lambda bench: bench.pulse_us("1.servo"))


def test_a_stall_motor_holds_one_side_on_and_a_fault_leaves_it_alone():
    bench = throw(wired(STALL_MOTOR).start(), "S- 1")
    assert watch(bench, 60) == [{"1.motor_minus"}] * 60
    assert throw(bench, "S+ 1").on("1.") == {"1.motor_plus"}
    bench.set("L.yellow", True)
    assert watch(bench, 60) == [{"1.motor_plus"}] * 60
    assert bench.fault


@pytest.mark.parametrize(("pulse", "cycles"), [("", 2), (", pulse = 0.1", 1), (", pulse = 1", 10)])
def test_a_solenoid_gets_one_pulse_although_the_point_never_arrives(pulse, cycles):
    bench = throw(wired(SOLENOIDS + FEEDBACK + pulse).start(), "S- 1")
    assert watch(bench, 120) == [{"1.coil_minus"}] * (cycles - 1) + [set()] * (121 - cycles)


def test_a_cycle_that_comes_a_little_early_still_ends_the_pulse():
    bench = throw(wired(SOLENOIDS).start(), "S- 1")
    bench.step()
    bench.controller.cycle(bench.clock.now_ms() + 95)
    assert not bench.on("1.") and not bench.controller.fault


def test_a_solenoid_pulse_ends_on_time_across_the_wrap_of_the_clock():
    thrown_at_ms = throw(wired(SOLENOIDS).start(), "S- 1").clock.time_ms
    bench = throw(wired(SOLENOIDS).start(TICKS_MASK - 50 - thrown_at_ms), "S- 1")
    assert bench.clock.time_ms == TICKS_MASK - 50
    assert watch(bench, 3) == [{"1.coil_minus"}, set(), set()]


def test_no_flood_of_commands_keeps_a_coil_on_or_energises_both():
    bench, chance = wired(SOLENOIDS).start(), random.Random(4)
    seen = ""
    for _ in range(600):
        bench.port.typed += chance.choice([b"S+ 1\n", b"S- 1\n", b""])
        bench.step()
        seen += str(len(bench.on("1.")))
    assert seen.count("11") > 20
    assert "2" not in seen and "111" not in seen
    assert min(map(len, seen.strip("0").split("11")[1:-1])) >= 10


@pytest.mark.parametrize("machine", [SOLENOIDS, OWN_SOLENOIDS])
@pytest.mark.parametrize("event", ["ctrl-c", "exception", "overrun", "read-back", "reset", "test mode"])
def test_whatever_happens_during_a_pulse_ends_it(machine, event):
    bench = throw(wired(machine + ", pulse = 1").start(), "S- 1")
    if event == "ctrl-c":
        bench.interrupt()
    elif event == "reset":
        bench.power_up()
    elif event == "test mode":
        bench.command("TEST ON")
    else:
        if event == "exception":
            bench.controller.a = None
        elif event == "overrun":
            bench.clock.time_ms += 600
        else:
            bench.set("L.yellow", True)
        bench.controller.cycle(bench.clock.now_ms())
        assert bench.controller.fault
    assert not bench.on("1.")


def test_a_coil_on_a_chip_that_cannot_be_reached_loses_its_enable_and_goes_off_when_the_chip_is_back():
    bench = throw(wired(SOLENOIDS).start(), "S- 1")
    bench.board.buses[1].stuck_for_clocks = -1
    bench.step(2)
    assert watch(bench, 10, lambda bench: bench.on()) == [{"L.red", "1.coil_minus"}] * 10
    bench.board.buses[1].stuck_for_clocks = 0
    bench.step(2)
    assert bench.on() == {"L.red"}
