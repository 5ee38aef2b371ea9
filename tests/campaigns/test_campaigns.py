"""Each campaign in short, and against something broken on purpose, which it must find."""

import tomllib
from dataclasses import replace
from random import Random

import pytest

from campaigns import bit_flips, fuzz, passages, traffic
from campaigns.fuzz.board import type_at
from campaigns.outcome import over_seeds
from campaigns.stations import some_station
from stavedlo.interlocking.build import build
from stavedlo.interlocking.compiler.image import image_of
from stavedlo.interlocking.logic.bits import FALSE
from stavedlo.interlocking.rules import apply_rules, release
from stavedlo.station.files import document
from stavedlo.station.files.problems import Problem
from stavedlo.station.table.model import Area
from stavedlo_board.console import queries
from support import long
from support.micropython import micropython
from support.micropython_processor import MicroPythonBoards


@pytest.fixture(scope="module")
def bilina():
    return build("bilina", {"etcs": False})


def compiled_from(station, **wrong):
    """The station, with the image of a table that is wrong."""
    return replace(station, image=image_of(apply_rules(replace(station.table, **wrong))))


def with_steps(station, **wrong):
    routes = station.table.routes
    routes = tuple(replace(r, steps=tuple(replace(step, **wrong) for step in r.steps)) for r in routes)
    return compiled_from(station, routes=routes)


def first_flaw(station, likely_seed=0):
    """Of careful shifts."""
    seeds = dict.fromkeys([likely_seed, *range(40)])
    shifts = (traffic.work_shifts(station, seed, careful=1, reckless=0) for seed in seeds)
    return next(outcome.flaws[0] for outcome in shifts if outcome.flaws).splitlines()[0]


@pytest.mark.parametrize(("seeds", "entries", "dropouts"), [(range(3, 4), 10, 5), long(range(2, 5), 50, 20)])
def test_random_traffic_has_no_accident_and_leaves_no_lock_for_good(seeds, entries, dropouts):
    outcome = over_seeds(lambda seed: traffic.work_shifts(some_station(seed), seed, 2, 1), seeds)
    assert outcome.flaws == []
    assert outcome.counts["sections entered"] > entries and outcome.counts["dropouts"] > dropouts


def test_traffic_has_an_accident_without_approach_locking(bilina):
    signals = {
        name: replace(s, train_area=Area(), shunt_area=Area()) for name, s in bilina.table.signals.items()
    }
    assert "train" in first_flaw(compiled_from(bilina, signals=signals), likely_seed=11)


def test_traffic_has_an_accident_if_routes_ignore_their_points(bilina):
    assert "point" in first_flaw(with_steps(bilina, legs=(), flank=()))


def test_a_lock_that_nuz_does_not_end_is_found(bilina):
    endless = bilina.table.timing.model_copy(update={"nuz": 600})
    assert first_flaw(compiled_from(bilina, timing=endless)).startswith("no way out")


@pytest.mark.parametrize(("seeds", "passed"), [(range(1, 2), 3), long(range(2), 10)])
def test_a_train_passes_over_every_route(seeds, passed):
    outcome = over_seeds(passages.run, seeds)
    assert outcome.flaws == [] and outcome.counts["passages"] > passed


def test_a_route_that_its_train_does_not_release_is_found(monkeypatch):
    monkeypatch.setattr(release, "_vacated", lambda section, station: FALSE)
    flaws = passages.pass_over_all(build("first")).flaws
    assert flaws and all("stay locked" in flaw for flaw in flaws)


def test_no_flipped_bit_reaches_an_output(bilina):
    micropython()
    outcome = bit_flips.flip_bits(bilina, seed=0, count=1000)
    assert outcome.flaws == []
    assert all(outcome.counts[f"{place}: detected"] for place in ("state", "timer", "program", "stuck input"))


@pytest.mark.parametrize(
    ("broken", "verdict"),
    [
        ("disagreement = lambda *_: ''", "wrong output"),
        ("program_is_sound = lambda _: True", "undetected"),
    ],
)
def test_flipped_bits_find_a_check_that_is_missing(broken, verdict):
    micropython()
    prelude = f"from stavedlo_board.channel import Channel; Channel.{broken}"
    flaws = bit_flips.flip_bits(build("first"), seed=0, count=400, prelude=prelude).flaws
    assert any(flaw.startswith(verdict) for flaw in flaws)


@pytest.mark.parametrize("name", fuzz.TARGETS)
def test_damaged_input_gets_a_clear_error(name):
    outcome = fuzz.fuzz(name, fuzz.TARGETS[name], seed=0, count=25)
    assert outcome.flaws == [] and outcome.counts[f"{name}: refused"]


def test_a_damaged_line_gets_the_same_clear_error_from_micropython(tmp_path):
    boards = MicroPythonBoards(tmp_path)
    try:
        board = boards.new(build("lhota"))
        assert sum(type_at(board, Random(seed)) for seed in range(30)) > 0
    finally:
        boards.close()


@pytest.mark.parametrize(
    ("name", "owner", "attribute", "replacement"),
    [
        ("station", document, "_parse", lambda text, file: tomllib.loads(text)),
        ("pinmap", Problem, "__str__", lambda problem: "KeyError: 7"),
        ("console", queries, "why", None),
    ],
)
def test_fuzzing_finds_a_crash_or_an_unclear_error(monkeypatch, name, owner, attribute, replacement):
    monkeypatch.setattr(owner, attribute, replacement)
    assert any(fuzz.fuzz(name, fuzz.TARGETS[name], seed, count=5).flaws for seed in range(100))
