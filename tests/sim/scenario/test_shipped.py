"""Each shipped scenario runs on CPython, and on MicroPython beside it, which must agree in every cycle."""

from contextlib import closing

import pytest

from stavedlo.sim.scenario.runner import Runner
from stavedlo.station.files.shipped import ROOT
from support import long
from support.micropython_processor import MicroPythonBoards

SCENARIOS = sorted(ROOT.glob("stations/**/*.scenario"))
# Between them they use the aids, the top bar, risky commands and a neighbour.
IN_SHORT = ("annex-b-through-route", "emergency", "line-consent", "numbers", "operating", "stack")
# Each compiles a dozen stations or more.
SLOW = ("aspects", "letter-areas", "letter-relay", "points", "power", "routes")


@pytest.fixture(scope="module")
def on_micropython(tmp_path_factory):
    with closing(MicroPythonBoards(tmp_path_factory.mktemp("board"))) as boards:
        yield Runner(new_board=boards.new)


def assert_passed(result):
    assert result.passed
    assert list(map(str, result.failures)) == []


@pytest.mark.parametrize(
    "file", [long(file) if file.stem in SLOW else file for file in SCENARIOS], ids=lambda file: file.stem
)
def test_a_shipped_scenario_passes(file):
    assert_passed(Runner().run(file))


@pytest.mark.parametrize(
    "file", [file if file.stem in IN_SHORT else long(file) for file in SCENARIOS], ids=lambda file: file.stem
)
def test_micropython_agrees_in_every_cycle_of_a_shipped_scenario(on_micropython, file):
    assert_passed(on_micropython.run(file))
