import random

import pytest

from stavedlo_board.io.axles import EDGES_A_CYCLE_MAX
from stavedlo_board.io.field import AXLES
from support import counting
from support.counting import BACKWARDS, FORWARDS, SECTIONS, counts, reset, work
from support.workbench import Workbench

EMPTY = dict.fromkeys(SECTIONS, "0")


@pytest.fixture(scope="module")
def station(tmp_path_factory):
    return counting.station(tmp_path_factory.mktemp("station"))


@pytest.fixture
def bench(station):
    return reset(Workbench(station, counting.PINMAP).start())


def occupied(bench):
    bench.step()
    return {name for name in SECTIONS if bench.readings(f"{name}.clear") != [1, 1]}


def test_after_a_restart_every_section_is_occupied_until_its_own_reset(station):
    bench = Workbench(station, counting.PINMAP).start()
    assert occupied(bench) == set(SECTIONS) and set(counts(bench).values()) == {"?"}
    assert occupied(reset(bench, ["B"])) == set(SECTIONS) - {"B"}


def test_neighbours_share_a_head_and_a_section_is_clear_when_its_last_axle_has_left(bench):
    work(bench, 0, FORWARDS * 4)
    work(bench, 1, FORWARDS * 3)
    assert counts(bench) == EMPTY | {"W2": "1", "W1": "3"} and occupied(bench) == {"W2", "W1"}
    work(bench, 1, FORWARDS)
    assert occupied(bench) == {"W2", "W1"} and occupied(bench) == {"W1"}


def test_an_axle_that_passes_a_section_between_two_cycles_is_seen_and_drops_the_signal(bench):
    work(bench, 0, FORWARDS), work(bench, 1, FORWARDS)
    assert bench.command("VC L F") == "OK"
    bench.step(2)
    assert bench.on() == {"L.yellow"}
    work(bench, 2, FORWARDS), work(bench, 3, FORWARDS)
    assert occupied(bench) == {"W1", "A", "B"} and bench.on() == {"L.red"}


def test_a_wheel_that_stops_on_a_head_is_in_both_sections_and_cannot_be_reset_away(bench):
    work(bench, 0, FORWARDS)
    work(bench, 1, "10")
    bench.wait(5)
    assert occupied(bench) == {"W2", "W1"}
    assert counts(reset(bench, ["W2"]))["W2"] == "1"


@pytest.mark.parametrize("way", ["10 00", "10 11 10 00", "10 11 01 11 10 00", FORWARDS + BACKWARDS])
def test_a_wheel_that_backs_out_leaves_nothing_behind(bench, way):
    work(bench, 0, FORWARDS)
    work(bench, 1, f"{way} " * 20)
    work(bench, 0, BACKWARDS)
    assert counts(bench) == EMPTY and not occupied(bench)


def test_a_train_that_rocks_at_random_is_counted_where_it_is(bench):
    """It goes a quarter at a time. Heads are 40 quarters apart, and its five axles 12."""
    chance, front = random.Random(1), 0
    for _ in range(150):
        direction = chance.choice((1, 1, -1))
        for _ in range(chance.randrange(1, 9)):
            front += direction
            for head in range(len(SECTIONS)):
                on_it = [at for axle in range(5) if 0 < (at := front - 12 * axle - 40 * head) < 4]
                work(bench, head, FORWARDS.split()[on_it[0] - 1] if on_it else "00")
        bench.step()
        # An axle is in the sections on both sides of a head that it stands on.
        places = [front - 12 * axle for axle in range(5)]
        truth = {n for at in places for n in ((at - 1) // 40, (at - 4) // 40) if n >= 0}
        assert occupied(bench) == {SECTIONS[min(n, 7)] for n in truth}
    assert front > 120


@pytest.mark.parametrize(
    ("way", "spoilt"),
    [
        ("10 11 00", {"W2", "W1"}),
        (BACKWARDS, {"W1"}),
        ("10 00 01 00", {"W1"}),
        ("10 00 " * EDGES_A_CYCLE_MAX, {"W2", "W1"}),
    ],
    ids=["both at once", "below zero", "no overlap", "too fast"],
)
def test_what_cannot_be_means_occupied_until_the_reset(bench, way, spoilt):
    work(bench, 0, FORWARDS)
    if way == "10 11 00":
        work(bench, 1, "10 11")
        bench.board.external |= {4: 0, 5: 0}
        bench.board.interrupt()
        bench.shown.clear()
    else:
        work(bench, 1, way)
    assert {name for name, count in counts(bench).items() if count == "?"} == spoilt
    work(bench, 1, FORWARDS)  # After one too few, this would make it 0 again.
    bench.wait(2)
    assert occupied(bench) >= spoilt
    reset(bench, occupied(bench))
    work(bench, 0, FORWARDS), work(bench, 1, FORWARDS)
    assert counts(bench) == EMPTY | {"W1": "1"} and not bench.fault


def test_a_reset_counts_only_as_it_begins(station):
    bench = Workbench(station, counting.PINMAP).start()
    bench.command("ZSKU W2"), bench.command("ASDF"), bench.step()
    work(bench, 0, FORWARDS)
    bench.wait(1)
    assert counts(bench)["W2"] == "1"


def test_a_flipped_bit_of_a_count_does_not_clear_its_section(bench):
    work(bench, 0, FORWARDS)
    bench.field.parts[AXLES]._counts[0] ^= 1
    assert counts(bench)["W2"] == "?" and occupied(bench) == {"W2"}


def test_a_section_with_a_point_has_three_heads(tmp_path):
    (tmp_path / "y.toml").write_text(
        'name = "Y"\ntracks = ["@West W1 L> 1", "1+ 1K |", "1- 2K |"]\n'
        'points.1.section = "V1"\nsections.V1.detection = "PCN"\n'
    )
    bench = Workbench(
        tmp_path / "y.toml",
        'board = "pico"\nsimulated = ["W1", "1K", "2K", "1"]\n[heads]\n'
        'A = { between = ["W1", "V1"], sensors = ["GP2", "GP3"] }\n'
        'B = { between = ["V1", "1K"], sensors = ["GP4", "GP5"] }\n'
        'C = { between = ["2K", "V1"], sensors = ["GP6", "GP7"] }\n',
    )
    reset(bench.start(), ["V1"])
    for first, second, count in (("GP2", "GP3", "1"), ("GP7", "GP6", "0"), ("GP5", "GP4", "1")):
        for pin, is_on in ((first, 1), (second, 1), (first, 0), (second, 0)):
            bench.set(pin, is_on)
        assert counts(bench) == {"V1": count}
