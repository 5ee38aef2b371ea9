"""Second contacts, buttons, crossings, lamp proving and simulated elements."""

import pytest

from support.pinmaps import EVERY_PART
from support.workbench import Workbench


class Lit(Workbench):
    """Its lamps draw current, and its barriers follow."""

    def __init__(self):
        super().__init__("lhota", EVERY_PART)
        self.currents = {}

    def step(self, cycles=1):
        for _ in range(cycles):
            on = self.on()
            for lamp in ("L.red", "L.yellow"):
                self.set(f"{lamp} current", self.currents.get(lamp, lamp in on))
            self.set("P1.barriers_down", "P1.close" in on)
            super().step()

    def press(self, *pins):
        for is_down in (True, False):
            for pin in pins:
                self.set(pin, is_down)
            self.step(3)


@pytest.fixture
def bench():
    return Lit().start()


def clear_l(bench):
    assert bench.command("VC L 1K") == "OK"
    bench.wait(7)
    assert bench.on("L.") == {"L.yellow"}


@pytest.mark.parametrize(("contact", "is_on"), [("LK.clear", False), ("LK.occupied", True)])
def test_either_contact_occupies_at_once_and_lasting_disagreement_is_a_fault(bench, contact, is_on):
    clear_l(bench)
    bench.set(contact, is_on)
    bench.step()
    assert bench.on("L.") == {"L.red"}
    bench.wait(0.9)
    assert not bench.fault
    bench.step()
    assert "the two contacts of LK.clear go on disagreeing" in bench.fault


def test_a_slow_change_over_is_no_fault(bench):
    for key_is_in in (False, True, False):
        for pin in ("GP19", "GP20"):
            bench.set(pin, key_is_in)
            bench.wait(0.8)
    assert not bench.fault
    assert "key is not in" in bench.command("WHY EZ1.key_in")


def test_an_input_without_a_pull_up_and_the_reset_of_its_axle_counter(bench):
    assert bench.board.pulls[2] is None
    bench.set("1K.clear", False)
    assert "1K.reset" not in bench.ever_on
    bench.command("ZSKU 1K"), bench.command("ASDF")
    bench.step()
    assert bench.board.driven(3) == 0
    bench.wait(1)
    assert bench.board.driven(3) == 1


def test_two_buttons_together_give_their_command_once_and_one_alone_nothing(bench):
    bench.press("A.GPB0"), bench.press("A.GPB1")
    assert not any(line.startswith("@desk") for line in bench.log)
    bench.set("A.GPB0", True), bench.set("A.GPB1", True)
    bench.wait(7)
    assert bench.on("L.") == {"L.yellow"} and bench.log.count("@desk .") == 1
    bench.press("A.GPB2")
    assert bench.on("L.") == {"L.red"}


def test_a_button_held_at_start_up_gives_nothing_until_it_is_pressed_again():
    bench = Lit()
    bench.set("A.GPB3", True)
    bench.start().wait(1)
    assert not any(line.startswith("@desk") for line in bench.log)
    bench.set("A.GPB3", False)
    bench.step()
    bench.press("A.GPB3")
    assert "EZ1.release" in bench.on()


def test_crossing_lights_flash_in_turn_while_it_is_closed_and_after_a_fault(bench):
    def second():
        return sorted(sorted(bench.step() or bench.on("P1.")) for _ in range(10))

    flashing = [["P1.close", "P1.light1"]] * 5 + [["P1.close", "P1.light2"]] * 5
    bench.step()
    assert second() == [[]] * 10
    bench.command("UZ P1")
    assert second() == flashing
    bench.command("ZUZ P1"), bench.command("ASDF")
    assert second() == [[]] * 10
    bench.set("L.yellow", True)
    assert second() == flashing and bench.fault


def test_a_lamp_that_draws_no_current_has_failed_also_once_it_is_switched_off(bench):
    clear_l(bench)
    bench.currents["L.yellow"] = False
    bench.wait(0.4)
    assert bench.on("L.") == {"L.red"}
    bench.wait(5)
    assert "has failed" in bench.command("WHY L.yellow_sound")
    assert bench.on("L.") == {"L.red"} and not bench.fault


def test_a_red_lamp_mends_when_it_draws_current_again(bench):
    bench.currents["L.red"] = False
    bench.wait(1)
    assert "has failed" in bench.command("WHY L.red_sound")
    bench.currents.clear()
    bench.wait(1)
    assert "is sound" in bench.command("WHY L.red_sound")


def test_current_in_a_lamp_that_should_be_out_is_a_fault(bench):
    bench.currents["L.yellow"] = True
    bench.wait(1)
    assert "lamp L.yellow draws current while it should be out" in bench.fault


def test_simulated_sections_are_worked_from_the_console_and_wired_ones_are_not(bench):
    assert bench.command("occupy n1 N2") == "OK"
    assert bench.command("VACATE N1 LK") == "ERROR LK is not a simulated section"
    bench.wait(2)
    assert "N1 is occupied" in bench.command("STATUS N1")
    assert bench.command("VACATE N1") == "OK"
    bench.wait(1.2)
    assert "N1 is clear" in bench.command("STATUS N1")
    assert bench.command("OCCUPY").startswith("ERROR type OCCUPY")


def test_a_simulated_neighbour_grants_the_line_and_simulated_points_move(bench):
    assert bench.command("ZTS Jih") == "OK"
    bench.wait(1)
    assert "we have the consent" in bench.command("WHY Jih.consent")
    assert bench.command("S- 6") == "OK"
    assert "is not detected in minus" in bench.command("WHY 6.in_minus")
    bench.wait(2.2)
    assert "is detected in minus" in bench.command("WHY 6.in_minus")
