"""The machine code that a Pico runs does what the portable kernels do, and keeps the scan's guarantees."""

import io
import random
from array import array
from pathlib import Path

import pytest

from stavedlo.interlocking.build import build
from stavedlo_board import portable_kernels
from stavedlo_board.channel import Channel
from stavedlo_board.image import Image
from support.cortex_m0 import CortexM0
from support.images import random_image


@pytest.fixture(scope="module")
def processor():
    return CortexM0()


def image_from(source, chance):
    if source == "released":
        return (Path(__file__).parents[1] / "formats" / "1" / "first.image").read_bytes()
    return build(source).image if source == "bilina" else random_image(chance)


def scanned_by_the_image(image, inversion, sources):
    cells, words = list(sources), image.program(inversion)
    for at in range(0, image.shape.runs_at, 5):
        row = sum(cells[cell] << place for place, cell in enumerate(words[at : at + 4]))
        cells.append(words[at + 4] >> row & 1)
    return bytes(cells)


@pytest.mark.parametrize("inversion", [0, 1], ids=["A", "B"])
@pytest.mark.parametrize("source", ["bilina", "released", 1, 2])
def test_the_scan_works_out_the_images_gates_in_the_same_time_whatever_the_bits(processor, source, inversion):
    chance = random.Random(source)
    image = Image(io.BytesIO(image_from(source, chance)))
    channel, shape, times = Channel(image, inversion), image.shape, set()
    for share in (0, 0.2, 0.5, 0.8, 1):
        sources = channel.cells[: shape.first_gate] = bytes(
            chance.random() < share for _ in range(shape.first_gate)
        )
        processor.call("scan", channel.cells, channel.program, shape.first_gate, shape.cells)
        assert channel.cells[: shape.cells] == scanned_by_the_image(image, inversion, sources)
        times.add(processor.clocks)
    assert len(times) == 1


@pytest.mark.parametrize("seed", range(20))
def test_no_program_makes_the_scan_write_anything_but_its_gates(processor, seed):
    chance = random.Random(seed)
    first, end = 40, 40 + seed * 3
    before = chance.randbytes(0x10000)
    gates = chance.randbytes(1000) if seed % 4 else b"\xff" * 1000
    ours, portable = bytearray(before), bytearray(before)
    processor.call("scan", ours, bytearray(gates), first, end)
    assert ours[:first] == before[:first] and ours[end:] == before[end:] and set(ours[first:end]) <= {0, 1}
    portable_kernels.scan(portable, gates, first, end)
    assert portable[:first] == before[:first] and portable[end:] == before[end:]


@pytest.mark.parametrize("inversion", [0, 1])
@pytest.mark.parametrize("count", [0, 1, 37])
def test_copy(processor, count, inversion):
    source, ours, portable = bytearray(random.Random(count).randbytes(40)), bytearray(40), bytearray(40)
    processor.call("copy", source, ours, count, inversion)
    portable_kernels.copy(source, portable, count, inversion)
    assert ours == portable == bytes(byte ^ inversion for byte in source[:count]).ljust(40, b"\0")


@pytest.mark.parametrize("count", [0, 1, 37])
def test_gather(processor, count):
    chance = random.Random(count)
    cells, sources = bytearray(chance.randbytes(40_000)), array("H", chance.sample(range(40_000), 40))
    ours, portable = bytearray(40), bytearray(40)
    processor.call("gather", cells, sources, count, ours)
    portable_kernels.gather(cells, sources, count, portable)
    assert ours == portable == bytes(cells[cell] for cell in sources[:count]).ljust(40, b"\0")


def test_unlike_finds_any_wrong_bit_of_the_words_that_it_is_given(processor):
    one, pattern = array("I", [0x00010001, 0x3FFFFFFF, 0, 7]), 0x01010101
    for word in range(len(one)):
        for flip in (0, *(1 << bit for bit in range(32))):
            another = array("I", [value ^ pattern for value in one])
            another[word] ^= flip
            expected = int(bool(flip) and word < 3)
            assert processor.call("unlike", one, another, 3, pattern) == expected
            assert portable_kernels.unlike(one, another, 3, pattern) == expected
    assert processor.call("unlike", one, one, 0, pattern) == 0


@pytest.mark.parametrize(("at", "end"), [(0, 0), (0, 1), (5, 300)])
def test_checksum(processor, at, end):
    words = array("H", random.Random(1).randbytes(600))
    expected = portable_kernels.checksum(words, at, 0xABCDEF, end)
    assert processor.call("checksum", words, at, 0xABCDEF, end) == expected
