from itertools import combinations, product
from random import Random

import pytest

from stavedlo.workplace.relief.spacing import Spacing


@pytest.mark.parametrize("seed", range(30))
def test_it_finds_the_same_cost_as_trying_every_placement(seed):
    random, spacing = Random(seed), Spacing()
    pairs = random.sample(list(combinations(range(5), 2)), 7)
    rules = [(low, high, random.randint(0, 2), random.randint(0, 5)) for low, high in pairs]
    for rule in rules:
        spacing.apart(*rule)

    def cost(at):
        if any(at[high] - at[low] < distance for low, high, distance, _ in rules):
            return float("inf")
        return sum(pull * (at[high] - at[low]) for low, high, _, pull in rules)

    assert cost(spacing.solve()) == min(map(cost, product(range(7), repeat=5)))
