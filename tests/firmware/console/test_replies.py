"""What a reply says beyond its first word."""

import re

import pytest

from stavedlo.interlocking.wording.consequences import consequences
from stavedlo.interlocking.wording.console import MESSAGES, VERBS
from stavedlo.sim.board import SimulatedBoard
from support.stations import plan, station_from

LOOP = ("@W W1 L> LK 1", "1+ <S1 1K L1> 2+", "1- <S2 2K L2> 2-", "2 SK <S E1 @E")


@pytest.fixture
def board(simulated_board):
    return simulated_board("bilina")


def test_a_refusal_names_the_route_in_the_way_once(board):
    board.command("VC L 2K")
    assert board.command("VC L 2K").text == "REFUSED held by VC L 2K at LK"
    assert board.command("S+ 1").text == "REFUSED held by VC L 2K at 1"
    assert board.command("WHY VC L 2K").text == "OK held by VC L 2K at LK"


def test_no_such_route_says_where_the_signal_leads(board):
    assert board.command("VC L West").text.endswith("; train routes from L lead to 1K, 2K")
    assert board.command("VC Se1 1K").text.endswith("; shunt routes from Se1 lead to 1K, 2K")


def test_a_run_keeps_to_the_straight_track_unless_told_otherwise(simulated_board):
    assert simulated_board("bilina").command("vc l east").text == "OK VC L 1K, VC Lc1 1aK, VC L1a East"
    assert simulated_board("bilina").command("VC L 2K East").text == "OK"
    assert simulated_board("bilina").command("VC L 1K East").text == "OK VC L 1K, VC Lc1 1aK, VC L1a East"


def test_a_run_goes_on_past_block_signals():
    tracks, more = ["@W W1 L> 1K L1> T1 A> T2 S> 2K |"], 'signals.A.kind = "block"'
    board = SimulatedBoard(station_from(plan(*tracks, more=more)))
    assert board.command("VC L 2K").text == "OK VC L 1K, VC L1 T1, VC S 2K"


def test_a_run_that_conflicts_with_itself_is_never_chosen_and_says_what_it_has_left(simulated_board):
    board = simulated_board("loop")
    assert "has no route" in board.command("VC L1 2K").text and not board.locked("2K")
    assert board.command("VC L1 T1 2K").text.endswith("; but this part has been carried out: VC L 2K")


def test_one_obstacle_refuses_a_whole_run(board):
    board.occupy("1K")
    assert board.command("VC L East").text == "REFUSED section 1K is occupied"
    assert not board.locked("SK")


def test_a_run_never_crosses_itself():
    tracks = (
        "@W W1 L> LK 1",
        "1+ 1K A> 2K B> 3K 1-",
    )
    board = SimulatedBoard(station_from(plan(*tracks, points="1")))
    assert board.command("VC L 2K").word == "OK"
    assert "has no route" in board.command("VC L W").text


def test_a_signal_that_cannot_clear_is_said_so():
    more = 'signals.L = { lamps = ["red", "yellow", "green"] }\nsignals.S = { lamp_proving = true }'
    board = SimulatedBoard(station_from(plan(*LOOP, points="1 2", more=more)))
    assert "L cannot clear: lamp yellow2 is missing" in board.command("VC L 2K").text
    board.command("RC L")
    assert board.command("VC L 1K").text == "OK"
    board.fail("S.yellow2")
    assert "S cannot clear: lamp yellow2 is missing or has failed" in board.command("VC S 2K").text


def test_confirm_says_what_will_happen_with_the_station_s_own_time(simulated_board):
    board = simulated_board("bilina", timing={"nuz": 7})
    board.command("VC L 1K")
    assert re.fullmatch(
        r"CONFIRM .* releases LK, V1 after 7 s.*; type ASDF .*", board.command("NUZ lk v1").text
    )


def test_every_risky_verb_has_its_consequence(board):
    risky = {verb for verb, entry in VERBS.items() if "!" in entry.usage}
    assert risky - set(consequences(board.station.table)) == set()


def test_both_languages_of_a_message_take_the_same_details(board):
    texts = [*MESSAGES.values(), *consequences(board.station.table).values()]
    assert [pair for pair in texts if str(pair[0]).count("{}") != str(pair[1]).count("{}")] == []
