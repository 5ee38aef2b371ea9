"""A post on the line, where no route locks the track that a train runs onto."""

import pytest

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.scenario.actions import ACTIONS
from support.stations import plan, station_from

MORE = 'local_control = { P = { sections = ["W2"] } }\nlines = { W = { consent = true } }'


@pytest.fixture
def board():
    return SimulatedBoard(station_from(plan("@W W1 W2 L> LK <S 1K |", more=MORE)))


def neighbour(board, does):
    ACTIONS["neighbour"](board, ["W", does])
    board.wait(1)


def with_consent(board):
    neighbour(board, "grants")
    board.command("ZTS W")
    board.wait(3)


def test_no_departure_leads_onto_a_line_under_local_control(board):
    with_consent(board)
    assert board.command("PST> P").word == "OK"
    assert board.command("VC S W").word == "REFUSED"
    board.command("PST< P")
    board.wait(3)
    assert board.command("VC S W").word == "OK"


def test_the_post_waits_until_a_departure_has_left_the_line(board):
    with_consent(board)
    assert board.command("VC S W").word == "OK"
    assert board.command("PST> P").word == "REFUSED"
    board.command("RC S")
    board.occupy("W1")
    assert not board.locked("LK") and board.command("PST> P").word == "REFUSED"
    board.vacate("W1")
    board.wait(3)
    assert board.command("PST> P").word == "OK"


def test_the_neighbour_and_the_post_never_have_the_line_together(board):
    neighbour(board, "asks")
    assert board.command("PST> P").word == "OK"
    assert board.command("UTS W").word == "REFUSED"
    board.command("PST< P")
    assert board.command("UTS W").word == "OK"
    assert board.command("PST> P").word == "REFUSED"
