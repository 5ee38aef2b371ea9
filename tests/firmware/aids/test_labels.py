from unittest import mock

import pytest

from stavedlo.sim.client import attach
from stavedlo_board.notebook import FileNotebook
from support import until
from support.first_station import DETECTORS, first
from support.unix_pico import UnixPico, as_installed

ODD = '<b>{} %s</b>; "ASDF" # = @x . \\n žluťoučký'


@pytest.fixture
def board(simulated_board):
    return simulated_board("bilina")


def test_a_text_stays_as_it_was_typed_also_after_a_restart(board):
    client = attach(board)
    assert board.command(f'STIT 2k "{ODD}"').text == "OK"
    board.restart()
    board.wait(3)
    assert client.aids.labels == {"2K": ODD}
    assert f'label on 2K: "{ODD}"' in board.command("WHY 2K").text


def test_a_label_is_quoted_and_asks_nothing(board):
    board.command("STIT 2K pozor")
    assert board.command("VC L 2K").text == 'OK label on 2K: "pozor"'
    assert board.command("VC S 1aK").text == "OK"
    assert board.command("STIT 2K").text == "OK" and board.command("STIT").text == "OK"


@pytest.mark.parametrize(
    ("element", "command"),
    [("2K", "VC L 2K East"), ("East", "VC L East"), ("E1", "VC L2 East"), ("1", "S- 1"), ("2K", "PC Se1 2K")],
)
def test_an_exclusion_makes_it_risky(board, element, command):
    board.command(f"VYL {element} práce")
    reply = board.command(command)
    assert reply.word == "CONFIRM" and f'exclusion on {element}: "práce"' in reply.text
    board.wait(3)
    assert board.point("1") == "+" and not board.locked("V1") and not board.locked("V3")
    assert board.command("ASDF").word == "OK"
    board.wait(3)
    assert board.point("1") == "-" or board.locked("V3")


def test_an_exclusion_never_stands_between_the_operator_and_stop(board):
    board.command("VC L 2K")
    board.command("VYL 2K práce")
    assert [board.command(text).text for text in ("STUJ L", "RC L")] == ["OK", "OK"]


def test_an_exclusion_that_comes_before_asdf_is_asked_about_again(board):
    board.command("VYL 2K jedna")
    board.command("VC L 2K")
    board.type(b"@other VYL LK druha\n")
    assert "druha" in board.command("ASDF").text and not board.locked("2K")


def test_ending_an_exclusion_takes_asdf(board):
    board.command("VYL 2K práce")
    assert board.command('VYL 2K ""').word == "CONFIRM"
    assert "práce" in board.command("VYL").text
    assert [board.command(text).text for text in ("ASDF", "VYL", "VC L 2K")] == ["OK"] * 3


@pytest.mark.parametrize("text", ["VYL L x", "STIT nowhere x", "STIT 2K " + "x" * 101, "STIT @ x"])
def test_a_mistake_is_an_error(board, text):
    assert board.command(text).word == "ERROR" and board.command("STIT").text == "OK"


def test_the_texts_are_bounded(board):
    table = board.station.table
    words = [board.command(f"STIT {name} {'ž' * 100}").word for name in (*table.sections, *table.signals)]
    assert words[0] == "OK" and words[-1] == "REFUSED" and len(board.processor.notebook.read()) <= 3000


def test_a_text_that_cannot_be_saved_holds_and_says_so(board):
    board.processor.notebook.write = mock.Mock(side_effect=OSError(28, "full"))
    assert "a restart will undo it" in board.command("VYL 2K práce").text
    assert board.command("VC L 2K").word == "CONFIRM"


def test_what_no_longer_fits_is_reported_and_the_rest_is_kept(board):
    said = []
    board.listeners.append(said.append)
    board.processor.notebook.write(
        "Bílina\nVYL\t9K\tpryč\nVYL\t1K\t\x1b[2J\nVYL\t2K\tzde\n".encode() + b"\xff"
    )
    board.restart()
    assert board.command("VYL").text == 'OK\n  exclusion on 2K: "zde"'
    assert len([line for line in said if "was left out" in line and line.isprintable()]) == 3


def test_the_labels_of_another_station_do_not_count(board):
    board.processor.notebook.write(b"Lhota\nVYL\t2K\tjinde")
    board.restart()
    assert board.command("VYL").text == "OK"


def test_a_file_keeps_them(tmp_path):
    notebook = FileNotebook(str(tmp_path / "labels"))
    assert notebook.read() == b""
    for data in (b"one", b"two"):
        notebook.write(data)
    assert FileNotebook(str(tmp_path / "labels")).read() == b"two"


def test_they_outlast_a_power_cut_of_a_pico(tmp_path):
    with UnixPico(tmp_path, as_installed(*first()), closed=DETECTORS) as pico:
        with pico.terminal() as terminal:
            terminal.ask('VYL 2K "oprava výhybky"')
        until((pico.flash / "stavedlo/station-labels").exists)
        pico.restart()
        with pico.terminal() as terminal:
            assert "oprava výhybky" in terminal.ask("VYL")
