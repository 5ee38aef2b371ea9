"""The consent protocol, checked in two halves, and the proof that each check can fail."""

import inspect

import pytest

from stavedlo.interlocking.build import build
from stavedlo.interlocking.rules import lines
from stavedlo_board.link import session
from support import consent_check, long, session_check


def without(module, guard, replacement):
    """The module's names, had it been written without a guard."""
    source = inspect.getsource(module)
    assert source.count(guard) == 1
    names = {}
    exec(source.replace(guard, replacement), names)
    return names


@pytest.fixture
def end(tmp_path):
    (tmp_path / "end.toml").write_text(consent_check.STATION)
    return lambda: build(tmp_path / "end.toml").open_image()


def test_a_session_believes_only_fresh_telegrams_in_their_order():
    states, recovered = session_check.check(session.Session)
    print(f"{states} states of a session")
    assert recovered


@pytest.mark.parametrize(
    ("guard", "replacement", "broken"),
    [
        ("words[ECHOED_SESSION] == self._number and ", "", "fresh"),
        ("max(self._life_ms - elapsed_ms, 0)", "self._life_ms", "fresh"),
        ("AGE_MAX_MS - age_ms", "AGE_MAX_MS", "fresh"),
        ("ticks_between(self._their_sequence, words[SEQUENCE]) <= 0", "False", "in order"),
        ("age_ms < self._known_ms", "age_ms < AGE_MAX_MS", "forward|in order"),
        ("if self._life_ms:", "if False:", "forward"),
    ],
)
def test_a_session_without_a_guard_is_caught(guard, replacement, broken):
    with pytest.raises(AssertionError, match=broken):
        session_check.check(without(session, guard, replacement)["Session"])


def test_with_the_commands_for_a_departure_alone_both_ends_never_have_one(end):
    verdict = consent_check.check(end(), is_whole=False)
    assert not verdict.counterexample, "\n".join(verdict.counterexample)
    assert {a.face.train for a, _ in verdict.pairs} == set(consent_check.JOURNEY)


@pytest.mark.long
def test_both_ends_never_have_a_departure(end):
    verdict = consent_check.check(end())
    print(f"{verdict.states_of_one_end} states of one end, {len(verdict.pairs)} of the two")
    assert not verdict.counterexample, "\n".join(verdict.counterexample)
    for journeys in zip(*((a.face.train, b.face.train) for a, b in verdict.pairs), strict=True):
        assert set(journeys) == set(consent_check.JOURNEY)


@pytest.mark.parametrize(
    ("guard", "replacement"),
    [
        ("~unanswered, ", ""),
        ("alive, their_grant]", "alive]"),
        long("            seen_clear,\n", ""),
        long("station.ready & ", ""),
        long("~step.locked.was for", "TRUE for"),
        long("no_departure, our_clear, ", "no_departure, "),
    ],
)
def test_consent_without_a_guard_is_caught(end, monkeypatch, guard, replacement):
    monkeypatch.setattr(lines, "apply", without(lines, guard, replacement)["apply"])
    assert consent_check.check(end(), is_whole=False).counterexample
