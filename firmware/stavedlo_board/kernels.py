"""The inner loops. MicroPython compiles them to machine code; on CPython they are the slow reference.

Viper checks no bounds. So that a damaged program cannot reach the other channel, no word of a program
ever says where to write.
"""

# Viper refuses "-> None": each of its annotations must be a plain name.
# mypy: disable-error-code=no-untyped-def

from stavedlo_board.viper import micropython, ptr8, ptr16, ptr32


@micropython.viper
def scan(cells: ptr8, code: ptr16, out: int, end: int):
    """Works out the gates whose cells run from `out` to `end`."""
    at = 0
    while out < end:
        row = cells[code[at]] | cells[code[at + 1]] << 1 | cells[code[at + 2]] << 2 | cells[code[at + 3]] << 3
        cells[out] = code[at + 4] >> row & 1
        at += 5
        out += 1


@micropython.viper
def gather(cells: ptr8, sources: ptr16, count: int, into: ptr8):
    while count:
        count -= 1
        into[count] = cells[sources[count]]


@micropython.viper
def copy(source: ptr8, into: ptr8, count: int, inversion: int):
    while count:
        count -= 1
        into[count] = source[count] ^ inversion


@micropython.viper
def count_down(left: ptr32, running: ptr8, count: int, presets: ptr16, done: ptr8, step: int, inversion: int):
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


@micropython.viper
def unlike(one: ptr32, another: ptr32, count: int, pattern: int) -> int:
    """The last word in which the two do not differ by exactly `pattern`, or -1."""
    while count:
        count -= 1
        if one[count] ^ another[count] != pattern:
            return count
    return -1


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


@micropython.viper
def checksum(words: ptr16, at: int, total: int, end: int) -> int:
    """Adds words to a running sum that depends on their order, and stays a small integer."""
    while at < end:
        total = total * 33 + words[at] & 0xFFFFFF
        at += 1
    return total
