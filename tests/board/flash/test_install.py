"""Real mpremote installs into real MicroPython."""

import os
import pty
import subprocess
import sys
from unittest import mock

import pytest

from stavedlo.board.flash import install as installing
from stavedlo.board.flash.bundle import PICO_ARCHITECTURE, STATION, mpy_version
from stavedlo.board.flash.install import SET_ASIDE, install
from stavedlo.board.flash.repl import BoardFailed, Repl, stopped_board
from stavedlo.station.files.problems import BadInput
from support import long, until
from support.command_line import stavedlo
from support.first_station import AT_STOP, DETECTORS, L_YELLOW, first, start_and_set_route
from support.unix_pico import UnixPico, as_installed

FLASH = ("flash", "first", "--pinmap", "first-pico", "--port")
USERS = {"notes.txt": b"mine", "lib/servo.py": b"x = 1\n", "stavedlo/my.toml": b"mine too"}
USERS_MAIN = {"main.py": b"print('my own program')\n"}


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))


def old_files():
    return as_installed(*first(name="Old"))


def put(pico):
    with stopped_board(pico.port) as repl:
        install(repl, *first(), lambda done, total: None)


def answer_instead(monkeypatch, function, answer):
    """The board is real, but for its answers to this."""
    value = Repl.value
    monkeypatch.setattr(
        Repl, "value", lambda r, code: answer if code.startswith(function) else value(r, code)
    )


@pytest.mark.parametrize("before", [dict, long(old_files)], ids=["bare", "running another station"])
def test_flash_installs_a_station_that_then_runs_and_leaves_other_files_alone(tmp_path, before):
    with UnixPico(tmp_path, before() | USERS, closed=DETECTORS) as pico:
        done = stavedlo(*FLASH, pico.port)
        assert done.returncode == 0 and "OK First runs" in done.stdout, done.stderr
        assert pico.files() == as_installed(*first()) | USERS
        with pico.terminal() as terminal:
            start_and_set_route(terminal)
            until(lambda: L_YELLOW in pico.high)
            pico.close_contacts(*DETECTORS[1:])
            terminal.expect("", "First L")
            terminal.ask("RC L")
            terminal.expect("", "First L RC 0:10")


def test_it_outlasts_a_watchdog_that_nothing_has_stopped(tmp_path):
    guard = b"import machine, time\nw = machine.WDT(200)\nwhile 1:\n print(); w.feed(); time.sleep_ms(99)"
    files = {"main.py": b'"""Stavedlo starts here."""\n' + guard}
    with UnixPico(tmp_path, files) as pico:
        until(lambda: pico.watchdog_ms == 200)
        put(pico)
        assert pico.files() == as_installed(*first()) and not pico.bites


@pytest.mark.parametrize("has_room", [True, False], ids=["beside the old", "in place of the old"])
def test_after_every_step_the_board_holds_one_whole_station_or_none(tmp_path, monkeypatch, has_room):
    def station_in(files):
        return {name: data for name, data in files.items() if name.startswith(f"{STATION}/")}

    wholes = {"old": station_in(old_files()), "none": {}, "new": station_in(as_installed(*first()))}
    seen, run = [], Repl.run

    def run_and_look(repl, code):
        printed = run(repl, code)
        seen.append(next(name for name, files in wholes.items() if files == station_in(pico.files())))
        return printed

    monkeypatch.setattr(Repl, "run", run_and_look)
    if not has_room:
        answer_instead(monkeypatch, "capacity", (246_000, 50_000, 125))
    with UnixPico(tmp_path, old_files()) as pico:
        put(pico)
    assert list(dict.fromkeys(seen)) == ["old", "none", "new"] and seen == sorted(seen, reverse=True)
    assert (seen.count("none") > 10) != has_room


@pytest.mark.parametrize(
    ("last_step", "answer"),
    [("append('stavedlo/new/image'", "@t OK"), ("move('stavedlo/station'", "@t HEALTH")],
    ids=["while copying", "while switching"],
)
def test_after_a_power_cut_the_board_is_sound_and_can_be_flashed_again(
    tmp_path, monkeypatch, last_step, answer
):
    run = Repl.run

    def run_and_cut(repl, code):
        printed = run(repl, code)
        if last_step in code:
            pico.restart()
        return printed

    with UnixPico(tmp_path, old_files()) as pico:
        with monkeypatch.context() as patch, pytest.raises(BoardFailed, match="stopped answering"):
            patch.setattr(Repl, "run", run_and_cut)
            put(pico)
        with pico.terminal() as terminal:
            terminal.expect("@t HEALTH\r", answer)  # The old station's answer, or the REPL's echo.
        assert pico.ever_high <= AT_STOP
        put(pico)
        assert pico.files() == as_installed(*first())


