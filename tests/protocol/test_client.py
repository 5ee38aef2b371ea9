import random

import pytest

from stavedlo.protocol import frames
from stavedlo.protocol.client import REPLY_SECONDS, Client
from stavedlo.sim.client import attach
from stavedlo_board.console import watch


class Wire:
    """Joins a client to a board, through whatever `damage` does to a line."""

    def __init__(self, board, station=None):
        self.board, self.damage, self.replies = board, lambda line: line, []
        self.client = Client((station or board.station).open_image(), board.type)
        board.listeners.append(lambda line: self.client.hear(self.damage(line)))
        board.before_cycle.append(lambda: self.client.tick(board.seconds))
        board.step(3)

    def ask(self, text, **who):
        self.client.ask(text, self.replies.append, **who)
        self.board.step(3)
        return self.replies[-1]


@pytest.fixture
def wire(simulated_board):
    return Wire(simulated_board("bilina"))


def is_in_step(client, board):
    cells = client.indications.cells
    bars = {name: board.bar(name) for name in board.station.table.signals}
    return cells == board.processor.cells()[: len(cells)] and client.bars == bars


@pytest.mark.parametrize("station", ["bilina", "lhota"])
def test_it_has_the_cells_and_bars_of_every_cycle(simulated_board, station):
    board, dice = simulated_board(station), random.Random(6)
    client, table = attach(board), board.station.table
    board.step(3)
    for _ in range(40):
        route = dice.choice(table.routes)
        board.command(dice.choice([f"{route.kind} {route.words}", f"RC {route.start}"]))
        dice.choice([board.occupy, board.vacate, board.vacate])(dice.choice(list(table.sections)))
        for _ in range(5):
            board.step()
            assert is_in_step(client, board)


def test_frame_numbers_come_round(wire, monkeypatch):
    for module in (watch, frames):
        monkeypatch.setattr(module, "FRAME_NUMBER_MAX", 9)
    ends = []
    wire.board.listeners.append(lambda line: line.startswith("= END") and ends.append(int(line.split()[2])))
    wire.board.wait(5)
    assert ends[ends.index(9) + 1] == 1 and 0 not in ends and is_in_step(wire.client, wire.board)


@pytest.mark.parametrize(
    "damage",
    [lambda line: "", lambda line: line[:-1], lambda line: line.replace("0", "1"), lambda line: "= END x"],
)
def test_a_damaged_line_never_shows_a_state_that_the_board_was_not_in(wire, damage):
    dice, board, states = random.Random(1), wire.board, {wire.client.indications.cells}
    wire.damage = lambda line: damage(line) if dice.random() < 0.1 else line
    board.listeners.append(
        lambda _: states.add(board.processor.cells()[: len(wire.client.indications.cells)])
    )
    for command in ("VC L 2K", "VC L2 East", "RC L", "PC Se3 1aK") * 3:
        board.command(command)
        for _ in range(10):
            board.step()
            assert wire.client.indications.cells in states
    wire.damage = lambda line: line
    board.wait(2)
    assert wire.client.status == "live" and is_in_step(wire.client, board)


def test_a_whole_frame_that_is_lost_is_noticed(wire):
    wire.damage = lambda line: ""
    wire.board.occupy("1K")
    wire.damage = lambda line: line
    wire.board.wait(1)
    assert wire.client.indications.colour("1K") == "red"


def test_silence_is_noticed_within_a_second_and_a_half_and_ends_by_itself(wire):
    wire.damage = lambda line: ""
    wire.board.wait(1.5)
    assert wire.client.status == "silent"
    assert wire.ask("VC L 1K") is None and not wire.board.locked("1K")
    wire.damage = lambda line: line
    wire.board.wait(1.2)
    assert wire.client.status == "live"


@pytest.mark.parametrize(
    ("other", "keys", "title"), [("lhota", {}, "DLhota"), ("bilina", {"etcs": False}, "Bílina")]
)
def test_a_board_with_another_image_is_refused(simulated_board, other, keys, title):
    wire = Wire(simulated_board(other, **keys), simulated_board("bilina").station)
    for _ in range(40):
        wire.board.step()
        assert (wire.client.status, wire.client.other_station) == ("foreign", title)
    assert wire.ask("VC L 1K") is None and not wire.board.locked("1K")


def test_a_board_that_does_not_know_this_version_is_refused(simulated_board, monkeypatch):
    monkeypatch.setattr(watch, "VERSION", "2")
    assert Wire(simulated_board("bilina")).client.status == "incompatible"


def test_only_the_same_operator_can_confirm(wire):
    assert wire.ask("PN L 1K", operator="a").startswith("CONFIRM")
    assert wire.ask("ASDF", operator="b").startswith("REFUSED")
    assert wire.board.signal("L") == "stop"
    assert wire.ask("ASDF", operator="a") == "OK"
    wire.board.wait(1)
    assert wire.board.signal("L") == "call-on"


def test_a_confirmation_that_never_arrived_cannot_be_confirmed(wire):
    wire.damage = lambda line: line if line.startswith("=") else ""
    wire.client.ask("PN L 1K", wire.replies.append)
    wire.board.wait(REPLY_SECONDS + 1)
    wire.damage = lambda line: line
    assert wire.replies == [None]
    assert wire.ask("ASDF").startswith("REFUSED")


def test_replies_come_in_order_each_in_its_language(wire):
    for text, language in (("VC L 1K", "EN"), ("VC S 1aK", "CS"), ("VC L 2K", "CS"), ("VC L 2K", "EN")):
        wire.client.ask(text, wire.replies.append, language=language)
    wire.board.wait(2)
    assert wire.replies[:2] == ["OK", "OK"]
    assert "brání tomu cesta VC L 1K" in wire.replies[2] and "held by VC L 1K" in wire.replies[3]


def test_a_command_is_one_line_without_control_characters(simulated_board):
    board, sent = simulated_board("bilina"), []
    wire = Wire(board)
    board.processor.cycle = lambda typed, cycle=board.processor.cycle: sent.append(typed) or cycle(typed)
    assert wire.ask("STUJ L\n\x03VC L 1K").startswith("ERROR")
    assert wire.ask("NUZ " + "ž" * 200) == "ERROR the line is longer than 240 bytes, and was ignored"
    assert b"\x03" not in b"".join(sent) and not board.locked("1K")


def test_commands_and_frames_both_get_through_a_slow_port(wire):
    port, room = wire.board.processor.port, [0]
    write = port.write

    def slowly(data):
        # The simulated board wants whole lines.
        taken = write(data[: data.rfind(b"\n", 0, room[0]) + 1])
        room[0] -= taken
        return taken

    port.write = slowly
    wire.board.before_cycle.append(lambda: room.__setitem__(0, 200))
    wire.client.ask("VC L 2K East", wire.replies.append)
    for _ in range(60):
        wire.board.step()
        assert wire.client.status == "live"
    assert wire.replies == ["OK"] and wire.client.indications.holds("L", "proceed")
