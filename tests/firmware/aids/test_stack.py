import pytest

from stavedlo.sim.client import attach
from stavedlo_board.interfaces import Fault


@pytest.fixture
def board(simulated_board):
    """In VZ, with every route from L waiting."""
    board = simulated_board("bilina")
    board.occupy("V1")
    board.command("VZ")
    return board


def listed(board):
    return [entry.command for entry in board.processor.aids_state().stack]


def test_it_holds_twelve_and_takes_a_run_whole_or_not_at_all(board):
    for _ in range(10):
        assert board.command("VC L 1K").word == "OK"
    assert board.command("VC L East").text == "REFUSED the stack has room for only 12 entries"
    assert board.command("VC L 2K East").word == "OK"
    assert listed(board)[9:] == ["VC L 1K", "VC L 2K", "VC L2 East"]
    assert board.command("VC L 1K").word == "REFUSED"
    assert board.command("EZ< all").word == "OK" and listed(board) == []


def test_it_says_once_what_its_head_waits_for_and_when_it_is_given(board):
    said = []
    board.listeners.append(lambda line: said.append(line) if "NOTE" in line else None)
    board.command("VC L 1K")
    board.wait(5)
    assert "section V1 is occupied" in board.command("WHY VZ").text
    assert "VC L 1K is entry 1 of the stack" in board.command("WHY VC L 1K").text
    board.vacate("V1")
    board.wait(15)
    assert said == [
        "NOTE the stack waits with VC L 1K: section V1 is occupied",
        "NOTE the stack has given VC L 1K",
    ]


def test_other_commands_act_at_once_and_a_route_that_does_not_exist_never_joins(board):
    assert board.command("S- 3").word == "OK"
    assert board.command("VC L 4K").word == "REFUSED" and listed(board) == []
    board.wait(3)
    assert board.point("3") == "-"


@pytest.mark.parametrize("text", ["VZ 1", "EZ 1", "EZ x 1", "EZ<", "EZ< 1 2", "EZ< -1", "UPO 1", "EZ< ²x"])
def test_a_mistake_changes_nothing(board, text):
    board.command("VC L 1K")
    assert board.command(text).text.startswith("ERROR type ") and listed(board) == ["VC L 1K"]


def test_an_entry_that_is_deleted_while_its_confirmation_waits_is_not_given(board):
    board.command("PN L 1K")
    assert board.command("UPO").word == "CONFIRM"
    board.type(b"@other EZ< 1\n")
    assert board.command("ASDF").word == "REFUSED" and board.signal("L") == "stop"


def test_in_the_safe_state_it_takes_and_gives_nothing(board):
    board.command("VC L 1K")
    board.processor.controller.fail(Fault("an unknown fault"))
    board.vacate("V1")
    assert board.command("VC S 1aK").word == "REFUSED" and listed(board) == ["VC L 1K"]


def test_a_client_sees_it_and_that_a_restart_has_emptied_it(board):
    client = attach(board)
    board.command("PN L 1K")
    board.wait(1)
    assert client.aids.is_stacking and client.aids.stack == [(1, "PN L 1K", True)]
    board.restart()
    board.wait(3)
    assert client.status == "live" and not client.aids.is_stacking and not client.aids.stack
