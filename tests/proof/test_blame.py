from dataclasses import replace

import pytest

from stavedlo.proof.blame import blamed_corrections
from stavedlo.proof.counterexample import Finding
from stavedlo.proof.prover import prove
from support.stations import plan, station_from

FORK = plan("@W W1 L> 1", "1+ 1K |", "1- 2K |", points="1") + "[routes]\n"
CROSSOVER = plan("@W W1 L> 1", "1+ 1K |", "1- 2-", "| 3K 2+", "2 4K |", points="1 2") + "[routes]\n"


def fails(station):
    return prove(station).finding is not None


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (FORK + '"VC L 1K".speed = 60\n"VC L 2K".speed = 80', "allows 80 km/h for VC L 2K over 1-"),
        (CROSSOVER + '"VC L 1K".needs = ["2-"]', "holds 2-, but VC L 1K over 1+ needs 2+ to guard its flank"),
    ],
    ids=["speed", "needs"],
)
def test_an_unsafe_correction_fails_the_proof_and_its_line_is_blamed(text, said):
    station = station_from(text)
    (problem,) = blamed_corrections(station, prove(station).finding, fails)
    assert problem.line == text.count("\n") + 1 and said in problem.cause


def test_a_safe_correction_is_not_blamed_for_a_wrong_image():
    station = station_from(FORK + '"VC L 1K".speed = 60')
    wrong = replace(station, image=station_from(FORK).image)
    assert blamed_corrections(wrong, prove(wrong).finding, fails) == []


def test_no_correction_is_blamed_if_the_proof_fails_without_it_too():
    station = station_from(FORK + '"VC L 2K".speed = 80')
    assert blamed_corrections(station, Finding("anything"), lambda without: True) == []
