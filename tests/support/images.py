"""Images that no station would give."""

from stavedlo.interlocking.compiler.image import assemble
from stavedlo_board.image import Shape


def random_image(chance):
    """Any truth tables at all, alone and in runs, with inputs that they ignore in any place."""
    shape = Shape(inputs=9, commands=3, timers=5, states=11, gates=777, outputs=7)
    words, table = [], 0
    for cell in range(shape.first_gate, shape.cells):
        bits = chance.choice([0xFFFF, 0xFF, 0xF, 0x3])
        is_alike = chance.random() < (0.95 if cell % 100 < 30 else 0.4)
        table = table if is_alike else chance.randint(0, bits) * (0xFFFF // bits)
        words += [*(chance.randrange(cell) for _ in range(4)), table]
    words += [
        chance.randrange(shape.first_gate, shape.cells) for _ in range(shape.presets_at - shape.runs_at)
    ]
    words += [chance.randrange(50) for _ in range(shape.timers)]
    return assemble(shape, (words, words), bytes(shape.outputs), {})
