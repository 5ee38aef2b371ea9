import pytest

from stavedlo.interlocking.build import build
from stavedlo.interlocking.wording.printed import BarLine
from stavedlo.sim.board import SimulatedBoard
from stavedlo.workplace.terminal.session import Session


class Desk:
    """A session that joins a board on which a time is already counting."""

    def __init__(self, station):
        self.board, self.log = SimulatedBoard(station), []
        self.board.command("VC L 1K")
        self.board.occupy("W1")
        self.session = Session(
            lambda text: self.board.type(f"{text}\r".encode()) or True, self.log.append, logs_bars=False
        )
        self.board.listeners.append(self.session.hear)
        self.session.connect(True)
        self.board.wait(1)

    def say(self, text):
        self.session.command(text)
        self.board.wait(1)


@pytest.fixture(scope="module")
def station():
    return build("bilina", {"name": "Ústí nad Labem"})


@pytest.fixture
def desk(station):
    return Desk(station)


def test_the_bar_is_learnt_on_joining_follows_the_board_and_stays_out_of_the_log(desk):
    assert desk.session.bars == {"L": BarLine("Ústí nad Labem L RC 3:22", "yellow")}
    desk.say("rc l")
    desk.board.wait(1)
    assert desk.session.bars == {"L": BarLine("Ústí nad Labem L RC 3:21", "white")}
    desk.board.wait(202)
    assert (desk.session.bars, desk.session.title, desk.log) == ({}, "Ústí nad Labem", ["OK"])


def test_what_is_meant_for_other_programs_is_hidden(desk):
    desk.board.type(b"@=other WATCH 1\r")
    desk.say("BAR S")
    assert desk.log == ["OK", "Ústí nad Labem S"] and not desk.session.unanswered


def test_ctrl_c_is_never_sent():
    sent = []
    Session(sent.append, lambda text: None, logs_bars=False).command("RC\x03L")
    assert sent[0].endswith(" RC L")


def test_a_lost_board_leaves_no_stale_bar(desk):
    desk.session.connect(False)
    assert desk.session.bars == {} and "gone" in desk.log[-1]


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("st", ["STUJ", "START", "STIT", "STATUS"]),
        ("rc l", ["L", "Lc1", "L1a", "L2"]),
        ("VC L 1", ["1K", "1aK"]),
        ("VC  L 1K 1aK e", ["E1", "E2", "East"]),
        ("S+ ", ["1", "2", "3"]),
        ("RBC L STOPP", ["STOPPED", "STOPPING"]),
        ("RC L ", []),
        ("WHY we", ["West"]),
    ],
)
def test_completion_offers_what_fits_that_place(desk, typed, words):
    assert sorted(desk.session.completions(typed)) == sorted(words)
