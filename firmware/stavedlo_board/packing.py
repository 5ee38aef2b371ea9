"""Loads a program in the form that `kernels.scan` runs, which takes a quarter less memory than the image's.

runs     for each run of gates alike: their truth table; then 8 times their count, plus their inputs
inputs   of every gate, without the unused ones; then a word for the last gate to run on into
results and presets, as in the image
"""

from array import array

from stavedlo_board.image import GATE_WORDS, Image, new_words
from stavedlo_board.viper import micropython, ptr16, ptr32

_GATES_A_PIECE = 100


@micropython.viper
def pack(gates: ptr16, end: int, packed: ptr16, progress: ptr32, writes: int) -> object:
    """`progress` is where the next run and input go, and the two words of the open run."""
    run, to = progress[0], progress[1]  # In pairs: of four values, viper would make a tuple of objects.
    run_table, run_size = progress[2], progress[3]
    at = 0
    while at < end:
        table, inputs = gates[at + 4], 4
        # An input is unused if the table is the same whichever value it has.
        if table >> 8 == table & 0xFF:
            inputs = 2 if table >> 4 & 15 == table & 15 else 3
        if table != run_table or run_size >= 0xFFF8:
            run, run_table, run_size = run + 2, table, inputs
        run_size += 8
        if writes:
            packed[run - 2], packed[run - 1] = run_table, run_size
            for place in range(inputs):
                packed[to + place] = gates[at + place]
        to += inputs
        at += 5
    progress[0], progress[1] = run, to
    progress[2], progress[3] = run_table, run_size
    return None


def packed_program(image: Image, channel: int) -> "tuple[array[int], int]":
    """The words, and where the inputs begin. It reads twice, so that it can allocate once, and exactly."""
    shape = image.shape
    piece = new_words(shape.word_type, _GATES_A_PIECE * GATE_WORDS)

    def go_through(packed: "array[int]", inputs_at: int, writes: int) -> "array[int]":
        progress = array("i", [0, inputs_at, 0x10000, 0])
        for at in range(0, shape.runs_at, len(piece)):
            image.read_program(channel, at, piece)
            pack(piece, min(len(piece), shape.runs_at - at), packed, progress, writes)
        return progress

    inputs_at, inputs, _, _ = go_through(piece, 0, 0)
    results_at = inputs_at + inputs + 1
    packed = new_words(shape.word_type, results_at + shape.words - shape.runs_at)
    go_through(packed, inputs_at, 1)
    packed[results_at - 1] = 0
    image.read_program(channel, shape.runs_at, memoryview(packed)[results_at:])
    return packed, inputs_at
