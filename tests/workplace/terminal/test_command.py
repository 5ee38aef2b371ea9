"""`stavedlo console` on a board in real MicroPython."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from support import require, until
from support.command_line import stavedlo
from support.first_station import DETECTORS, L_YELLOW, first, start_and_set_route
from support.unix_pico import UnixPico, as_installed


@pytest.fixture
def pico(tmp_path):
    with UnixPico(tmp_path, as_installed(*first()), closed=DETECTORS) as running:
        with running.terminal() as terminal:
            start_and_set_route(terminal)
        yield running


def test_without_a_terminal_it_gives_each_line_and_prints_the_replies(pico):
    done = stavedlo("console", "--port", pico.port, typed="BAR S1\nVC L 2K\n\nSTUJ L")
    lines = [line for line in done.stdout.splitlines() if not line.startswith(("NOTE", "First L"))]
    assert done.returncode == 0 and [line.split()[0] for line in lines] == ["OK", "First", "REFUSED", "OK"]
    until(lambda: L_YELLOW not in pico.high)


def test_on_a_terminal_it_pins_the_bar_completes_remembers_and_reconnects(pico, tmp_path):
    def tmux(*arguments):
        command = [require(shutil.which("tmux"), "tmux"), "-u", "-f", "/dev/null", "-S", "tmux", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8").stdout

    def shows(pattern):
        until(lambda: re.search(pattern, tmux("capture-pane", "-p")))

    pico.close_contacts(*DETECTORS[1:])
    program = shlex.join([sys.executable, "-m", "stavedlo", "console", "--port", pico.port])
    tmux("new-session", "-d", "-x", "80", "-y", "24", f"{program}; echo left with $?; sleep 60")
    try:
        bar = r"\AFirst L RC 0:15 +\d\d\.\d\d\.\d{4} \d\d:\d\d:\d\d\n"
        shows(bar)
        tmux("send-keys", "hel", "Tab")
        shows(r"> HELP\n")
        tmux("send-keys", "Enter")
        shows(bar + r"(?s:.*)this list")
        tmux("send-keys", "Up")
        shows(r"this list\n> HELP\n\Z")
        pico.restart()
        shows(r"\AFirst +\d(?s:.*)Connected again")
        tmux("send-keys", "C-u", "status", "Enter")
        shows(r"> status\nOK\n")
        tmux("send-keys", "C-c")
        shows("left with 0")
        assert pico.watchdog_ms, "the station should still be running"
    finally:
        tmux("kill-server")
