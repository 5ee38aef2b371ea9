import pytest

from support.pinmaps import first_with
from support.workbench import Workbench

SOLENOIDS = 'solenoids = ["GP10", "GP11"]'


def wired(point):
    return Workbench("first", first_with(point))


def happenings(bench, command, cycles=40):
    """What is on at the point and the signal, each time that changes."""
    bench.port.typed += command.encode() + b"\n"
    seen = [bench.on("1.") | bench.on("L.")]
    for _ in range(cycles):
        bench.step()
        now = bench.on("1.") | bench.on("L.")
        seen += [now] if now != seen[-1] else []
    return seen[1:]


@pytest.mark.parametrize("command", ["S+ 1", "VC L 1K"])
def test_a_point_without_feedback_is_pulsed_again_although_it_should_lie_right(command):
    bench = wired(SOLENOIDS).start()
    happenings(bench, "S+ 1")
    clears = [{"L.yellow"}] if command.startswith("VC") else []
    assert happenings(bench, command) == [{"1.coil_plus", "L.red"}, {"L.red"}, *clears]


@pytest.mark.parametrize("contacts", [', plus = "GP6"', ', plus = "GP6", minus = "GP7"'])
def test_a_point_that_reports_its_position_is_not(contacts):
    bench = wired(SOLENOIDS + contacts)
    bench.set("1.plus", True)
    assert happenings(bench.start(), "VC L 1K") == [{"L.yellow"}]


def test_the_end_without_a_contact_needs_a_throw_and_the_other_contact_open():
    bench = wired(SOLENOIDS + ', plus = "GP6"')
    bench.set("1.plus", True)
    assert happenings(bench.start(), "VC L 2K") == [{"1.coil_minus", "L.red"}, {"L.red"}]
    bench.set("1.plus", False)
    bench.wait(0.3)
    assert bench.on("L.") == {"L.yellow", "L.yellow2"}
    bench.set("1.plus", True)
    bench.wait(0.3)
    assert bench.on("L.") == {"L.red"}


@pytest.mark.parametrize("end", ["plus", "minus"])
def test_a_single_contact_that_opens_is_not_taken_for_the_other_end(end):
    bench = wired(f'{SOLENOIDS}, {end} = "GP6"')
    bench.set(f"1.{end}", True)
    assert "is detected" in bench.start().command("STATUS 1")
    bench.set(f"1.{end}", False)
    bench.wait(2)
    assert "no detection" in bench.command("STATUS 1")
