"""The search and its check, on circuits small enough to be explored whole."""

from itertools import product
from random import Random

import pytest

from stavedlo.proof.induction import holds_for_ever
from stavedlo.proof.lemmas.samples import Samples
from stavedlo.proof.lemmas.search import Search
from stavedlo.proof.system import System
from stavedlo.proof.terms import Free, Past, every, some


def random_system(seed):
    random, states = Random(seed), [Past() for _ in range(6)]
    terms = [Free(), Free(), *states]
    for _ in range(14):
        operands = [~term if random.random() < 0.4 else term for term in random.sample(terms, 2)]
        terms.append(random.choice([every, some])(operands))
    for state in states:
        state.follow(random.choice(terms))
    bad = every(~state if random.random() < 0.3 else state for state in random.sample(states, 4))
    system = System([bad])
    return system, system.literal(bad)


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


def search(system, bad, questions_max=100_000):
    """With no sample but the state at start-up."""
    start = [0] * len(system.states)
    usual = system.evaluate([0] * len(system.free), start)
    return Search(system, Samples(system, [start], 8, {}), usual).run([bad], questions_max, lambda done: None)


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


def test_a_search_that_runs_out_gives_no_answer(relay_race):
    system, (*_, last) = relay_race
    outcome = search(system, last, questions_max=1)
    assert (outcome.lemmas, outcome.broken) == (None, None)
