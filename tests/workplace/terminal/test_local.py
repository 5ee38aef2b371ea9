"""`run` and `panel` on a terminal."""

import socket

import pytest

from support.tmux import Tmux

SIMULATED = 'board = "computer"\nsimulated = ["W1", "LK", "V1", "1K", "2K", "1"]\n'


@pytest.fixture
def tmux(tmp_path):
    yield (terminal := Tmux(tmp_path))
    terminal("kill-server")


@pytest.mark.parametrize("program", [["run", "bilina"], ["panel", "bilina", "--listen", "127.0.0.1:0"]])
def test_a_countdown_leaves_the_typing_alone_and_tab_and_up_work(tmux, program):
    tmux.start(*program)
    tmux.shows("HELP lists the commands")
    tmux("send-keys", "VC L 1K", "Enter", "occ", "Tab")
    tmux.shows(r"> occupy\n")
    tmux("send-keys", " W1", "Enter", "RC L", "Enter", "STIT 1a", "Tab")
    tmux.shows(r"\ABílina L RC 3:1\d(?s:.*)\n> STIT 1aK\n")
    tmux("send-keys", ' "a # b"', "Enter", "STIT", "Enter")
    tmux.shows('label on 1aK: "a # b"')
    tmux("send-keys", "Up")
    tmux.shows(r"\n> STIT\n\Z")
    assert tmux("capture-pane", "-p").count("Bílina L RC") == 1
    tmux("send-keys", "C-c")
    tmux.shows("left with 0")


def test_with_a_pinmap_only_ctrl_c_ends_it(tmux, tmp_path):
    (tmp_path / "map.toml").write_text(SIMULATED)
    tmux.start("run", "first", "--pinmap", "map.toml")
    tmux.shows("Stavědlo First")
    tmux("send-keys", "C-d", "BAR L", "Enter")
    tmux.shows(r"> BAR L\nOK\nFirst L\n")
    tmux("send-keys", "C-c")
    tmux.shows("left with")


def test_bad_input_is_still_there_to_read_when_the_screen_has_gone(tmux):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        tmux.start("panel", "bilina", "--listen", f"127.0.0.1:{taken.getsockname()[1]}")
        tmux.shows(r"another program listens there(?s:.*)left with 2")
