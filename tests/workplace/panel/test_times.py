import asyncio

import pytest

from stavedlo.station.files.shipped import ROOT
from stavedlo.workplace.panel import times
from stavedlo.workplace.panel.feed import Feed
from stavedlo.workplace.panel.simulation import Simulation


@pytest.fixture
def after(simulated_board):
    def listed(*lines, language="EN", **keys):
        simulation = Simulation(simulated_board("bilina", **keys).station)
        for line in lines:
            asyncio.run(simulation.perform(line, "1", "EN"))
        return [time[language] for time in Feed(simulation, 1).news()["times"]]

    return listed


def test_the_readmes_demo_shows_its_countdown_with_nothing_pointed_at(after):
    assert after("VC L 1K", "occupy W1") == []
    assert after("VC L 1K", "occupy W1", "RC L") == ["Bílina L RC 3:22"]
    assert after("VC L 1K", "occupy W1", "RC L", "wait 30.5") == ["Bílina L RC 2:52"]


def test_sections_under_one_nuz_share_a_line_which_goes_with_them(after):
    lines = ("VC L 1K", "NUZ V1 1K", "ASDF")
    assert sorted(after(*lines)) == ["Bílina L ETCS 0:22", "Bílina V1 1K NUZ 3:22"]
    assert after(*lines, "wait 200.3") == ["Bílina V1 1K NUZ 0:02"]
    assert after(*lines, "wait 202") == []


def test_a_call_on_and_the_wait_after_start_up_are_listed(after):
    assert after("PN L 1K", "ASDF", "wait 2.5") == ["Bílina L PN 2:58"]
    assert after("restart", "wait 2.5", language="CS") == ["Bílina náběh 3:20"]


def test_a_train_that_has_just_arrived_has_its_time_to_come_to_rest(after):
    arrival = ("occupy W1", "occupy LK", "vacate W1", "occupy V1", "vacate LK", "occupy 1K", "vacate V1")
    assert after("VC L 1K", *arrival, "wait 10", etcs=False) == ["Bílina 1K coming to rest 0:20"]


def test_every_word_is_for_a_timer_that_the_rules_have():
    rules = "".join(
        file.read_text("utf-8") for file in ROOT.glob("host_tools/stavedlo/interlocking/rules/*.py")
    )
    assert [fact for fact in times._WORDS if f'timer("{fact}"' not in rules] == []


def test_a_long_timer_without_a_word_goes_by_its_sentence(after, monkeypatch):
    monkeypatch.delitem(times._WORDS, "nuz_time")
    lines = ("VC L 1K", "NUZ 1K", "ASDF")
    assert after(*lines, etcs=False) == ["the NUZ time of section 1K is not over: 3:00"]
    assert after(*lines, etcs=False, timing={"nuz": 2}) == []
