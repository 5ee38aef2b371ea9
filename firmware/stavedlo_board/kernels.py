"""The inner loops. MicroPython compiles them to machine code; on CPython they are the slow reference.

Viper checks no bounds. So that a damaged program cannot reach the other channel, no word of a program
can make a kernel write outside its own cells.
"""

import sys

from stavedlo_board.viper import micropython, ptr8, ptr16, ptr32

# MicroPython numbers the kinds of Cortex-M from 4 to 8.
if not 4 <= getattr(sys.implementation, "_mpy", 0) >> 10 & 15 <= 8:
    from stavedlo_board import portable_kernels as _long
else:
    from stavedlo_board import thumb_kernels as _long  # type: ignore[no-redef]

scan, copy, gather, unlike, checksum = _long.scan, _long.copy, _long.gather, _long.unlike, _long.checksum


@micropython.viper
def to_bits(cells: ptr8, count: int, packed: ptr8) -> object:
    byte = 0
    while count:
        count -= 1
        byte = byte << 1 | cells[count] & 1
        if count & 7 == 0:
            packed[count >> 3] = byte
            byte = 0
    return None


@micropython.viper
def count_down(
    left: ptr32, running: ptr8, count: int, presets: ptr16, done: ptr8, step: int, inversion: int
) -> object:
    """Takes `step` milliseconds off each running timer. `left` holds time + 1, or 0 for a timer at rest.

    The cycle in which a timer was started does not count: its outputs may have gone out at its very end.
    """
    mask = inversion * 0x3FFFFFFF
    while count:
        count -= 1
        time = left[count] ^ mask
        if running[count] == inversion:
            time = 0
        elif time == 0:
            time = presets[count] * 10 + 1
        elif time > step:
            time -= step
        else:
            time = 1
        left[count] = time ^ mask
        done[count] = int(time == 1) ^ inversion
    return None


@micropython.viper
def reconcile(one: ptr8, another: ptr8, count: int, doubts: ptr8, patience: int) -> int:
    """Where two readings differ, both become 0. Returns an input that has differed too long, or -1."""
    worst = -1
    while count:
        count -= 1
        if one[count] == another[count]:
            doubts[count] = 0
        else:
            one[count] = 0
            another[count] = 0
            doubts[count] += 1
            if doubts[count] > patience:
                worst = count
    return worst
