import pytest

from stavedlo.sim.scenario.sketch import Sketch
from stavedlo.sim.scenario.syntax import BadLine


@pytest.fixture
def board(simulated_board):
    return simulated_board("bilina")


def shown(board, *lines):
    sketch = Sketch()
    for line in lines:
        sketch.show(board, line.split())
    return sketch


def nodes(sketch):
    return " ".join(str(leg or entered.node.name) for entered, _, leg in sketch.trains["A"])


def test_a_train_lies_from_tail_to_head_and_works_no_detector(board):
    assert nodes(shown(board, "train A lk V1 2K")) == "LK Se1 1- S2 2K"
    assert nodes(shown(board, "train A LK W1")) == "LK L W1"
    assert (board.cycles, board.colour("LK")) == (0, "grey")


@pytest.mark.parametrize(
    ("words", "side"), [("1K >", "right"), ("1K <", "left"), ("V1 <", "tip"), ("V1 >", "+"), ("V2 >", "tip")]
)
def test_the_arrow_turns_a_train_that_stands_in_one_section(board, words, side):
    assert shown(board, f"train A {words}").trains["A"][-1].out.side == side


def test_a_head_on_a_point_follows_the_blades_but_stays_when_they_move_under_it(board):
    sketch = shown(board, "train A LK V1")
    board.command("S- 1")
    board.wait(3)
    sketch.show(board, ["train", "A", "V1"])
    assert nodes(sketch) == "1+"
    assert nodes(shown(board, "train A LK V1")) == "LK Se1 1-"
    assert nodes(shown(board, "train A LK V1 1+")) == "LK Se1 1+"


def test_an_accident_wrecks_the_trains_that_it_names_or_else_all(board):
    trains = ("train A 1K", "train B 2K", "train C LK", "train C gone")
    assert shown(board, *trains, "accident Bang").wrecked == ["A", "B"]
    assert shown(board, *trains, "accident Bang B").wrecked == ["B"]


@pytest.mark.parametrize("line", ["train A 1K 2K", "train A 1K V1 2K", "train A >", "train A", "tram A 1K"])
def test_what_cannot_be_drawn_is_an_error(board, line):
    with pytest.raises(BadLine):
        shown(board, line)
