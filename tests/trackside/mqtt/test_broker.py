import shutil
import socket
import subprocess
import sys

import pytest

from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.mqtt.broker import AUTHORITY, PASSWORD, USER, Broker
from stavedlo.trackside.mqtt.connection import Connection
from support import require
from support.command_line import stavedlo
from support.mqtt import PATIENCE_S, until

SECRET = "tajné heslo"


@pytest.mark.parametrize(
    ("text", "host", "port", "is_tls"),
    [
        ("127.0.0.1:1884", "127.0.0.1", 1884, False),
        ("localhost", "localhost", 1883, False),
        ("[::1]:5", "::1", 5, False),
        ("MQTTS://localhost", "localhost", 8883, True),
    ],
)
def test_addresses(text, host, port, is_tls):
    broker = Broker.parse(text)
    assert (broker.host, broker.port, bool(broker.tls)) == (host, port, is_tls)


@pytest.mark.parametrize(
    "text", ["", ":1883", "a:0", "a:65536", "a..b", "http://a", "u:secret@a:1", "a:secret"]
)
def test_a_bad_address_is_refused_without_being_repeated(text):
    with pytest.raises(BadInput, match="--mqtt") as refusal:
        Broker.parse(text)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        (PASSWORD, "a", "without a user"),
        (AUTHORITY, "a", "would not use TLS"),
        (AUTHORITY, "mqtts://a", "PEM"),
    ],
)
def test_a_login_that_cannot_work_is_refused(monkeypatch, name, text, cause):
    monkeypatch.setenv(name, "no such thing")
    with pytest.raises(BadInput, match=cause):
        Broker.parse(text)


@pytest.fixture
def guarded(start_broker, tmp_path, monkeypatch):
    """A broker that wants TLS and a password, and the environment that satisfies it."""
    key, certificate, passwords = (tmp_path / name for name in ("key", "certificate", "passwords"))
    request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    openssl, passwd = (require(shutil.which(name), name) for name in ("openssl", "mosquitto_passwd"))
    subprocess.run([openssl, *request.split(), *names], check=True, capture_output=True)
    subprocess.run([passwd, "-b", "-c", passwords, "club", SECRET], check=True)
    for name, value in ((USER, "club"), (PASSWORD, SECRET), (AUTHORITY, str(certificate))):
        monkeypatch.setenv(name, value)
    return start_broker(f"certfile {certificate}\nkeyfile {key}\npassword_file {passwords}")


def hears_itself(address):
    heard, connection = [], Connection(Broker.parse(address), ("test/will", "gone"))
    connection.subscribe("test/word", heard.append)
    with connection.opened(print):
        until(lambda: connection.publish("test/word", "ahoj"), connection.poll)
        until(lambda: heard, connection.poll)
    return heard[0].text == "ahoj"


def test_a_password_works_over_tls(guarded):
    assert hears_itself(f"mqtts://{guarded.address}")
    assert SECRET not in repr(Broker.parse(f"mqtts://{guarded.address}"))


def test_a_certificate_must_be_signed_and_name_the_broker(guarded, monkeypatch):
    with pytest.raises(BadInput, match=r"cannot be trusted.*mismatch"):
        hears_itself(f"mqtts://localhost:{guarded.port}")
    monkeypatch.delenv(AUTHORITY)
    with pytest.raises(BadInput, match=r"cannot be trusted.*self.signed"):
        hears_itself(f"mqtts://{guarded.address}")


@pytest.mark.parametrize("more", [[], ["--mqtt-commands"]])
def test_a_wrong_password_is_bad_input_and_is_not_shown(guarded, more):
    done = stavedlo("run", "first", "--mqtt", f"mqtts://{guarded.address}", *more, **{PASSWORD: "guess"})
    assert done.returncode == 2 and PASSWORD in done.stderr
    assert "guess" not in done.stdout + done.stderr


def test_a_connection_that_comes_back_resumes_no_session_in_which_an_old_command_could_wait(monkeypatch):
    clean_start, accepted = 0x02, b"\x20\x03\0\0\0"
    monkeypatch.setattr("stavedlo.trackside.mqtt.connection.RETRY_S", 0.01)
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE_S)
        connection = Connection(Broker(*server.getsockname()), ("will", "gone"))
        connection.subscribe("command", print, marks_all=True)
        with connection.opened():
            for _ in range(2):
                with server.accept()[0] as client:
                    version, flags = client.recv(999).partition(b"MQTT")[2][:2]
                    assert version == 5 and flags & clean_start
                    client.sendall(accepted)
                    assert b"command" in client.recv(999)


def test_a_program_that_ends_at_once_leaves_its_will_only_once(broker, watcher):
    program = f"""
import os
from stavedlo.trackside.mqtt.connection import Broker, Connection
with Connection(Broker.parse("{broker.address}"), ("will", "gone")).opened(print):
    pass
os._exit(0)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
    for word in ("one", "two"):  # By the second round the broker has seen the connection end.
        watcher.publish("later", word)
        watcher.awaits("later", word)
    assert watcher.said("will") == ["gone"]
