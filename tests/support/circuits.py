"""Random circuits, small enough to be explored whole."""

from random import Random

from stavedlo.proof.induction import Induction
from stavedlo.proof.regions import EVERYWHERE
from stavedlo.proof.system import System
from stavedlo.proof.terms import Free, Past, every, some
from stavedlo.proof.windows import Windows


def random_terms(seed):
    random, states = Random(seed), [Past() for _ in range(6)]
    terms = [Free(), Free(), *states]
    for _ in range(14):
        operands = [~term if random.random() < 0.4 else term for term in random.sample(terms, 2)]
        terms.append(random.choice([every, some])(operands))
    for state in states:
        state.follow(random.choice(terms))
    bad = every(~state if random.random() < 0.3 else state for state in random.sample(states, 4))
    return terms, bad


def random_system(seed):
    _, bad = random_terms(seed)
    system = System([bad])
    return system, system.literal(bad)


class OneRegion:
    all = (EVERYWHERE,)


def induction_of(system, bad):
    return Induction(system, bad, Windows(system, OneRegion(), {}, []))
