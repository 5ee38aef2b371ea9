import shutil
import subprocess
from dataclasses import replace

import pytest
from click.testing import CliRunner

from stavedlo.cli import stavedlo
from stavedlo.interlocking.build import build
from stavedlo.interlocking.rules import release
from stavedlo.proof import parts, report
from stavedlo.proof.lemmas.search import Outcome
from stavedlo.proof.prover import problem_as_aiger
from stavedlo.proof.record import remembered
from support import require
from support.stations import plan


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "má stanice.toml").write_text(plan("@W W1 L> 1", "1+ 1K |", "1- 2K |", points="1"))
    return tmp_path / "má stanice.toml"


def run(*arguments):
    return CliRunner().invoke(stavedlo, list(map(str, arguments)), catch_exceptions=False)


def verdict_of_abc(file):
    abc = require(shutil.which("berkeley-abc"), "berkeley-abc")
    command = [abc, "-c", f"read_aiger {file}; pdr"]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, check=True).stdout


def test_a_proof_states_its_assumptions_and_abc_confirms_it(file):
    result = run("prove", file, "--aiger", "problem.aig")
    assert result.exit_code == 0
    assert result.stdout.startswith("PROVED X") and "Assumed:" in result.stdout
    assert "Proving..." in result.stderr
    assert "Property proved" in verdict_of_abc("problem.aig")


def test_abc_refutes_a_broken_image(file):
    hasty = build(file, {"timing": {"train_cancel": 100}})
    (file.parent / "problem.aig").write_bytes(problem_as_aiger(replace(build(file), image=hasty.image)))
    assert "was asserted in frame" in verdict_of_abc("problem.aig")


def test_a_flaw_in_the_rules_is_written_as_a_scenario_that_fails_only_with_it(file, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(release, "_vacated", lambda section, *_: section.holds_rear.was)
        result = run("prove", file)
        assert result.exit_code == 1
        assert result.stdout.startswith("FAILED X") and remembered(build(file)) == "failed"
        assert run("test", "má stanice-counterexample.scenario").exit_code == 1
    assert run("test", "má stanice-counterexample.scenario").exit_code == 0
    assert remembered(build(file)) is None


def test_unknown_is_not_proved(file, monkeypatch):
    monkeypatch.setattr(parts, "_ATTEMPTS", (parts.Attempt(True, 64, 20, 0),))
    monkeypatch.setattr(parts.Hints, "cubes", lambda *_: ())
    monkeypatch.setattr(parts.Search, "run", lambda *_: Outcome())
    result = run("prove", file)
    assert (result.exit_code, result.stdout.split()[0]) == (1, "UNKNOWN")


def test_a_proof_ends_at_its_time_limit(file):
    result = run("prove", file, "--time-limit", "0.001")
    assert (result.exit_code, result.stdout.split()[0]) == (1, "UNKNOWN")
    assert "--time-limit" in result.stdout and remembered(build(file)) is None


def test_the_answer_speaks_of_trains_and_names_what_it_cannot_cover(file):
    file.write_text(file.read_text() + '\n[sections]\n2K = { detection = "none" }\n')
    said = run("prove", file).stdout
    assert "no collision or derailment can happen" in said
    assert "stand on 2K, where there is no detector" in said and "a second train on line W," in said


def test_a_proof_is_remembered_only_for_the_same_image_and_station(file, capsys):
    station = build(file)
    for said in ("PROVED", "unchanged"):
        report.require_proof(station)
        assert said in capsys.readouterr().out
    other = build(file, {"speed": 40})
    with pytest.raises(SystemExit):
        report.require_proof(replace(station, image=other.image))
    report.require_proof(other)
    with pytest.raises(SystemExit):
        report.require_proof(replace(station, image=other.image))


def test_an_aiger_file_that_cannot_be_written_is_bad_input(file):
    result = run("prove", file, "--aiger", "no/such/folder.aig")
    assert (result.exit_code, "cannot be written" in result.stderr) == (2, True)


def test_the_first_example_gets_no_note_about_the_lamps_that_it_does_without(file):
    result = run("prove", "first")
    assert result.stdout.startswith("PROVED First") and "lamp" not in result.stdout


def test_after_an_edit_it_says_how_much_of_the_proof_was_unchanged(file):
    assert "unchanged" not in run("prove", file).stdout
    file.write_text("speed = 80\n" + file.read_text())
    assert "were unchanged since the last time" in run("prove", file).stdout
