"""Loads a program in the form that `kernels.scan` runs, which takes less than half the memory of the image's.

The high byte of a cell's number is its page. The compiler puts gates side by side that have the same truth
table and read the same pages, so these are stated only when they change. A group of such gates is, in bytes:

    head    32 times one less than its gates, plus 16 for a new table, plus 1, 2, 4, 8 for new pages
    pages   those that are new, from the first input to the fourth
    table   if it is new: its low byte, its high byte, and the number of inputs that it uses
    gates   for each, the low byte of each input that it uses

The scan reads four inputs all the same. An unused one is some cell of its last page, which the table
ignores, so a channel has whole pages of cells. The results and presets follow as words, as in the image.
"""

from array import array

from stavedlo_board.image import GATE_WORDS, Image, new_words
from stavedlo_board.viper import micropython, ptr8, ptr16, seen_as

PAGE_CELLS = 256
_GATES_A_PIECE = 200
_BYTES_A_GATE_MAX = 12


@micropython.viper
def pack(gates: ptr16, end: int, packed: ptr8, to: int) -> int:
    """Packs the words up to `end` into the bytes from `to` on, and returns where those end."""
    at = head_at = 0
    while at < end:
        table, inputs = gates[at + 4], 4
        # An input is unused if the table is the same whichever value it has.
        if table >> 8 == table & 0xFF:
            inputs = 2 if table >> 4 & 15 == table & 15 else 3
        news = 16 if at == 0 or table != gates[at - 1] else 0
        for place in range(inputs):
            if news & 16 or gates[at + place] >> 8 != gates[at + place - 5] >> 8:
                news |= 1 << place

        if news or packed[head_at] >> 5 == 7:
            head_at = to
            packed[to] = news
            to += 1
        else:
            packed[head_at] += 32
        for place in range(inputs):
            if news >> place & 1:
                packed[to] = gates[at + place] >> 8 & 0xFF
                to += 1
        if news & 16:
            packed[to], packed[to + 1], packed[to + 2] = table & 0xFF, table >> 8, inputs
            to += 3
        for place in range(inputs):
            packed[to + place] = gates[at + place] & 0xFF
        to += inputs
        at += 5
    return to


def packed_program(image: Image, channel: int) -> "array[int]":
    """It packs twice, first only to measure, so that it can allocate once, and exactly."""
    shape = image.shape
    piece = new_words(shape.word_type, _GATES_A_PIECE * GATE_WORDS)

    def pack_piece(at: int, packed: ptr8, to: int) -> int:
        image.read_program(channel, at, piece)
        return pack(piece, min(len(piece), shape.runs_at - at), packed, to)

    starts, scratch = range(0, shape.runs_at, len(piece)), bytearray(_GATES_A_PIECE * _BYTES_A_GATE_MAX)
    # With room for the last gate's unused inputs.
    results_at = sum(pack_piece(at, scratch, 0) for at in starts) // shape.word_bytes + 2
    program = new_words(shape.word_type, results_at + shape.words - shape.runs_at)
    packed, to = seen_as("B", program), 0
    for at in starts:
        to = pack_piece(at, packed, to)
    image.read_program(channel, shape.runs_at, memoryview(program)[results_at:])
    return program
