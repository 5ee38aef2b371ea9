"""An image goes onto real signals unproved only after UNKNOWN, and then says so."""

from unittest import mock

import pytest
from click.testing import CliRunner

from stavedlo.cli import stavedlo
from stavedlo.proof import report
from stavedlo.proof.counterexample import Finding
from stavedlo.proof.prover import Verdict
from stavedlo.proof.record import remember
from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.runtime import real_time
from stavedlo_board.loop import Loop
from support.first_station import DETECTORS
from support.unix_pico import UnixPico
from support.workbench import pinmap_from, station_named

UNKNOWN, FAILED, PROVED = Verdict(), Verdict(finding=Finding("two trains meet")), Verdict(is_proved=True)


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


def flash(pico, verdict, *options):
    with mock.patch.object(report, "prove", return_value=verdict):
        arguments = ["flash", "first", "--pinmap", "first-pico", "--port", pico.port, *options]
        return CliRunner().invoke(stavedlo, arguments, catch_exceptions=False)


def health(pico):
    with pico.terminal() as terminal:
        return terminal.ask("HEALTH")


def test_the_mark_comes_after_unknown_and_goes_with_the_next_proved_image(tmp_path):
    with UnixPico(tmp_path, closed=DETECTORS) as pico:
        done = flash(pico, UNKNOWN, "--without-proof")
        assert done.exit_code == 0 and "OK First runs, unproved" in done.stdout
        assert "unproved" in health(pico)
        assert "OK First runs." in flash(pico, PROVED, "--without-proof").stdout
        assert "unproved" not in health(pico)


@pytest.mark.parametrize(("verdict", "options"), [(UNKNOWN, []), (FAILED, ["--without-proof"])])
def test_otherwise_nothing_is_installed(tmp_path, verdict, options):
    with UnixPico(tmp_path) as pico:
        done = flash(pico, verdict, *options)
        assert done.exit_code == 1 and pico.files() == {}
        assert ("--without-proof" in done.stdout) == (verdict is UNKNOWN)


def test_on_a_computer_an_earlier_answer_decides(monkeypatch):
    def first_words(station):
        port = mock.Mock(echo=False, colour=False, write=mock.Mock(side_effect=len))
        pinmap = 'board = "computer"\nsimulated = ["W1", "LK", "V1", "1K", "2K", "1"]'
        real_time.run(pinmap_from(pinmap, station), port)
        return port.write.call_args[0][0].decode()

    monkeypatch.setattr(Loop, "run", lambda loop: loop.console.outbox.send())
    station = station_named("first")
    assert "NOTE this image is unproved" in first_words(station)
    remember(station, "failed")
    with pytest.raises(BadInput, match="its proof has FAILED"):
        first_words(station)
    remember(station, "proved")
    assert "unproved" not in first_words(station)
