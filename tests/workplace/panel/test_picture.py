import random
import re
from pathlib import Path

import pytest

from stavedlo.sim.client import attach
from stavedlo.sim.trains import accidents, traffic
from stavedlo.station.files import shipped
from stavedlo.workplace import panel
from stavedlo.workplace.panel.picture import Picture


@pytest.fixture
def shown(simulated_board):
    def start(station="bilina", **keys):
        board = simulated_board(station, **keys)
        picture = Picture(board.station, attach(board))
        board.step(3)
        return board, picture

    return start


def menu(picture, element):
    return [item["code"] for item in picture.details(element, "EN")["menu"]]


def test_a_signal_offers_only_what_applies_now(shown):
    board, picture = shown(etcs=False)
    assert menu(picture, "L") == ["VC", "PN"]
    board.command("VC L 1K")
    assert menu(picture, "L") == ["STUJ", "RC", "AB>", "PN"]
    board.command("STUJ L")
    assert menu(picture, "L") == ["DN", "RC", "AB>", "PN"]
    board.command("RC L")
    assert menu(picture, "L") == ["VC", "PN"]
    assert menu(picture, "Se1") == ["PC", "PP"]


def test_a_block_post_offers_its_call_on_without_a_target(shown):
    board, picture = shown("upland")
    assert picture.state()["elements"]["A1"]["aspect"] == "unlit"
    assert menu(picture, "So") == []
    board.command("ZTS West")
    board.wait(3)
    board.occupy("W2")
    (item,) = picture.details("So", "EN")["menu"]
    assert item["send"]["text"] == "PN So"


def test_a_point_offers_the_emergency_throw_only_when_the_plain_one_is_refused(shown):
    board, picture = shown()
    assert menu(picture, "1") == ["S-", "ZAV>"]
    board.occupy("V1")
    assert menu(picture, "1") == ["ZAV>", "NS-"]


def test_one_item_releases_a_whole_locked_stretch(shown):
    board, picture = shown()
    board.command("VC L 1K")
    texts = [item["send"]["text"].split() for item in picture.details("LK", "EN")["menu"]]
    assert texts == [["NUZ", "LK"], ["NUZ", "LK", "V1", "1K"]]


@pytest.mark.parametrize("station", ["bilina", "lhota"])
def test_the_board_accepts_whatever_a_menu_offers(shown, station):
    (board, picture), dice, verbs = shown(station), random.Random(3), set()
    for _ in range(100):
        element = dice.choice(list(picture.kinds))
        if picture.kinds[element] == "section" and dice.random() < 0.3:
            dice.choice([board.occupy, board.vacate, board.vacate])(element)
        board.wait(3)
        for item in dice.sample(items := picture.details(element, "EN")["menu"], min(1, len(items))):
            ways = picture.offers.ways(item["starts"], element).values() if "starts" in item else []
            allowed = [way.command for choice in ways for way in choice if way.is_allowed]
            command = dice.choice(allowed) if "starts" in item else item["send"]["text"]
            reply = board.command(command)
            board.wait(1)
            assert reply.word == ("CONFIRM" if item["risky"] else "OK"), (command, reply.text)
            verbs.add(item["code"])
    assert len(verbs) >= 8


def test_a_far_target_is_a_run_of_routes_round_what_is_in_the_way(shown):
    board, picture = shown()
    assert picture.offers.ways("VC", "L")["1aK"] == [("VC L 1K 1aK", True)]
    assert picture.offers.ways("VC", "L")["E1"] == [("VC L 1K 1aK East", True)]
    board.occupy("1K")
    assert picture.offers.ways("VC", "L")["East"] == [("VC L 2K East", True)]
    assert picture.targets("VC", "L")["1K"] is False
    board.command("VZ")
    board.wait(1)
    assert picture.offers.ways("VC", "L")["East"] == [("VC L 1K 1aK East", True)]
    assert picture.targets("VC", "nowhere") == {}


def test_it_says_why_a_signal_is_at_stop_in_both_languages(shown):
    board, picture = shown()
    board.command("VC L 1K")
    assert picture.details("L", "EN")["causes"] == []
    board.occupy("1K")
    assert "section 1K is occupied" in picture.details("L", "EN")["causes"]
    assert "úsek 1K je obsazen" in picture.details("L", "CS")["causes"]


