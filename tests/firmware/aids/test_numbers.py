import random
from contextlib import closing, suppress
from itertools import pairwise

import pytest

from stavedlo.interlocking.build import build
from stavedlo.sim.trains import NotPossible, Traffic
from stavedlo.sim.trains.line_up import line_up
from support.micropython_processor import MicroPythonBoards

ROUNDS = 60


def trains(board):
    return board.processor.aids_state().trains


def is_clearing(board, section):
    return board.indications.holds(section, "occupied") and board.indications.holds(section, "clear")


@pytest.mark.parametrize("text", ["1K 0", "1K 1000000", "1K x", "1K ²", "1K 1 2", "L 1", "9K 1", "1K -1"])
def test_a_mistake_is_an_error(simulated_board, text):
    board = simulated_board("bilina")
    board.occupy("1K")
    assert board.command(f"VLAK {text}").word == "ERROR" and not trains(board)


def test_a_number_needs_a_train_and_is_in_one_place_only(simulated_board):
    board = simulated_board("bilina")
    assert board.command("VLAK 1K 5").word == "REFUSED"
    board.occupy("1K", "2K")
    board.command("VLAK 1K 5")
    assert board.command("VLAK 2K 5").text == "OK number 5 has been taken from the train in 1K"
    assert board.command("VLAK 2K 6").text == "OK" and trains(board) == {6: ["2K"]}


def test_every_detector_failing_at_once_moves_no_number(simulated_board):
    board = simulated_board("bilina", detection="PCN")
    board.occupy("1K", "1aK")
    board.command("VLAK 1K 1")
    board.command("VLAK 1aK 2")
    board.vacate("1K", "1aK")
    board.occupy("1K", "1aK")
    assert trains(board) == {1: ["1K"], 2: ["1aK"]}


@pytest.mark.parametrize(("station", "seed"), [("bilina", 1), ("lhota", 2)])
def test_each_simulated_train_keeps_its_number_under_a_random_operator(simulated_board, station, seed):
    board, chance, checked = simulated_board(station), random.Random(seed), set()
    table, traffic = board.station.table, Traffic(board)
    for _ in range(ROUNDS):
        with suppress(NotPossible):
            traffic.enter(chance.choice(list(table.lines)))
        for train in list(traffic.trains.values()):
            if not train.speed:
                if chance.random() < 0.2:
                    train.reverse()
                near = [r for r in table.routes if table.signals[r.start].before in train.sections]
                for route in chance.sample(near, min(1, len(near))):
                    board.command(f"{route.kind} {route.words}")
        board.wait(8)
        if traffic.accidents:
            break
        for train in traffic.trains.values():
            if seen := {name for name in train.sections if table.sections[name].detected}:
                shown = trains(board)[int(train.name)]
                # It may be one section behind, while the board waits to believe that that one is clear.
                assert seen & set(shown) or is_clearing(board, shown[0])
                checked |= seen & set(shown)
    assert len(checked) > 5


def test_no_aid_allocates_while_trains_move_and_the_stack_waits(tmp_path):
    with closing(MicroPythonBoards(tmp_path)) as boards:
        board = boards.new(build("bilina"))
        board.occupy("W2", "1K")
        for text in ("VLAK W2 4711", "VLAK 1K 1", "VYL 4K x", "VC L 2K East", "VZ", "VC S 1aK", "EZ"):
            assert board.command(text).word == "OK"
        board.wait(5)
        way, before = ["W2", "W1", "LK", "V1", "2K", "V3", "SK", "E1", "E2"], board.processor.locked_cycles
        for behind, ahead in pairwise(way):
            board.occupy(ahead)
            board.vacate(behind)
        assert board.processor.locked_cycles - before > 30
        assert "train 4711 is in E2" in board.command("VLAK").text


def test_a_train_that_is_put_beside_another_gets_its_own_number(simulated_board):
    board = simulated_board("bilina")
    traffic = Traffic(board)
    for section in ("E1", "E2"):
        traffic.place(section)
        board.wait(1)
    assert trains(board) == {1: ["E1"], 2: ["E2"]}


def test_a_fault_that_occupies_everything_moves_no_number(simulated_board):
    board = simulated_board("bilina", detection="PCN")
    others = [name for name in board.station.table.sections if name != "1K"]
    board.occupy("1K")
    board.command("VLAK 1K 1")
    board.occupy(*others)
    board.vacate(*others)
    assert trains(board) == {1: ["1K"]}


@pytest.mark.parametrize("step", [1, -1])
def test_it_passes_sections_that_share_a_detector(simulated_board, step):
    board = simulated_board("bilina", detection="PCN")
    first, *shared, last = ["W1", "LK", "V1", "1K", "V2"][::step]
    board.occupy(first)
    board.command(f"VLAK {first} 1")
    board.occupy(*shared)
    board.vacate(first)
    board.occupy(last)
    board.vacate(*shared)
    assert trains(board) == {1: [last]}


def test_an_aid_that_fails_says_so_and_the_station_runs_on(simulated_board):
    board, said = simulated_board("bilina"), []
    board.listeners.append(said.append)
    board.command("VLAK")
    board.processor.console.aids.loaded["numbers"].tick = lambda: 1 // 0
    board.wait(1)
    assert len(said) == 1 and said[0].startswith("ERROR ZeroDivisionError")
    assert board.command("VC L 1K").word == "OK"


def test_three_trains_keep_their_numbers_round_the_oval(simulated_board):
    board = simulated_board("circuit")
    traffic, passed = Traffic(board), set()
    line_up(traffic, board.station.layout, 3)
    for _ in range(60):
        board.wait(5)
        for train in traffic.trains.values():
            shown = trains(board)[int(train.name)]
            assert set(train.sections) & set(shown)
            passed |= {train.name} if "1K" in shown else set()
    assert len(passed) == 3
