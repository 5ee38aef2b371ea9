"""Reads an S-COM wire as a decoder does, from nothing but the times of its edges."""

from typing import NamedTuple

PINMAP = """
board = "pico"
enable = "GP22"
simulated = ["W1", "LK", "V1", "1K", "2K", "1"]
[signals]
L = { scom = "GP10" }
S1 = { scom = "GP11 high" }
"""


class Frame(NamedTuple):
    start_s: float
    bit_s: float
    code: int
    error_s: float
    """How far its worst edge is from a whole number of bits."""


def decode(wire):
    """`wire` is pairs of a time and a level, after being high for long. Each frame must be well formed."""
    edges, frames = [(-1, 1)], []
    for time_s, level in wire:
        edges += [(time_s, level)] * (level != edges[-1][1])
    idle_since_s = edges.pop(0)[0]
    while len(edges) >= 2:
        start_s, bit_s = edges[0][0], edges[1][0] - edges[0][0]
        assert 0.004 <= bit_s <= 0.030 and start_s - idle_since_s >= 0.050
        own = [(time_s - start_s, level) for time_s, level in edges if time_s < start_s + 10.5 * bit_s]
        del edges[: len(own)]
        if own[-1][0] < 9.5 * bit_s or not own[-1][1]:
            assert not edges, "only the last frame may be unfinished"
            break
        bits = [[level for time_s, level in own if time_s < (bit + 0.5) * bit_s][-1] for bit in range(10)]
        error_s = max(abs(time_s - round(time_s / bit_s) * bit_s) for time_s, _ in own)
        assert (bits[0], bits[1], bits[9]) == (0, 1, 0) and error_s < bit_s / 4
        frames.append(Frame(start_s, bit_s, sum(bit << n for n, bit in enumerate(bits[2:9])), error_s))
        idle_since_s = start_s + own[-1][0]
    return frames
