"""Inside MicroPython's Unix port: time passes only in sleep, so a loaded machine cannot cause an overrun."""

import utime

_SPEED = 5
_now_ms = 0
sleep, sleep_us, ticks_us = utime.sleep, utime.sleep_us, utime.ticks_us


def ticks_ms():
    return _now_ms


def sleep_ms(duration_ms):
    global _now_ms
    utime.sleep_ms(duration_ms // _SPEED)
    _now_ms += duration_ms
