"""`stavedlo console` on a board in real MicroPython."""

import pytest

from support import until
from support.command_line import stavedlo
from support.first_station import DETECTORS, L_YELLOW, first, start_and_set_route
from support.tmux import Tmux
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
    tmux = Tmux(tmp_path)
    pico.close_contacts(*DETECTORS[1:])
    tmux.start("console", "--port", pico.port)
    try:
        bar = r"\AFirst L RC 0:15 +\d\d\.\d\d\.\d{4} \d\d:\d\d:\d\d\n"
        tmux.shows(bar)
        tmux("send-keys", "hel", "Tab")
        tmux.shows(r"> HELP\n")
        tmux("send-keys", "Enter")
        tmux.shows(bar + r"(?s:.*)this list")
        tmux("send-keys", "Up")
        tmux.shows(r"this list\n> HELP\n\Z")
        pico.restart()
        tmux.shows(r"\AFirst +\d(?s:.*)Connected again")
        # The port is back before the station is. Its banner has been printed once it answers something.
        until(lambda: pico.watchdog_ms)
        tmux("send-keys", "C-u", "lang en", "Enter")
        tmux.shows(r"> lang en\n(?s:.*)OK")
        tmux("send-keys", "status", "Enter")
        tmux.shows(r"> status\nOK\n")
        tmux("send-keys", "C-c")
        tmux.shows("left with 0")
        assert pico.watchdog_ms, "the station should still be running"
    finally:
        tmux("kill-server")
