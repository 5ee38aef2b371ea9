"""What differs on Windows, with Windows' answers acted out. `make lint` checks the rest with mypy."""

import io
import os
import sys
from types import SimpleNamespace

import pytest
import serial

from stavedlo.protocol import ports
from stavedlo.station.files import computer, terminal
from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.runtime import consoles


@pytest.fixture
def windows(monkeypatch):
    """Only these modules see it, as the standard library and pytest would go astray."""

    class Sys:
        platform = "win32"

        def __getattr__(self, name):
            return getattr(sys, name)

    for module in (ports, computer, terminal, consoles):
        monkeypatch.setattr(module, "sys", Sys())


def refusal(monkeypatch, error):
    def fail(port, *_, **__):
        raise serial.SerialException(f"could not open port {port!r}: {error}")

    monkeypatch.setattr(serial, "Serial", fail)
    with pytest.raises(BadInput) as refused:
        ports.open_port("COM3")
    return str(refused.value)


def test_a_port_in_use_is_not_blamed_on_permissions(windows, monkeypatch):
    said = refusal(monkeypatch, "PermissionError(13, 'Přístup byl odepřen.', None, 5)")
    assert "it is in use" in said and "Thonny" in said and "sudo" not in said


def test_a_missing_port_is_answered_with_those_that_there_are(windows, monkeypatch):
    monkeypatch.setattr(
        ports, "comports", lambda: [SimpleNamespace(device=name) for name in ("COM4", "COM1")]
    )
    said = refusal(monkeypatch, "FileNotFoundError(2, 'The system cannot find the file specified.', None, 2)")
    assert "serial ports are: COM1, COM4" in said


@pytest.mark.parametrize("typed", ["COM12", "com12", "COM12:", "Com 12", r"\\.\COM12"])
def test_a_com_port_may_be_written_in_any_usual_way(windows, typed):
    assert ports.find_port(typed) == "COM12"


def test_a_command_is_quoted_as_the_command_prompt_needs(windows):
    line = computer.command_line("stavedlo", "panel", r"C:\Moje\Dolní Lhota.toml", "a&b", "x.toml")
    assert line == r'stavedlo panel "C:\Moje\Dolní Lhota.toml" "a&b" x.toml'


def test_a_hint_names_the_pip_that_installed_stavedlo(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", "/opt/my python")
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "stavedlo"))
    assert computer.pip("install", "a[b]") == "'/opt/my python' -m pip install 'a[b]'"
    (tmp_path / "stavedlo").mkdir()
    (tmp_path / "stavedlo" / "pipx_metadata.json").touch()
    assert computer.pip("install", "a[b]") == "pipx runpip stavedlo install 'a[b]'"


def test_output_to_a_file_is_utf8_and_not_the_code_page(windows, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    terminal.prepare_output()
    sys.stdout.write("Žďár ×")
    assert sys.stdout.buffer.getvalue() == "Žďár ×".encode()


def test_a_running_station_talks_in_the_consoles_code_page(windows, monkeypatch):
    (typed, typing), (printed, printing) = os.pipe(), os.pipe()
    with open(typed) as stdin, open(printing, "w", encoding="utf-8") as stdout:
        monkeypatch.setattr(sys, "stdin", stdin)
        monkeypatch.setattr(sys, "stdout", stdout)
        monkeypatch.setattr(os, "device_encoding", lambda _: "cp852")
        os.write(typing, "STŮJ L\r\n".encode("cp852"))
        assert consoles._typed() == "STŮJ L\r\n".encode()
        consoles._print("Žďár".encode())
        assert os.read(printed, 100) == "Žďár".encode("cp852")
    os.close(typing)
    os.close(printed)
