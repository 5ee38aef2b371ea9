"""The search and its check, on circuits small enough to be explored whole."""

from itertools import product
from random import Random

import pytest

from stavedlo.proof.lemmas.samples import Samples
from stavedlo.proof.lemmas.search import Search
from stavedlo.proof.system import System
from stavedlo.proof.terms import Conjunction, Free, Inverse, Past
from support.circuits import induction_of, random_system, random_terms


def value_of(term, values):
    if isinstance(term, Inverse):
        return not value_of(~term, values)
    return (
        all(value_of(part, values) for part in term.operands)
        if isinstance(term, Conjunction)
        else values[term]
    )


def test_leaving_out_what_is_constant_changes_no_value():
    left_out = 0
    for seed in range(200):
        (terms, _), random = random_terms(seed), Random(seed)
        (pinned, free, *states), value = terms[:8], random.random() < 0.5
        system = System(terms[1:], {pinned: value})
        left_out += len(system.states) < len({state.source for state in states})
        plain, state = dict.fromkeys(states, False) | {pinned: value}, [0] * len(system.states)
        for _ in range(12):
            plain[free] = random.random() < 0.5
            values = system.evaluate([plain[bit] for bit in system.free], state)
            assert [values[system.literal(term)] for term in terms[1:]] == [
                value_of(term, plain) for term in terms[1:]
            ]
            plain |= {each: value_of(each.source, plain) for each in states}
            state = [values[literal] for literal in system.next]
    assert left_out > 50


def can_happen(system, bad):
    states = [(0,) * len(system.states)]
    for state in states:
        for free in product((0, 1), repeat=len(system.free)):
            values = system.evaluate(free, state)
            if values[bad]:
                return True
            if (following := tuple(values[literal] for literal in system.next)) not in states:
                states.append(following)
    return False


def holds_for_ever(system, lemmas, bad):
    return not induction_of(system, bad).doubts(lemmas, lambda done: None)


def search(system, bad, questions_max=100_000):
    """With no sample but the state at start-up."""
    start = [0] * len(system.states)
    usual = system.evaluate([0] * len(system.free), start)
    searching = Search(system, Samples(system, [start], 8, {}), usual, [], [bad])
    return searching.run([bad], questions_max, lambda done: None)


def test_the_search_agrees_with_an_exploration_of_every_state():
    answers = []
    for seed in range(300):
        system, bad = random_system(seed)
        outcome = search(system, bad)
        answers.append(can_happen(system, bad))
        assert (outcome.broken == bad) == answers[-1], seed
        assert answers[-1] or holds_for_ever(system, outcome.lemmas, [bad]), seed
    assert 50 < sum(answers) < 250


@pytest.fixture
def relay_race():
    """A bit that is never set, handed down a line of three."""
    first, free = Past(), Free()
    first.follow((first | free) & ~free)
    last = first.was.was
    system = System([last])
    return system, [system.literal(term) for term in (first, first.was, last)]


def test_only_lemmas_that_start_true_and_stay_true_pass_the_check(relay_race):
    system, (first, second, last) = relay_race
    assert holds_for_ever(system, [(first,), (second,), (last,)], [last])
    assert not holds_for_ever(system, [(first,), (last,)], [last])
    assert not holds_for_ever(system, [(first,), (second,)], [last])
    assert not holds_for_ever(system, [(first,), (first ^ 1,)], [last])


def test_a_step_is_in_doubt_again_once_a_lemma_that_it_rests_on_is_gone(relay_race):
    system, (first, second, last) = relay_race
    induction = induction_of(system, [last])
    assert induction.doubts([(first,), (second,), (last,)], lambda done: None) == []
    assert induction.doubts([(second,), (last,)], lambda done: None) == [(second,)]


def test_steps_that_are_shared_among_cores_keep_their_own_answers(relay_race, monkeypatch):
    system, (first, second, last) = relay_race
    monkeypatch.setattr("stavedlo.proof.induction._STEPS_WORTH_A_CORE", 1)
    monkeypatch.setattr("os.cpu_count", lambda: 3)
    assert induction_of(system, [second, last]).doubts([(first,), (last,)], lambda done: None) == [
        (last,),
        second,
    ]


def test_a_search_that_runs_out_gives_no_answer(relay_race):
    system, (*_, last) = relay_race
    outcome = search(system, last, questions_max=1)
    assert (outcome.lemmas, outcome.broken) == (None, None)
