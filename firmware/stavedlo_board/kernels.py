"""The inner loops. MicroPython compiles them to machine code; on CPython they are the slow reference.

Viper checks no bounds. So that a damaged program cannot reach the other channel, no word of a program
can make a kernel write outside its own cells.
"""

from stavedlo_board.viper import micropython, ptr8, ptr16, ptr32, uint


@micropython.viper
def scan(cells: ptr8, gate: ptr16, out: int, runs: ptr16, runs_end: int, end: int) -> object:
    """Works out the gates whose cells run from `out` to `end`. packing.py describes what it reads.

    Viper keeps only the first three names in registers. A gate with three inputs goes on into the next
    gate's, which its table ignores.
    """
    run = 0
    while run < runs_end:
        table, size = runs[run], runs[run + 1]
        run += 2
        step, run_end = (size & 7) << 1, out + (size >> 3)
        if run_end > end:
            run_end = end
        if step == 4:
            while out < run_end:
                cells[out] = table >> (cells[gate[1]] * 2 + cells[gate[0]]) & 1
                gate = ptr16(uint(gate) + 4)  # type: ignore[operator]
                out += 1
        while out < run_end:
            cells[out] = (
                table >> (((cells[gate[3]] * 2 + cells[gate[2]]) * 2 + cells[gate[1]]) * 2 + cells[gate[0]])
                & 1
            )
            gate = ptr16(uint(gate) + step)  # type: ignore[operator]
            out += 1
    return None


@micropython.viper
def gather(cells: ptr8, sources: ptr16, count: int, into: ptr8) -> object:
    while count:
        count -= 1
        into[count] = cells[sources[count]]
    return None


@micropython.viper
def copy(source: ptr8, into: ptr8, count: int, inversion: int) -> object:
    while count:
        count -= 1
        into[count] = source[count] ^ inversion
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
