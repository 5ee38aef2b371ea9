import re
from binascii import crc32
from contextlib import closing

import pytest

from stavedlo.interlocking.build import build
from stavedlo.sim.client import attach
from stavedlo.station.files.shipped import ROOT
from stavedlo_board.console import watch
from support.micropython_processor import MicroPythonBoards


@pytest.fixture
def board(simulated_board):
    return simulated_board("bilina")


def heard(board, typed, cycles=3):
    lines = []
    board.listeners.append(lines.append)
    board.type(typed.encode() + b"\n")
    board.step(cycles)
    board.listeners.remove(lines.append)
    return lines


def frames(lines):
    return [line for line in lines if line.startswith("= END")]


def test_the_first_frame_is_whole_and_checks_as_the_manual_says(board):
    image = board.station.open_image()
    reply, end_of_reply, *frame, end = heard(board, "@me WATCH 1")
    assert (reply, end_of_reply) == (f"@me OK {image.identity} Bílina", "@me .")
    checksum = crc32((image.identity + "".join(line.removeprefix("= ") for line in frame)).encode())
    assert end == f"= END 0 {checksum:08x}"
    packed = bytes.fromhex("".join(line.split()[3] for line in frame if line.startswith("= CELLS")))
    cells = [packed[cell // 8] >> cell % 8 & 1 for cell in range(image.shape.cells)]
    assert bytes(cells) == board.processor.cells()[: image.shape.cells]
    assert sum(line.startswith("= BAR") for line in frame) == len(board.station.table.signals)


def test_the_stream_ends_when_nobody_asks_any_more(board):
    assert len(frames(heard(board, "WATCH 1", cycles=52))) > 10
    assert heard(board, "", cycles=20) == []


def test_watch_off_ends_it_at_once(board):
    heard(board, "WATCH 1")
    heard(board, "WATCH OFF", cycles=1)
    assert heard(board, "", cycles=20) == []


@pytest.mark.parametrize("operands", ["", "2", "1 SOME", "ALL"])
def test_another_version_is_an_error_and_starts_nothing(board, operands):
    assert heard(board, f"WATCH {operands}", cycles=10) == ["ERROR type WATCH 1 [ALL] | OFF"]


def test_a_board_in_the_safe_state_still_has_a_heartbeat_and_gives_the_cause(board):
    heard(board, "WATCH 1")
    board.processor.controller.fail(ValueError("two\nlines"))
    lines = heard(board, "", cycles=20)
    assert (
        len(frames(lines)) == sum(line.startswith("= FAULT ValueError('two\\nlines')") for line in lines) >= 4
    )


def test_running_out_of_memory_costs_the_stream_and_not_the_station(board, monkeypatch):
    def fail(block):
        raise MemoryError

    client = attach(board)
    with monkeypatch.context() as patch:
        patch.setattr(watch, "hexlify", fail)
        board.command("VC L 1K")
        board.wait(2)
    assert (client.status, board.signal("L")) == ("silent", "proceed")
    board.wait(1)
    assert (client.status, client.indications.colour("1K")) == ("live", "green")


def test_a_tag_has_its_own_language(board):
    assert "neexistuje" in heard(board, "@me/CS XYZ")[0]
    assert "there is no command" in heard(board, "XYZ")[0]
    heard(board, "LANG CS")
    assert "there is no command" in heard(board, "@me/en XYZ")[0]
    assert "neexistuje" in heard(board, "@me XYZ")[0]


def test_the_dialogue_in_the_manual_has_the_form_of_a_real_one(board):
    def forms(lines):
        return {re.sub(r"\b[0-9a-f]+\b…?", "N", line) for line in lines}

    dialogue = re.search(r"```text\n(.*?)```", (ROOT / "docs/protocol.md").read_text("utf-8"), re.S)[1]
    lines = [line for line in dialogue.splitlines() if line != "…"]
    real = [said for line in lines if line.startswith("> ") for said in heard(board, line[2:])]
    assert forms(line for line in lines if not line.startswith("> ")) <= forms(real)


def test_micropython_streams_the_same_and_allocates_nothing_between_frames(tmp_path):
    with closing(MicroPythonBoards(tmp_path)) as boards:
        board = boards.new(build("bilina"))
        lines = heard(board, "@sim WATCH 1")
        locked = board.processor.locked_cycles
        board.step(20)
        assert frames(lines) and board.processor.locked_cycles > locked
        client = attach(board)
        board.command("VC L 1K")
        board.occupy("W1")
        assert (client.bars["L"], client.indications.colour("W1")) == (("Bílina L RC 3:22", "yellow"), "red")
