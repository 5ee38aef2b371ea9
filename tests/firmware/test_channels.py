"""The viper channel in real MicroPython, and both channels in CPython, give the same bits."""

import io
import random

import pytest

from stavedlo.interlocking.build import build
from stavedlo.interlocking.compiler.image import assemble
from stavedlo_board.channel import Channel
from stavedlo_board.image import Image, Shape
from stavedlo_board.incremental_channel import IncrementalChannel
from stavedlo_board.interfaces import Fault
from support.images import random_image
from support.micropython import run_micropython

# Runs in both Pythons.
REPLAY = """
from binascii import crc32

def replay(channel, script):
    sums = []
    for reading, command, elapsed_ms, flashers in script:
        channel.reading[:] = reading
        channel.give(command, 1)
        channel.evaluate(elapsed_ms, flashers & 1, flashers >> 1)
        sums.append(crc32(channel.cells, crc32(channel.outputs, crc32(channel.times))))
        channel.give(command, 0)
    return sums
"""


def random_script(shape, chance):
    """Inputs linger and times are long, or a real station's routes and timers would never get anywhere."""
    reading, script = bytearray([1] * shape.inputs), []
    for _ in range(250):
        reading[chance.randrange(shape.inputs)] = chance.random() < 0.8
        elapsed_ms = chance.choice([0, 100, 100, 499, 20_000])
        script.append((bytes(reading), chance.randrange(shape.commands), elapsed_ms, chance.randrange(4)))
    return script


@pytest.mark.parametrize("inversion", [0, 1], ids=["A", "B"])
@pytest.mark.parametrize("source", ["lhota", 1, 2, 3])
def test_every_kind_of_channel_gives_the_same_bits_on_random_input(source, inversion, tmp_path):
    chance = random.Random(source)
    content = build(source).image if source == "lhota" else random_image(chance)
    image, scope = Image(io.BytesIO(content)), {}
    script = random_script(image.shape, chance)
    exec(REPLAY, scope)
    expected = scope["replay"](IncrementalChannel(image, inversion), script)
    assert len(set(expected)) > 100

    assert scope["replay"](Channel(image, inversion), script[:50]) == expected[:50]
    (tmp_path / "image").write_bytes(content)
    (tmp_path / "replay.py").write_text(f"{REPLAY}\nscript = {script!r}")
    program = f"""
from replay import replay, script
from stavedlo_board.channel import Channel
from stavedlo_board.image import Image
print(replay(Channel(Image(open("image", "rb")), {inversion}), script))
"""
    assert run_micropython(program, tmp_path).strip() == str(expected)


def test_a_gate_that_reads_itself_is_refused_and_cannot_flip_for_ever():
    shape = Shape(inputs=0, commands=0, timers=0, states=0, gates=1, outputs=0)
    inverter = [shape.first_gate, 0, 0, 0, 0x5555]
    image = Image(io.BytesIO(assemble(shape, (inverter, inverter), b"", {})))
    with pytest.raises(Fault, match="not yet worked out"):
        IncrementalChannel(image, 0)
