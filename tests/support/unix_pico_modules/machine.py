"""Inside MicroPython's Unix port: the pins of fake_machine, a watchdog and a reset, all told to UnixPico."""

import json
import os

import utime
from fake_machine import I2C, PWM, Pin, board  # noqa: F401
from fake_machine import mem32 as _pins

_WATCHDOG_REASON, _WATCHDOG_CONTROL_CLEAR = 0x40058008, 0x4005B000
_WATCHDOG_SCRATCH4, _WAS_ENABLED = 0x4005801C, 0x6AB73121
_events = open(os.getenv("EVENTS"), "wb")  # noqa: SIM115


def _tell(*event):
    _events.write(json.dumps(event) + "\n")


def _read_contacts():
    with open(os.getenv("CONTACTS")) as file:
        board.external = dict.fromkeys(json.load(file), 0)
    board.interrupt()


class WDT:
    def __init__(self, timeout):
        assert timeout <= 8388
        self._timeout_ms = timeout
        self.feed()

    def feed(self):
        _tell("watchdog", self._timeout_ms)
        _read_contacts()


class _Memory:
    def __getitem__(self, address):
        if address == _WATCHDOG_SCRATCH4:
            return _WAS_ENABLED
        return int(os.getenv("REASON")) if address == _WATCHDOG_REASON else _pins[address]

    def __setitem__(self, address, value):
        if address == _WATCHDOG_SCRATCH4:
            return
        assert (address, value) == (_WATCHDOG_CONTROL_CLEAR, 1 << 30)
        _tell("watchdog", None)


def reset():
    _tell("reset", None)
    utime.sleep(1000)


mem32 = _Memory()
board.on_change = lambda: _tell(
    "high", [p for p in range(30) if board.modes[p] == Pin.OUT and board.latches[p]]
)
_read_contacts()
