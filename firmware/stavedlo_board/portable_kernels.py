"""The longest loops, for any processor. They define what those of thumb_kernels.py must do."""

from stavedlo_board.viper import micropython, ptr8, ptr16, ptr32


@micropython.viper
def scan(cells: ptr8, gates: ptr8, out: int, end: int) -> object:
    """Works out the gates whose cells run from `out` to `end`. packing.py describes what it reads."""
    at = table = inputs = first = second = third = fourth = 0
    while out < end:
        head = gates[at]
        at += 1
        if head & 1:
            first = gates[at] << 8
            at += 1
        if head & 2:
            second = gates[at] << 8
            at += 1
        if head & 4:
            third = gates[at] << 8
            at += 1
        if head & 8:
            fourth = gates[at] << 8
            at += 1
        if head & 16:
            table, inputs = gates[at] | gates[at + 1] << 8, gates[at + 2] & 7
            at += 3
        stop = out + (head >> 5) + 1
        if stop > end:
            stop = end
        while out < stop:
            row = cells[fourth + gates[at + 3]] * 2 + cells[third + gates[at + 2]]
            row = (row * 2 + cells[second + gates[at + 1]]) * 2 + cells[first + gates[at]]
            cells[out] = table >> row & 1
            at += inputs
            out += 1
    return None


@micropython.viper
def copy(source: ptr8, into: ptr8, count: int, inversion: int) -> object:
    while count:
        count -= 1
        into[count] = source[count] ^ inversion
    return None


@micropython.viper
def gather(cells: ptr8, sources: ptr16, count: int, into: ptr8) -> object:
    while count:
        count -= 1
        into[count] = cells[sources[count]]
    return None


@micropython.viper
def unlike(one: ptr32, another: ptr32, count: int, pattern: int) -> int:
    """1 if in any word the two do not differ by exactly `pattern`, else 0."""
    while count:
        count -= 1
        if one[count] ^ another[count] != pattern:
            return 1
    return 0


@micropython.viper
def checksum(words: ptr16, at: int, total: int, end: int) -> int:
    """Adds words to a running sum that depends on their order, and stays a small integer."""
    while at < end:
        total = total * 33 + words[at] & 0xFFFFFF
        at += 1
    return total
