"""Stands in for RPi.GPIO and rpi-lgpio, and refuses what either would.

Each pin is a file in the folder $FAKE_PINS that holds 0 or 1, so it keeps its level when a process dies.
"""

import os
from pathlib import Path

BCM, OUT, IN, PUD_OFF, PUD_UP = 11, 0, 1, 20, 22
_mode = None
_directions = {}

if words := os.environ.get("FAKE_GPIO_FAILS_IMPORT"):
    raise RuntimeError(words)


def _file(channel):
    return Path(os.environ["FAKE_PINS"]) / str(channel)


def _set(channel, level):
    draft = _file(f"{channel}.{os.getpid()}")
    draft.write_text(str(int(level)))
    draft.replace(_file(channel))


def setwarnings(state):
    pass


def setmode(mode):
    global _mode
    _mode = mode


def setup(channel, direction, pull_up_down=PUD_OFF, initial=None):
    if words := os.environ.get("FAKE_GPIO_FAILS_SETUP"):
        raise RuntimeError(words)
    if _mode != BCM:
        raise RuntimeError("no pin numbering mode is set")
    if (pull_up_down != PUD_OFF) if direction == OUT else (initial is not None):
        raise ValueError("that parameter is not valid for this direction")
    _directions[channel] = direction
    if direction == OUT:
        _set(channel, initial or 0)
    elif not _file(channel).exists():
        _set(channel, pull_up_down == PUD_UP)


def output(channel, value):
    if _directions.get(channel) != OUT:
        raise RuntimeError("the channel has not been set up as an output")
    _set(channel, value)


def input(channel):
    if channel not in _directions:
        raise RuntimeError("the channel has not been set up")
    return int(_file(channel).read_text())
