"""The firmware in real MicroPython. Every cycle is also compared with CPython's, byte for byte."""

from contextlib import closing

import pytest

from stavedlo.interlocking.build import build
from stavedlo_board.interfaces import TICKS_MASK
from support.micropython_processor import MicroPythonBoards


@pytest.fixture(scope="module")
def boards(tmp_path_factory):
    with closing(MicroPythonBoards(tmp_path_factory.mktemp("board"))) as made:
        yield made


@pytest.fixture(scope="module")
def bilina():
    return build("bilina")


def test_no_quiet_cycle_allocates_with_routes_set_and_timers_running_over_the_tick_wrap(boards, bilina):
    board = boards.new(bilina, start_ms=TICKS_MASK - 15_000)
    for command in ("VC L 1K", "VC L1a East", "RC L"):
        board.wait(3)
        assert board.command(command).word == "OK"
    before = board.processor.locked_cycles
    board.wait(10)
    assert board.bar("L").text == "Bílina L RC 0:12"
    assert board.processor.locked_cycles - before == 90  # The other ten print the bar.
    assert board.signal("L1a") == "proceed"


def test_the_console_answers_as_it_does_in_cpython(boards, bilina):
    board = boards.new(bilina)
    lines = "VC L 1K; HELP; help vc; STATUS; STATUS L; WHY L; WHY 1K.locked; WHY VC S 1K; BAR L; STŮJ l"
    for (
        line
    ) in f"{lines}; VC L nikam; NUZ 1K; ZSKU; PN S 2K; HEALTH; žluťoučký kůň; ASDF; LANG CS; {lines}".split(
        ";"
    ):
        reply = board.command(line)
        board.wait(1)
        assert reply.is_complete
        assert reply.word in ("OK", "REFUSED", "CONFIRM", "ERROR") and "Error(" not in reply.text
