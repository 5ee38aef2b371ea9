"""A proof region by region shows nothing that is not so of the whole station."""

from itertools import product
from random import Random

import pytest
from pysat.solvers import Glucose4

from stavedlo.proof import regions, rivals, windows
from stavedlo.proof.lemmas.hints import Hints
from stavedlo.proof.parts import Part
from stavedlo.proof.problem import Problem
from stavedlo.proof.prover import prove
from stavedlo.proof.regions import Regions
from stavedlo.proof.system import System
from support.circuits import random_terms
from support.stations import plan, station_from

A_LONG_WAY = (
    "@W W1 L> M0 " + " ".join(f"<So{n} M{n} L{n}>" for n in range(1, 13)) + " 1",
    "1+ <S1 1K |",
    "1- 2K |",
)


class EachSectionAlone:
    all = (1, 2, 4, 8)

    def number_of(self, sections):
        return sections.bit_length()

    def around(self, sections):
        return sections


def test_what_is_impossible_in_a_window_is_impossible(monkeypatch):
    monkeypatch.setattr(windows, "_HUB_SECTIONS", 2)
    monkeypatch.setattr(rivals, "_MANY_CODES", 1)
    answers = []
    for seed in range(150):
        (terms, _), random = random_terms(seed), Random(seed)
        system = System(terms)
        homes = {variable: 1 << random.randrange(4) for variable in range(3, system.first_gate)}
        states = range(2 * system.first_state, 2 * system.first_gate)
        lemmas = [tuple(random.choices(states, k=2)) for _ in range(2) if states]
        cycles = (
            system.evaluate(values[:2], values[2:])
            for values in product((0, 1), repeat=system.first_gate - 1)
        )
        cycles = [
            values for values in cycles if not any(all(values[each] for each in cube) for cube in lemmas)
        ]
        goals = [*product(states, repeat=2), *range(2 * system.size)]
        for window in windows.Windows(system, EachSectionAlone(), homes, [2, 4]).by_region(goals, lemmas):
            with Glucose4(bootstrap_with=window.clauses) as solver:
                for goal, step in zip(window.goals, window.steps, strict=True):
                    happens = any(all(values[each] for each in system.breaking(goal)) for values in cycles)
                    answers.append((happens, solver.solve(step)))
    assert set(answers) == {(True, True), (False, False), (False, True)}


@pytest.fixture
def small_regions(monkeypatch):
    monkeypatch.setattr("stavedlo.proof.prover._WORTH_A_PROCESS_BYTES", 10**9)
    monkeypatch.setattr(regions, "_SECTIONS_MAX", 4)
    monkeypatch.setattr(windows, "_HUB_SECTIONS", 6)
    monkeypatch.setattr(rivals, "_MANY_CODES", 4)


def built(more=""):
    return station_from(plan(*A_LONG_WAY, points="1", more=more))


@pytest.mark.long
def test_most_steps_need_only_the_lemmas_nearby_and_so_outlast_an_edit_far_away(small_regions):
    first = prove(built())
    for memory in first.memories.values():
        nearby = [share for share in memory.shares if len(share.lemmas) < len(memory.lemmas)]
        assert sum(len(share.steps) for share in nearby) > len(memory.steps) / 2
    again = prove(built("signals = { L12 = { lamp_proving = true } }"), earlier=first.memories)
    steps = sum(len(memory.steps) for memory in again.memories.values())
    assert again.is_proved and steps / 3 < again.steps_reused < steps


def test_a_wrong_lemma_is_doubted_region_by_region_too(small_regions):
    station = built()
    part = Part("rules", station.layout, station.image)
    problem = Problem(
        "rules", part.scene, part.claims, Hints(part.scene.observer), Regions(part.scene), is_loose=True
    )
    never_locked = [(problem.system.literal(part.model.states[f"{name}.locked"]),) for name in ("M2", "V1")]
    assert {*never_locked} <= {*problem.induction.doubts(never_locked, lambda done: None)}