def test_the_approach_area_follows_the_points_and_ends_at_a_signal_at_stop(shown):
    board, picture = shown()
    assert picture.details("L1a", "EN")["area"] == ["1aK", "V2"]
    board.command("VC Lc1 1aK")
    assert picture.details("L1a", "EN")["area"] == ["1aK", "V2", "1K"]
    assert picture.details("Se1", "EN")["area"] == ["LK"]


def test_lamps_and_colours_are_the_boards(shown):
    board, picture = shown("lhota")
    board.command("VC L 2K")
    board.fail("6")
    board.wait(12)
    elements = picture.state()["elements"]
    assert elements["L"]["lamps"] == {"yellow": "steady", "yellow2": "steady", "green_bar": "steady"}
    assert elements["PrL"]["lamps"] == board.lamps("PrL") != {}
    assert [elements[name]["position"] for name in "126"] == ["-", "+", "none"]
    assert (elements["2K"]["colour"], elements["P1"]["colour"]) == ("green", "white")


def test_after_a_fault_only_the_safe_lamps_are_shown(shown):
    board, picture = shown()
    board.command("VC L 1K")
    board.processor.controller.fail(ValueError())
    board.wait(0.5)
    state = picture.state()
    assert (state["status"], state["bars"], state["elements"]["L"]) == (
        "fault",
        {},
        {"lamps": {"red": "steady"}},
    )
    assert "1K" not in state["elements"] and menu(picture, "L") == []


@pytest.mark.parametrize("station", shipped.names("stations"))
def test_every_element_that_is_drawn_has_a_state_and_details(shown, station):
    _, picture = shown(station)
    drawn = set(re.findall(r'data-name="([^"]*)"', picture.plan()["svg"]))
    assert drawn == set(picture.state()["elements"]) == set(picture.kinds)
    assert all(picture.details(name, "CS")["name"] == name for name in drawn)


def test_the_page_has_words_for_all_that_it_and_the_server_say():
    page = {file.name: file.read_text("utf-8") for file in (Path(panel.__file__).parent / "page").iterdir()}
    known = set(re.findall(r'^  "?([\w ]+)"?: \[', page["texts.js"], re.M))
    used = set(re.findall(r'(?:say\(|quiet\(|data-text=|data-label=)"(\w+)"', "".join(page.values())))
    assert (used | set(traffic._REASONS) | set(accidents._TEXTS)) - known == set()


def test_the_other_branches_of_a_fouling_section_are_yellow_until_it_is_occupied(shown):
    board, picture = shown("fouling")

    def branches():
        state = picture.state()["elements"]["V4"]
        return state["colour"], state.get("other_branches")

    board.command("VC L 1K")
    assert branches() == ("yellow", "yellow")
    board.occupy("V4")
    assert branches() == ("red", None)


def test_they_stay_yellow_under_a_route_lock_that_eliminates_nothing(shown):
    board, picture = shown("fouling")
    for command in ("VC L 1K", "PC Se2 4K"):
        board.command(command)
    board.wait(5)
    assert picture.state()["elements"]["V4"] == {"colour": "white", "flashing": False}
    for command in ("NUZ V4", "ASDF"):
        board.command(command)
    assert picture.state()["elements"]["V4"] == {
        "colour": "white",
        "flashing": True,
        "other_branches": "yellow",
    }


def test_a_district_without_power_is_named_and_its_track_marked(shown):
    board, picture = shown("boosted")
    said = []
    board.listeners.append(said.append)
    board.power(False, "B2")
    state = picture.state()
    assert state["unpowered"] == ["B2"]
    assert [name for name, each in state["elements"].items() if each.get("frozen")] == ["V2", "SK", "E1"]
    board.power(True)
    board.wait(2)
    assert picture.state()["unpowered"] == []
    notes = [line for line in said if line.startswith("NOTE")]
    assert "B2 has no power" in notes[0] and "B2 has power again" in notes[1] and len(notes) == 2
