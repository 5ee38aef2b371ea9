import os
import select
import socket
import stat
import threading
import time
from contextlib import closing

import pytest

from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.runtime.consoles import open_console
from support import until


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # A socket's whole path must be short.
    return "console"


def connect(path):
    client = socket.socket(socket.AF_UNIX)
    client.settimeout(60)
    client.connect(path)
    return client


def typed(port):
    """What two looks find: the first may only accept a client."""
    return bytes(iter(port.read, -1)) + bytes(iter(port.read, -1))


def test_the_lines_of_two_clients_are_never_mixed_and_both_hear_the_reply(path):
    with closing(open_console(path)) as port, connect(path) as one, connect(path) as another:
        one.send(b"VC L")
        another.send(b"RC S\r")
        assert typed(port) == b"RC S\n"
        one.send(b" 1K\n")
        assert typed(port) == b"VC L 1K\n"
        assert port.write(b"OK\r\n") == 4
        assert one.recv(99) == another.recv(99) == b"OK\r\n"
        assert stat.S_IMODE(os.stat(path).st_mode) == 0o660
    assert not os.path.exists(path)


def test_half_a_command_from_a_client_that_left_is_never_carried_out(path):
    with closing(open_console(path)) as port:
        with connect(path) as client:
            client.send(b"NUZ 1K")
        with connect(path) as client:
            client.send(b"\n")
            assert typed(port) + typed(port) == b"\n"


def test_a_client_that_stops_reading_is_dropped_and_holds_nobody_up(path):
    with closing(open_console(path)) as port, connect(path) as deaf, connect(path) as listening:
        typed(port)
        for _ in range(5000):
            assert port.write(b"x" * 200) == 200
            assert len(listening.recv(999)) == 200
        assert 0 < sum(map(len, iter(lambda: deaf.recv(99999), b""))) < 5000 * 200


def test_a_stale_socket_is_replaced_but_no_live_one_and_no_file(path, tmp_path):
    with socket.socket(socket.AF_UNIX) as stale:
        stale.bind(path)
    with closing(open_console(path)), pytest.raises(BadInput, match="already in use"):
        open_console(path)
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(BadInput, match="cannot make the console's socket"):
        open_console("notes")
    assert (tmp_path / "notes").read_text() == "mine"


def test_half_a_command_from_a_serial_port_that_broke_is_never_carried_out():
    terminal, device = os.openpty()
    others = set(threading.enumerate())
    port, heard = open_console(os.ttyname(device)), bytearray()
    own = set(threading.enumerate()) - others
    os.write(terminal, b"S+ 1")  # Of S+ 12.
    until(lambda: heard == b"S+ 1", lambda: heard.extend(typed(port)))
    os.close(terminal), os.close(device)
    until(lambda: not all(thread.is_alive() for thread in own))
    assert typed(port) == b""


def test_a_serial_port_carries_both_ways_and_never_waits_for_a_reader():
    terminal, device = os.openpty()
    port = open_console(os.ttyname(device))
    os.write(terminal, b"HELP\r")
    heard, deadline = b"", time.monotonic() + 60
    while heard != b"HELP\r" and time.monotonic() < deadline:
        heard += typed(port)
        time.sleep(0.01)
    assert heard == b"HELP\r" and port.echo
    port.write(b"OK\r\n")
    assert select.select([terminal], [], [], 60)[0] and os.read(terminal, 99) == b"OK\r\n"
    assert 0 in [port.write(b"x" * 4000) for _ in range(200)]
    os.close(terminal), os.close(device)
