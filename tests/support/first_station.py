"""The shipped first station on its bare Pico."""

from functools import cache

from stavedlo.interlocking.build import build
from stavedlo.trackside.pinmap.reader import read_pinmap

W1, LK, V1, TRACK_1 = DETECTORS = (2, 3, 4, 5)
L_RED, L_YELLOW, S1_RED = 13, 14, 16
AT_STOP = {L_RED, S1_RED}


@cache
def first(**overrides):
    """The station and its pinmap."""
    station = build("first", overrides)
    return station, read_pinmap("first-pico", station)


def start_and_set_route(terminal):
    """By now the start-up time may be over, or the detectors may not yet have read clear for long enough."""
    terminal.ask("START")
    terminal.ask("ASDF")
    while "@t OK" not in (reply := terminal.ask("VC L 1K")):
        assert "occupied" in reply and "starting" not in reply
