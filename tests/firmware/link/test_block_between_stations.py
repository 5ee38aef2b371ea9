"""A block that spans the boundary between two whole boards, with real links."""

from itertools import pairwise

import pytest

from firmware.link.test_two_stations import End, Pair
from support.stations import station_from

STATION = """
name = "End"
detection = "PCN"
tracks = ["| 1K L1> SK <S {line} @Line"]
signals = {{ {signals} }}
lines.Line = {{ consent = true, next_signal = true, block = {block} }}
timing.clear_delay = 0
"""
BLOCK = STATION.format(line="T1 <B A> T2", signals='A.kind = "block", B.kind = "block"', block="false")
KNOWS_OF_BLOCK = STATION.format(line="T1 T2", signals="", block="true")
# It shows and reads just the levels that the first release did.
PLAIN = STATION.format(line="T1 T2", signals="", block="false")


def joined(one, other):
    pair = Pair(station_from(one))
    pair.b = pair.ends[1] = End(station_from(other), 2, 1)
    pair.wait(3)
    return pair


def run(pair, *way):
    """Moves a train that stands in the first of these places, each an end and its section, to the last."""
    for behind, ahead in pairwise(way):
        pair.set(*ahead, False)
        pair.wait(0.5)
        pair.set(*behind, True)
        pair.wait(0.5)


def send(pair, us, them):
    """The train ends up in the neighbour's outermost section."""
    pair.set(us, "1K", False)
    pair.depart(us, them)
    run(pair, (us, "1K"), (us, "SK"), (us, "T1"), (us, "T2"), (them, "T2"))
    pair.wait(2)


def test_trains_follow_each_other_a_block_apart():
    pair = joined(BLOCK, BLOCK)
    a, b = pair.ends
    send(pair, a, b)
    assert (a.board.lamps("A"), b.board.lamps("B")) == ({"red": "steady"}, {"yellow": "steady"})
    assert a.board.lamps("B") == b.board.lamps("A") == {}
    assert "OK" in pair.order(a, "VC L1 Line") and a.departs
    run(pair, (b, "T2"), (b, "T1"))
    assert a.board.lamps("A") == {"yellow": "steady"}
    assert "REFUSED" in pair.order(b, "ZTS Line") + pair.order(a, "UTS Line")


@pytest.mark.parametrize("where", ["ours", "theirs"])
def test_a_train_that_vanishes_at_the_boundary_keeps_the_signal_at_stop(where):
    pair = joined(BLOCK, BLOCK)
    a, b = pair.ends
    pair.set(a, "1K", False)
    pair.depart(a, b)
    last = a if where == "ours" else b
    run(pair, (a, "1K"), (a, "SK"), (a, "T1"), (a, "T2"), *[(b, "T2")] * (last is b))
    pair.set(last, "T2", True)
    pair.wait(4)
    assert a.board.signal("A") == "stop"
    pair.order(last, "RBP T2")
    pair.order(last, "ASDF", 3)
    assert a.board.signal("A") == "proceed"


@pytest.mark.parametrize(
    ("sender", "receiver", "follows"),
    [(KNOWS_OF_BLOCK, BLOCK, True), (PLAIN, BLOCK, False), (BLOCK, PLAIN, False)],
)
def test_a_neighbour_without_block_signals(sender, receiver, follows):
    pair = joined(sender, receiver)
    a, b = pair.ends
    send(pair, a, b)
    run(pair, (b, "T2"), (b, "T1"))
    pair.order(a, "VC L1 Line")
    last_signal = "A" if sender is BLOCK else "L1"
    assert (a.board.signal(last_signal) == "proceed") == follows
    run(pair, (b, "T1"), (b, "SK"))
    pair.order(a, "VC L1 Line")
    assert a.board.signal(last_signal) == "proceed"
