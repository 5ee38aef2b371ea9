"""Each shipped scenario runs on MicroPython and CPython at once, which must agree in every cycle."""

from contextlib import closing

import pytest

from stavedlo.sim.scenario.runner import Runner
from stavedlo.station.files.shipped import ROOT
from support.micropython import find_micropython
from support.micropython_processor import MicroPythonBoards


@pytest.fixture(scope="module")
def runner(tmp_path_factory):
    """On a machine without MicroPython, CPython runs them alone."""
    if find_micropython():
        with closing(MicroPythonBoards(tmp_path_factory.mktemp("board"))) as boards:
            yield Runner(new_board=boards.new)
    else:
        yield Runner()


@pytest.mark.parametrize("file", sorted(ROOT.glob("stations/**/*.scenario")), ids=lambda file: file.stem)
def test_a_shipped_scenario_passes(runner, file):
    result = runner.run(file)
    assert result.passed
    assert list(map(str, result.failures)) == []
