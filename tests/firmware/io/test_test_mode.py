import pytest

from support.pinmaps import EVERY_CHIP, EVERY_PART, first_with
from support.workbench import Workbench


@pytest.fixture
def bench():
    bench = Workbench("first", EVERY_CHIP).power_up()
    assert bench.command("TEST ON").startswith("OK")
    return bench


def after(bench, command):
    reply = bench.command(command)
    bench.step()
    return reply, bench.on()


def test_it_begins_only_when_asked_for_in_full_and_with_every_signal_at_stop():
    bench = Workbench("first", "first-pico").start()
    bench.command("VC L 1K")
    assert bench.command("TEST NEXT").startswith("REFUSED TEST ON stops the interlocking")
    assert bench.command("TEST ON") == "REFUSED put L to Stop first"
    assert "L.yellow" in bench.on() and not bench.fault


def test_the_interlocking_is_stopped_and_enable_toggles_only_on_request(bench):
    assert "I/O test mode" in bench.command("VC L 1K")
    assert [bench.step() or bench.on() for _ in range(4)] == [set()] * 4
    bench.command("TEST ENABLE")
    assert sorted(len(bench.step() or bench.on()) for _ in range(4)) == [0, 0, 1, 1]
    bench.command("TEST OFF")
    assert [bench.step() or bench.on() for _ in range(4)] == [set()] * 4


def test_inputs_are_listed_and_then_shown_as_they_change(bench):
    assert "  F.P7 1K.occupied = 0" in bench.command("TEST").split("\n")
    bench.log.clear()
    bench.set("1K.occupied", True), bench.set("GP6", True)
    bench.wait(1)
    assert bench.log == ["TEST F.P7 1K.occupied = 1", "TEST GP6 button VC L 1K = 1"]


def test_next_lights_each_lamp_alone_and_goes_round(bench):
    seen = [after(bench, "TEST NEXT") for _ in range(9)]
    assert all(lit == {reply.split()[-1]} for reply, lit in seen)
    assert len({reply for reply, _ in seen}) == 8 and seen[8] == seen[0]
    assert after(bench, "test l.proceed") == ("OK O.GPA0 L.proceed", {"L.proceed"})


def test_next_never_resets_an_axle_counter_or_releases_a_key():
    bench = Workbench("lhota", EVERY_PART).power_up()
    bench.command("TEST ON")
    assert {name for _ in range(8) for name in after(bench, "TEST NEXT")[1]} == {"L.red", "L.yellow"}
    bench.wait(1)
    assert "I/O test mode" in bench.controller.fault


def test_a_servo_is_trimmed_and_thrown(bench):
    assert "1432" in after(bench, "TEST 1 1432")[0]
    assert bench.pulse_us("1.servo") == pytest.approx(1432, abs=5)
    bench.command("TEST 1 -")
    bench.wait(2.2)
    assert bench.pulse_us("1.servo") == pytest.approx(1800, abs=5)
    bench.wait(1)
    assert not bench.on()


def test_a_solenoid_still_gets_only_its_pulse():
    bench = Workbench("first", first_with('solenoids = ["GP10", "GP11"]')).power_up()
    bench.command("TEST ON"), bench.command("TEST 1 +")
    assert sum(len(bench.step() or bench.on()) for _ in range(50)) == 2
    assert bench.command("TEST 1 1500").startswith("ERROR")


@pytest.mark.parametrize(
    "operands", ["1 499", "1 2501", "1 x", "1 -5", "9 +", "L.green", "1.drive_plus", "a b c"]
)
def test_a_bad_request_changes_nothing(bench, operands):
    bench.command("TEST L.red")
    reply, lit = after(bench, "TEST " + operands)
    assert reply.startswith("ERROR") and "Error" not in reply and lit == {"L.red"}


def test_a_missing_chip_is_named_and_the_others_can_be_tried():
    bench = Workbench("first", EVERY_CHIP)
    del bench.board.buses[0].chips[0x20]
    bench.power_up().wait(1)
    bench.command("TEST ON")
    assert after(bench, "TEST S1.green")[1] == {"S1.green"}
    bench.wait(2)
    assert sum(line.startswith("TEST chip M does not answer") for line in bench.log) == 1


def test_ctrl_c_puts_the_signals_back_to_stop(bench):
    assert after(bench, "TEST S2.green")[1] == {"S2.green"}
    bench.interrupt()
    assert bench.on() == {"L.red", "S1.red", "S2.red"}
