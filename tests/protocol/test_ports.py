import os
import pty
import socket
from contextlib import closing
from types import SimpleNamespace

import pytest

from stavedlo.protocol import ports
from stavedlo.station.files.problems import BadInput


def plug_in(monkeypatch, **ids):
    found = [SimpleNamespace(device=device, vid=vid, pid=pid) for device, (vid, pid) in ids.items()]
    monkeypatch.setattr(ports, "comports", lambda: found)


def test_only_a_lone_pico_is_chosen_without_asking(monkeypatch):
    plug_in(monkeypatch, COM1=(None, None), COM2=(0x2E8A, 0x000C))
    with pytest.raises(BadInput, match="no Pico"):
        ports.find_port(None)
    plug_in(monkeypatch, COM1=(0x0403, 0x6001), COM3=(0x2E8A, 5))
    assert ports.find_port(None) == "COM3"
    plug_in(monkeypatch, COM3=(0x2E8A, 5), COM4=(0x2E8A, 5))
    with pytest.raises(BadInput, match="several Picos: COM3, COM4"):
        ports.find_port(None)
    assert ports.find_port("COM4") == "COM4"


@pytest.mark.parametrize("is_local", [False, True], ids=["TCP", "local"])
def test_a_socket_carries_bytes_and_reports_its_end(tmp_path, monkeypatch, is_local):
    monkeypatch.chdir(tmp_path)
    address, family = ("board", socket.AF_UNIX) if is_local else (("127.0.0.1", 0), socket.AF_INET)
    with socket.create_server(address, family=family) as server:
        name = address if is_local else f"socket://127.0.0.1:{server.getsockname()[1]}"
        with closing(ports.open_port(name)) as connection:
            with server.accept()[0] as board:
                assert connection.read(0) == b""
                connection.write(b"?")
                board.sendall(board.recv(1) + b"!")
                assert connection.read(60) == b"?!"
            with pytest.raises(OSError):
                connection.read(60)


def test_a_serial_port_that_another_program_holds_is_refused_with_the_fix():
    board, device = pty.openpty()
    with (
        closing(ports.open_port(os.ttyname(device))),
        pytest.raises(BadInput, match="Close the other program"),
    ):
        ports.open_port(os.ttyname(device))
    os.close(board)
    os.close(device)


@pytest.mark.parametrize("name", ["socket://127.0.0.1:x", "socket://", "nul\0"])
def test_a_senseless_name_is_refused(name):
    with pytest.raises(BadInput, match="cannot be opened"):
        ports.open_port(name)
