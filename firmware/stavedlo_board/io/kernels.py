"""The inner loops of the wired field, which MicroPython compiles to machine code. See wiring.py."""

from stavedlo_board.viper import micropython, ptr8, ptr16, ptr32


@micropython.viper
def unpack(levels: ptr32, senses: ptr16, end: int, cells: ptr8) -> object:
    """From each bank's word of levels to the cells."""
    while end:
        end -= 2
        place = senses[end + 1]
        cells[senses[end]] = (levels[place >> 6] >> (place >> 1 & 31) ^ place) & 1
    return None


@micropython.viper
def pack(cells: ptr8, drives: ptr16, end: int, words: ptr32, banks: int) -> object:
    """From the cells to a word of levels for each bank."""
    while banks:
        banks -= 1
        words[banks] = 0
    while end:
        end -= 2
        place = drives[end + 1]
        words[place >> 6] = words[place >> 6] | ((cells[drives[end]] ^ place) & 1) << (place >> 1 & 31)
    return None


@micropython.viper
def combine(cells: ptr8, contacts: ptr16, count: int, inputs: ptr8, doubts: ptr8, patience: int) -> int:
    """An input is 1 while both its contacts are. Returns one whose two have disagreed too long, or -1."""
    worst = -1
    while count:
        count -= 1
        first = cells[contacts[2 * count]]
        second = cells[contacts[2 * count + 1]]
        inputs[count] = first & second
        if first == second:
            doubts[count] = 0
        elif doubts[count] < patience:
            doubts[count] += 1
        else:
            worst = count
    return worst


@micropython.viper
def next_change(words: ptr32, sent: ptr32, at: int, end: int) -> int:
    """The first bank from `at` on whose word is not the one sent, or `end`."""
    while at < end and words[at] == sent[at]:
        at += 1
    return at


@micropython.viper
def next_awake(cells: ptr8, triples: ptr16, at: int, end: int) -> int:
    """The first triple from `at` on with a cell at 1, or `end`."""
    while at < end and not cells[triples[3 * at]] | cells[triples[3 * at + 1]] | cells[triples[3 * at + 2]]:
        at += 1
    return at


@micropython.viper
def note_presses(cells: ptr8, contacts: ptr16, count: int, held: ptr8, presses: ptr8) -> int:
    """Marks in `presses` each button that has just gone down. Returns whether any is marked."""
    marked = 0
    while count:
        count -= 1
        down = cells[contacts[2 * count]] & cells[contacts[2 * count + 1]]
        if down > held[count]:
            presses[count] = 1
        held[count] = down
        marked |= presses[count]
    return marked


@micropython.viper
def lowest_bit(word: int) -> int:
    """Of a word that is not 0."""
    bit = 0
    while not word >> bit & 1:
        bit += 1
    return bit
