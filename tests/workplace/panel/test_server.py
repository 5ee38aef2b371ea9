"""The server's guards, its terminal, and a board on a port. All on servers that the tests start."""

import asyncio
import contextlib
import os
import socket
import subprocess
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import aiohttp
import pytest

from stavedlo.workplace.panel import hosting, messages, server
from stavedlo.workplace.panel.access import Access, Address
from stavedlo.workplace.panel.simulation import Simulation
from support import PATIENCE_S, until
from support.command_line import stavedlo
from support.panel import Panel, WiredBoard

UPGRADE = {"Upgrade": "websocket", "Connection": "Upgrade"}


@pytest.fixture
def served(simulated_board):
    """Runs `check(http, origin, url)` against a fresh server."""

    def run(check, host="127.0.0.1"):
        async def main():
            site, jar = Simulation(simulated_board("bilina").station), aiohttp.CookieJar(unsafe=True)
            async with (
                asyncio.timeout(PATIENCE_S),
                server.listening(site, Address(host, 0)) as (url, *_),
                aiohttp.ClientSession(cookie_jar=jar) as http,
            ):
                await check(http, f"http://{urlsplit(url).netloc}", url)

        asyncio.run(main())

    return run


async def status(http, url, **headers):
    async with http.get(url, headers=headers) as response:
        return response.status


async def close_code(connection):
    async for _ in connection:
        pass
    return connection.close_code


def test_only_its_own_host_and_origin_are_served(served):
    async def check(http, origin, url):
        assert await status(http, url) == await status(http, url, Host="localhost:1") == 200
        for host in ("example.invalid", "127.0.0.1.example.invalid", "[", "192.0.2.1"):
            assert await status(http, url, Host=host) == 403
        for other in ("http://example.invalid", "null", "http://127.0.0.1:1"):
            assert await status(http, url + "recording.scenario", Origin=other) == 403
            assert await status(http, url + "socket", Origin=other, **UPGRADE) == 403
        assert await status(http, url + "socket", **UPGRADE) == 403
        assert await status(http, url + "server.py") == await status(http, url + "..%2Fserver.py") == 404
        async with http.get(url) as page:
            assert "default-src 'self'" in page.headers["Content-Security-Policy"]

    served(check)


def test_any_address_but_loopback_needs_the_token(served, monkeypatch):
    # It is told that it listens everywhere, and really listens on loopback alone.
    monkeypatch.setattr(hosting, "Access", lambda bound: Access(Address("0.0.0.0", bound.port)))

    async def check(http, origin, url):
        for path in ("/", "/main.js", "/recording.scenario", "/?token=", "/?token=žádný", "/socket"):
            assert await status(http, origin + path, Origin=origin) == 403
        assert await status(http, url, Host="example.invalid") == 403
        async with http.get(url) as page:
            assert page.status == 200 and "token" not in str(page.url)
        async with http.ws_connect(origin + "/socket", origin=origin) as connection:
            assert (await connection.receive_json())["plan"]["name"] == "Bílina"

    served(check)


@pytest.mark.parametrize(
    ("host", "needs_token"),
    [
        ("127.0.0.1", False),
        ("::1", False),
        ("localhost", False),
        ("::", True),
        ("192.0.2.1", True),
        ("pi", True),
    ],
)
def test_which_addresses_have_a_token(host, needs_token):
    assert ("?token=" in Access(Address(host, 1)).urls()[0]) == needs_token


@pytest.mark.parametrize(
    ("sent", "code"),
    [
        (["x" * (messages.MESSAGE_BYTES_MAX + 1)], 1009),
        (['{"type": "look"}'] * 100 * messages.MESSAGES_AT_ONCE, 1008),
        (["{"], 1003),
        (["[" * 5000], 1003),
        (['{"type": "speed", "speed": 1000000}'], 1003),
        (['{"type": "command", "text": "%s"}' % ("x" * 241)], 1003),
        (['{"type": "upload", "name": "x", "data": "A"}'], 1003),
    ],
    ids=["size", "rate", "broken", "deep", "range", "long", "base64"],
)
def test_a_message_over_a_limit_ends_that_connection_alone(served, sent, code):
    async def check(http, origin, url):
        bystander, offender = [await http.ws_connect(url + "socket", origin=origin) for _ in range(2)]
        for text in sent:
            with contextlib.suppress(ConnectionError):
                await offender.send_str(text)
        assert await close_code(offender) == code
        await bystander.send_json({"type": "command", "text": "VC L 1K"})
        while (heard := await bystander.receive_json())["type"] != "reply":
            pass
        assert heard["word"] == "OK"

    served(check)


