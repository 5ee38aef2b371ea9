"""`stavedlo run --pinmap` as a process, in real time."""

import fcntl
import os
import shlex
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from unittest import mock

import pytest

import support
from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.runtime import real_time
from support.command_line import stavedlo
from support.workbench import pinmap_from, station_named

SIMULATED = 'simulated = ["W1", "LK", "V1", "1K", "2K", "1"]\n'
ON_A_PI = SIMULATED + 'board = "pi"\nsignals.L = { red = "GPIO13", yellow = "GPIO14", yellow2 = "GPIO15" }\n'
STOP, CAUTION = "100", "010"


def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Running:
    def __init__(self, folder, pinmap):
        self.folder, self.heard = folder, ""
        (folder / "map.toml").write_text(pinmap)
        self.environment = {"XDG_STATE_HOME": str(folder), "FAKE_PINS": str(folder), "PYTHONUTF8": "1"}
        if "GPIO" in pinmap:
            paths = [str(Path(support.__file__).parent / "fake_pi"), os.environ.get("PYTHONPATH", "")]
            self.environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        self.process = subprocess.Popen(
            [sys.executable, "-m", "stavedlo", "run", "first", "--pinmap", "map.toml"],
            cwd=folder,
            env=os.environ | self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _listen(self):
        for line in self.process.stdout:
            self.heard += line

    def ask(self, command):
        before = len(self.heard)
        print("@test", command, file=self.process.stdin, flush=True)
        until(lambda: "@test .\n" in self.heard[before:] or self.process.poll() is not None)
        assert "cycle overrun" not in self.heard, "the machine is too busy to run in real time"
        return self.heard[before:]

    def set_route(self):
        self.ask("START"), self.ask("ASDF")
        until(lambda: "@test OK" in self.ask("VC L 1K"))

    def lamps(self):
        return "".join((self.folder / str(pin)).read_text() for pin in (13, 14, 15))

    def end(self, number):
        """Returns once the guardian, which shares its standard error, has gone too."""
        self.process.send_signal(number)
        self._listener.join(90)
        self.process.stdin.close(), self.process.stdout.close()
        return self.process.wait()


@pytest.fixture
def start(tmp_path):
    started = []
    yield lambda pinmap=ON_A_PI: started.append(Running(tmp_path, pinmap)) or started[-1]
    for running in started:
        if running.process.poll() is None:
            running.end(signal.SIGKILL)


def cleared(start):
    running = start()
    running.set_route()
    until(lambda: running.lamps() == CAUTION)
    return running


def test_sigterm_puts_the_signals_to_stop_and_is_no_fault_and_a_second_station_is_kept_out(start, tmp_path):
    running = cleared(start)
    second = stavedlo("run", "first", "--pinmap", "map.toml", cwd=tmp_path, **running.environment)
    assert second.returncode == 2 and "another station is using the pins" in second.stderr
    assert running.lamps() == CAUTION
    assert running.end(signal.SIGTERM) == 0
    assert running.lamps() == STOP and "stopped by SIGTERM" in running.heard
    assert not list(tmp_path.glob("stavedlo/fault*"))


def test_a_station_of_another_user_keeps_this_one_from_the_pins(tmp_path, monkeypatch):
    station, device = station_named("first"), tmp_path / "gpiomem"
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    monkeypatch.setattr(real_time, "PIN_DEVICES", [device])
    with device.open("w") as theirs, pytest.raises(BadInput, match="another station is using the pins"):
        fcntl.flock(theirs, fcntl.LOCK_EX)
        real_time.run(pinmap_from(ON_A_PI, station), mock.Mock())


@pytest.mark.parametrize(
    ("number", "cause"), [(signal.SIGKILL, "killed, or crashed"), (signal.SIGSTOP, "hung")]
)
def test_a_killed_or_hung_program_still_ends_at_stop_and_the_next_start_says_why(start, number, cause):
    running = cleared(start)
    assert running.end(number) == -signal.SIGKILL
    assert running.lamps() == STOP
    assert cause in start().ask("HEALTH").partition("before this start:")[2]


def test_a_fault_is_kept_and_gives_status_1(start, tmp_path):
    running = cleared(start)
    (tmp_path / "15").write_text("1")
    until(lambda: "FAULT" in running.heard)
    assert running.end(signal.SIGINT) == 1
    assert "GPIO15 is driven low but reads high" in next(tmp_path.glob("stavedlo/fault*")).read_text()


def test_a_pinmap_without_pins_needs_no_gpio_library_and_outlives_its_input(start):
    running = start(SIMULATED + 'board = "computer"')
    running.set_route()
    running.process.stdin.write("OCCUPY W1")
    running.process.stdin.close()
    until(lambda: "First L RC 0:15" in running.heard)
    assert running.end(signal.SIGHUP) == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--pinmap", "first-pico"], "stavedlo flash"),
        (["--console", "x"], "need --pinmap"),
        (["--pinmap", "first-pico", "--speed", "2"], "leave out --speed"),
    ],
)
def test_options_that_do_not_go_together(arguments, words):
    done = stavedlo("run", "first", *arguments)
    assert done.returncode == 2 and words in done.stderr


def test_the_systemd_unit_names_its_files_in_full_whatever_they_are_called(tmp_path):
    (tmp_path / "mé 100% $mapy.toml").write_text(ON_A_PI)
    unit = stavedlo("run", "first", "--pinmap", "mé 100% $mapy.toml", "--systemd", cwd=tmp_path).stdout
    command = shlex.split(unit.partition("ExecStart=")[2].partition("\n")[0])
    assert command[:4] == [sys.executable, "-m", "stavedlo", "run"] and Path(command[4]).is_file()
    assert command[5:] == [
        "--pinmap",
        f"{tmp_path}/mé 100%% $$mapy.toml",
        "--console",
        "/run/stavedlo/console",
    ]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_an_scom_signal_gets_whole_frames_of_stop_however_the_program_ends(start, tmp_path, number):
    stop, caution = "01000000001", "01010000001"
    running = start(SIMULATED + 'board = "pi"\nsignals.L.scom = "GPIO13"')
    running.set_route()
    until(lambda: caution in (tmp_path / "13.log").read_text())
    running.end(number)
    assert (tmp_path / "13.log").read_text().endswith(2 * stop)
