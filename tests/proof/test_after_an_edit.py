"""A proof reuses what an edit has left alone, and never more."""

from dataclasses import replace

import pytest

from stavedlo.interlocking.rules import release
from stavedlo.proof import memory, parts, prover
from stavedlo.proof.counterexample import Finding
from stavedlo.proof.prover import prove
from support.stations import plan, station_from

FORK = ("@W W1 L> 1", "1+ <S1 1K |", "1- 2K |")


def built(more="", tracks=FORK):
    return station_from(plan(*tracks, points="1", more=more))


@pytest.fixture(scope="module")
def first():
    return prove(built())


def steps_of(verdict):
    return sum(len(each.steps) for each in verdict.memories.values())


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(parts, "_ATTEMPTS", ())


@pytest.fixture
def no_scenario(monkeypatch):
    """The search for a short counterexample takes long, and has tests of its own."""
    monkeypatch.setattr(prover, "counterexample", lambda _, scene, broken, goes_on: Finding(broken[0].text))


def test_a_first_proof_reuses_nothing(first):
    assert first.is_proved and first.steps_reused == 0 < steps_of(first)


def test_another_time_leaves_every_step_as_it_was(first, no_search):
    again = prove(built("timing = { call_on = 100 }"), earlier=first.memories)
    assert again.is_proved and again.steps_reused == steps_of(first)


def test_a_lower_speed_needs_no_search_and_only_some_steps(first, no_search):
    again = prove(built("sections = { 1K = { speed = 60 } }"), earlier=first.memories)
    assert again.is_proved and steps_of(again) / 2 < again.steps_reused < steps_of(again)


def test_new_track_is_proved_too(first):
    longer = built(tracks=(*FORK[:2], "1- <S2 2K |"))
    again = prove(longer, earlier=first.memories)
    assert again.is_proved and again.claims > first.claims


@pytest.mark.parametrize("laxer", ["timing = { clear_delay = 0.5 }", "speed = 40"])
def test_a_laxer_image_is_not_excused_by_the_last_proof(first, laxer, no_scenario):
    assert prove(replace(built(), image=built(laxer).image), earlier=first.memories).finding


def test_a_missing_rule_is_not_excused_by_the_last_proof(first, monkeypatch, no_scenario):
    monkeypatch.setattr(release, "_vacated", lambda section, *_: section.holds_rear.was)
    assert prove(built(), earlier=first.memories).finding


def test_no_step_counts_once_a_lemma_that_it_rests_on_is_gone(first, no_search):
    fewer = {
        topic: each.model_copy(update={"bits": [*each.bits[:-20], *["gone"] * 20]})
        for topic, each in first.memories.items()
    }
    assert not prove(built(), earlier=fewer).is_proved


def test_a_proof_is_kept_for_its_file_and_a_damaged_one_is_ignored(first, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    memory.keep("my.toml", first.memories)
    assert prove(built(), earlier=memory.recall("my.toml")).steps_reused == steps_of(first)
    assert memory.recall("other.toml") == {}
    (file,) = tmp_path.rglob("*.json")
    file.write_bytes(file.read_bytes()[:-9])
    assert memory.recall("my.toml") == {}
