import io
import random

import pytest

from stavedlo.interlocking.build import build
from stavedlo.interlocking.compiler.image import seal
from stavedlo_board.image import Image
from stavedlo_board.interfaces import Fault

IMAGE = build("reversal").image


def test_any_flipped_bit_is_refused():
    chance = random.Random(1)
    for position in [*range(48), *chance.sample(range(len(IMAGE)), 200)]:
        damaged = bytearray(IMAGE)
        damaged[position] ^= 1 << chance.randrange(8)
        with pytest.raises(Fault):
            Image(io.BytesIO(damaged))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not a station image"),
        (IMAGE[:-1], "damaged"),
        (IMAGE + b"\0", "damaged"),
        (seal(IMAGE[16:200]), "shorter than its tables"),
        (seal(b"\0\0\0\x40" + IMAGE[20:]), "shorter than its tables"),
        (IMAGE[:4] + b"\x09" + IMAGE[5:], "format 9"),
    ],
    ids=range(6),
)
def test_the_refusal_says_why(data, cause):
    with pytest.raises(Fault, match=cause):
        Image(io.BytesIO(data))