def test_a_file_that_reads_back_wrong_is_never_switched_to(tmp_path, monkeypatch):
    compress = installing.zlib.compress
    monkeypatch.setattr(installing.zlib, "compress", lambda data, *rest: compress(data[::-1], *rest))
    with UnixPico(tmp_path, old_files()) as pico:
        with pytest.raises(BoardFailed, match="reads back"):
            put(pico)
        assert old_files().items() <= pico.files().items()


@pytest.mark.parametrize(
    ("question", "answer", "message"),
    [
        (
            "(sys.platform",
            ("esp32", (1, 26, 1), 11014),
            "this is no Pico: it runs MicroPython 1.26.1 for esp32",
        ),
        ("(sys.platform", ("rp2", (1, 22, 2), 4614), "MicroPython 1.22.2 is too old. Install 1.23 or later"),
        ("(sys.platform", ("rp2", (2, 0, 0), 4103), r"pip install 'mpy-cross==2.0.\*'"),
        (
            "capacity",
            (246_000, 100_000, 125),
            r"flash: it needs about \d+ kB of 100 kB, which is \d+ kB too much",
        ),
        ("capacity", (60_000, 10**6, 125), r"memory: it needs about \d+ kB of 60 kB"),
        ("capacity", (246_000, 10**6, 5), r"cycle: it needs about \d+ ms of 50 ms"),
    ],
)
def test_an_unsuitable_board_is_refused_untouched_and_restarted(
    tmp_path, monkeypatch, question, answer, message
):
    answer_instead(monkeypatch, question, answer)
    with UnixPico(tmp_path, USERS) as pico:
        with pytest.raises(BadInput, match=message):
            put(pico)
        assert pico.files() == USERS
        until(lambda: pico.boots == 2)


def test_the_users_own_main_is_left_alone_unless_they_agree_to_keep_it_aside(tmp_path):
    with UnixPico(tmp_path, USERS_MAIN, closed=DETECTORS) as pico:
        done = stavedlo(*FLASH, pico.port, typed="y\n")
        assert done.returncode == 2 and "main.py of your own" in done.stderr
        assert pico.files() == USERS_MAIN

        keyboard, terminal = pty.openpty()
        os.write(keyboard, b"y\n")
        subprocess.run([sys.executable, "-m", "stavedlo", *FLASH, pico.port], stdin=terminal, check=True)
        os.close(keyboard)
        os.close(terminal)
        assert pico.files() == as_installed(*first()) | {SET_ASIDE: USERS_MAIN["main.py"]}


def test_a_station_that_falls_into_the_safe_state_at_once_is_reported_with_the_cause(tmp_path):
    with UnixPico(tmp_path) as pico:  # It has no chips on its buses.
        done = stavedlo("flash", "first", "--pinmap", pinmap_with_a_chip(tmp_path), "--port", pico.port)
    assert done.returncode == 1
    assert "First is installed, but does not run" in done.stderr and "chip A does not answer" in done.stderr


def pinmap_with_a_chip(folder):
    file = folder / "moje zapojení.toml"
    file.write_text(
        'board = "pico"\nsimulated = ["W1", "LK", "V1", "1K", "2K", "1"]\n'
        'i2c.0 = {sda = "GP4", scl = "GP5"}\n'
        'chips.A = {kind = "MCP23017", address = 0x20}\nsignals.L.red = "A.GPA0"\n'
    )
    return file


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("bilina", "--pinmap", "bilina-pi"), "this pinmap is for a pi, not for a Pico"),
        ((*FLASH[1:], "no-such-port"), "no-such-port: the port cannot be opened: No such file"),
    ],
)
def test_bad_input_is_refused_in_a_line(arguments, message):
    done = stavedlo("flash", *arguments)
    assert done.returncode == 2 and message in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("processor", [4, 7], ids=["Pico", "Pico 2"])
def test_both_picos_get_the_machine_code_that_runs_on_the_emulator(processor):
    major, minor = mpy_version()
    board = mock.Mock(value=lambda _: ("rp2", (1, 26, 1), processor << 10 | minor << 8 | major))
    assert installing._architecture(board) == PICO_ARCHITECTURE