def test_names_that_the_station_lacks_get_an_answer(served):
    async def check(http, origin, url):
        async with http.ws_connect(url + "socket", origin=origin) as connection:
            await connection.send_json({"type": "look", "element": "no", "route": ["VC", "no"]})
            await connection.send_json({"type": "scenario", "entry": 10**6})
            for message in (
                {"type": "route", "verb": "VC", "start": "no", "target": "no"},
                {"type": "command", "text": " "},
                {"type": "action", "words": ["no"]},
                {"type": "action", "words": ["wait", "long"]},
                {"type": "train", "order": "enter", "name": "no"},
            ):
                await connection.send_json(message)
                while (heard := await connection.receive_json())["type"] != "reply":
                    pass
                assert heard["word"] == "ERROR"

    served(check)


def test_the_number_of_browsers_is_limited(served, monkeypatch):
    monkeypatch.setattr(server, "BROWSERS_MAX", 1)

    async def check(http, origin, url):
        async with http.ws_connect(url + "socket", origin=origin):
            assert await status(http, url + "socket", Origin=origin, **UPGRADE) == 503

    served(check)


def page_of(panel):
    with build_opener(ProxyHandler({})).open(panel.url, timeout=PATIENCE_S) as response:
        return response.read().decode()


def test_the_terminal_is_a_console_and_the_panel_outlives_it():
    with Panel("bilina", stdin=subprocess.PIPE) as panel:
        panel.process.stdin.write("vc l 1k\noccupy W1\nLANG CS\nVC L 2K\n")
        panel.process.stdin.close()
        panel.says("Bílina L RC 3:22")
        panel.says("brání tomu cesta VC L 1K")
        assert "Stavědlo" in page_of(panel)
        assert [line for line in panel.printed if line.startswith(("=", "@"))] == []
    assert panel.process.returncode == 0


def test_it_serves_with_no_standard_input_at_all():
    with Panel("first", preexec_fn=lambda: os.close(0)) as panel:
        assert "Stavědlo" in page_of(panel)


@pytest.mark.parametrize("listen", ["8080", "127.0.0.1:", "127.0.0.1:65536", "taken"])
def test_a_bad_address_is_bad_input(listen):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        listen = listen.replace("taken", f"127.0.0.1:{taken.getsockname()[1]}")
        done = stavedlo("panel", "first", "--listen", listen)
    assert done.returncode == 2 and listen in done.stderr and "Traceback" not in done.stderr


def test_a_port_that_cannot_be_opened_is_bad_input(tmp_path):
    done = stavedlo("panel", "first", "--port", tmp_path / "ttyACM0", timeout_s=PATIENCE_S)
    assert done.returncode == 2 and "ttyACM0: the port cannot be opened" in done.stderr


def test_it_waits_for_a_port_that_has_gone(simulated_board):
    with WiredBoard(simulated_board("first").station) as wired:
        panel = Panel("first", "--port", wired.port)
    with panel:
        assert "Trying again" in panel.says("the port cannot be opened")
        assert "Stavědlo" in page_of(panel)


def test_the_terminal_works_a_board_on_a_port_and_leaves_it_quiet(simulated_board):
    with WiredBoard(simulated_board("bilina").station) as wired:
        with Panel("bilina", "--port", wired.port, stdin=subprocess.PIPE) as panel:
            panel.says(": connected")
            print("VC L 1K", file=panel.process.stdin, flush=True)
            panel.says("Bílina L RC 0:22")
        until(lambda: wired.received.endswith(b"WATCH OFF\n"))
