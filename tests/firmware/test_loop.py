"""The cycle under faults of time, of the console's host, and of the firmware itself."""

import random
from functools import cache
from itertools import pairwise

import pytest

from stavedlo.interlocking.build import build
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor
from stavedlo_board.controller import OVERRUN_MS
from stavedlo_board.fault_log import FaultLog
from stavedlo_board.interfaces import CYCLE_MS, TICKS_MASK
from stavedlo_board.loop import Loop

station = cache(build)


def board_with_a_route(start_ms=0):
    def processor(image, field):
        made = LocalProcessor(image, field)
        made.clock.time_ms = start_ms
        return made

    board = SimulatedBoard(station("bilina"), processor=processor)
    board.lines = []
    board.listeners.append(board.lines.append)
    board.command("VC L 1K")
    board.occupy("W1")
    assert board.signal("L") == "proceed"
    return board


def make_slow(owner, method, clock, cost_ms):
    """Each call then takes time, as it does on a Pico."""
    quick = getattr(owner, method)

    def slow(*arguments):
        clock.time_ms += cost_ms
        return quick(*arguments)

    setattr(owner, method, slow)


def note_starts(processor):
    starts, cycle = [], processor.controller.cycle
    processor.controller.cycle = lambda now_ms: (starts.append(now_ms), cycle(now_ms))
    return starts


def cycles_to_release(commands, wrap_after_s):
    board = board_with_a_route(0 if wrap_after_s is None else TICKS_MASK - round(1000 * wrap_after_s))
    assert [board.command(command).word for command in commands][-1] == "OK"
    while board.locked("LK"):
        board.step()
    assert board.processor.loop.late_cycles == 0 and not board.processor.controller.fault
    return board.cycles, board.lines


@pytest.mark.parametrize("commands", [["RC L"], ["NUZ LK", "ASDF"]], ids=["RC", "NUZ"])
def test_the_tick_wrap_changes_neither_the_time_nor_the_bar(commands):
    usual = cycles_to_release(commands, None)
    assert usual[0] >= 2020
    for wrap_after_s in (1.65, 10, 100.033):  # While ASDF is awaited; in the 22 s; in the 180 s.
        assert cycles_to_release(commands, wrap_after_s) == usual


def test_late_cycles_neither_shorten_a_time_nor_are_made_up_for():
    board = board_with_a_route()
    clock, starts = board.processor.clock, note_starts(board.processor)
    given_ms = clock.time_ms
    board.command("RC L")
    while board.locked("LK"):
        clock.time_ms += 330 * (board.cycles % 7 == 0)
        board.step()
    assert 202_000 <= clock.time_ms - given_ms < 203_500
    assert min(later - earlier for earlier, later in pairwise(starts)) == CYCLE_MS
    assert f"late cycles: {board.processor.loop.late_cycles}" in board.command("HEALTH").text
    assert board.processor.loop.late_cycles > 100


def test_an_overrun_latches_the_safe_state():
    board = board_with_a_route()
    board.processor.clock.time_ms += OVERRUN_MS + 1
    board.step()
    assert board.signal("L") == "stop"
    assert "FAULT the safe state is latched until restart: cycle overrun: 501 ms" in "".join(board.lines)
    board.wait(5)
    assert board.command("DN L").word == "REFUSED" and board.signal("L") == "stop"


def test_an_exception_in_the_vital_part_latches_the_safe_state_and_the_console_lives_on():
    board = board_with_a_route()
    board.trackside.read = lambda inputs: 1 / 0
    board.step()
    assert board.signal("L") == "stop"
    assert "FAULT the safe state is latched until restart: ZeroDivisionError" in board.command("HEALTH").text


def test_the_cause_is_told_even_if_the_safe_state_takes_the_whole_cycle():
    board = board_with_a_route()
    make_slow(board.trackside, "shut_down", board.processor.clock, 2 * CYCLE_MS)
    board.processor.controller.fail(OSError("stuck"))
    assert "stuck" in board.command("STATUS").text


@pytest.mark.parametrize(
    ("error", "cause", "is_kept"),
    [
        (MemoryError(), "the board has run out of memory", True),
        (KeyboardInterrupt(), "stopped by Ctrl-C", False),
    ],
)
def test_whatever_ends_the_loop_makes_the_outputs_safe_and_says_why(tmp_path, error, cause, is_kept):
    def fail(*_):
        raise error

    board = board_with_a_route()
    processor, path = board.processor, str(tmp_path / "fault")
    processor.console.serve = fail
    with pytest.raises(type(error)):
        Loop(processor.controller, processor.console, processor.clock, FaultLog(path)).run()
    assert board.signal("L") == "stop"
    assert f"until restart: {cause}" in processor.port.printed.decode()
    assert FaultLog(path).previous == cause * is_kept


def test_a_fault_log_that_cannot_be_written_or_read_harms_nothing(tmp_path):
    FaultLog(str(tmp_path / "missing" / "fault")).keep("cause")
    (tmp_path / "fault").write_bytes(b"\xff\xfe")
    assert FaultLog(str(tmp_path / "fault")).previous == ""


@pytest.mark.parametrize("host_reads", [True, False], ids=["reading", "not reading"])
def test_a_host_that_floods_the_console_makes_no_cycle_late(host_reads):
    board = board_with_a_route()
    processor, chance = board.processor, random.Random(4)
    starts = note_starts(processor)
    if not host_reads:
        processor.port.write = lambda data: 0
    make_slow(processor.port, "read", processor.clock, 1)
    make_slow(processor.port, "write", processor.clock, 6 * host_reads)
    make_slow(processor.console.words.catalogue, "get", processor.clock, 2)
    board.type(
        b"".join(
            chance.choice([b"STATUS\r", b"HELP\r", b"VC S 1aK\r", chance.randbytes(300)]) for _ in range(999)
        )
    )
    board.wait(20)
    board.trackside.set("LK.clear", False)
    board.step()
    assert board.signal("L") == "stop" and not processor.controller.fault
    assert starts == list(range(starts[0], starts[-1] + 1, CYCLE_MS)) and len(starts) == 201
    assert processor.port.typed, "the flood should have outlasted the test"


def test_while_the_host_does_not_read_commands_still_work_and_little_text_piles_up():
    board = board_with_a_route()
    port, write = board.processor.port, board.processor.port.write
    port.write = lambda data: 0
    board.type(b"HELP\r" * 50 + b"RC L\r")
    board.wait(210)
    assert not board.locked("LK")
    port.write = write
    board.step()
    assert 0 < len("".join(board.lines[1:]).encode()) < 1000
