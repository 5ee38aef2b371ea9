"""Serves the page and its WebSocket, and keeps the console on the terminal."""

import asyncio
import contextlib
import errno
import os
import signal
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator
from itertools import count
from pathlib import Path

from aiohttp import WSCloseCode, web

from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.workplace.panel import console
from stavedlo.workplace.panel.access import Access, Address
from stavedlo.workplace.panel.messages import MESSAGE_BYTES_MAX
from stavedlo.workplace.panel.session import Session
from stavedlo.workplace.panel.simulation import Simulation
from stavedlo.workplace.panel.site import Site
from stavedlo.workplace.relief.svg import STYLESHEET

USUAL_ADDRESS = Address("127.0.0.1", 8080)
BROWSERS_MAX = 40
_PING_SECONDS = 10
_PAGE = Path(__file__).parent / "page"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class _Routes:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._files = {file.name: file for file in (*_PAGE.iterdir(), STYLESHEET) if file.suffix in _TYPES}
        self._sockets: set[web.WebSocketResponse] = set()
        self._operators = count(1)

    async def file(self, request: web.Request) -> web.Response:
        file = self._files.get(request.match_info["name"] or "index.html")
        if file is None:
            raise web.HTTPNotFound
        return web.Response(body=file.read_bytes(), content_type=_TYPES[file.suffix], charset="utf-8")

    async def recording(self, request: web.Request) -> web.Response:
        if not isinstance(self._site, Simulation):
            raise web.HTTPNotFound
        return web.Response(text=self._site.recording.text(), headers={"Content-Disposition": "attachment"})

    async def socket(self, request: web.Request) -> web.WebSocketResponse:
        if len(self._sockets) >= BROWSERS_MAX:
            raise web.HTTPServiceUnavailable(text=f"The panel already serves {BROWSERS_MAX} browsers.")
        response = web.WebSocketResponse(
            max_msg_size=MESSAGE_BYTES_MAX, heartbeat=_PING_SECONDS, compress=False, timeout=1
        )
        self._sockets.add(response)
        try:
            await response.prepare(request)
            await Session(self._site, response, next(self._operators)).run()
        finally:
            self._sockets.remove(response)
        return response

    async def close(self, application: web.Application) -> None:
        await asyncio.gather(*(each.close(code=WSCloseCode.GOING_AWAY) for each in list(self._sockets)))


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)


def _bind(address: Address | None) -> tuple[socket.socket, Address]:
    """With no address given, a second panel on the same computer takes any free port."""
    wanted = address or USUAL_ADDRESS
    try:
        family = socket.AF_INET6 if ":" in wanted.host else socket.AF_INET
        listener = socket.create_server((wanted.host, wanted.port), family=family)
    except (OSError, TypeError, ValueError) as error:
        if address is None:
            return _bind(Address(wanted.host, 0))
        is_taken = getattr(error, "errno", None) == errno.EADDRINUSE
        cause = "another program listens there" if is_taken else "this computer cannot listen there"
        raise BadInput(Problem(str(wanted), 0, cause, "Choose another address with --listen")) from error
    return listener, Address(wanted.host, listener.getsockname()[1])


@contextlib.asynccontextmanager
async def listening(site: Site, address: Address | None) -> AsyncIterator[list[str]]:
    """Serves one site's browsers, and gives its URLs. Raises BadInput."""
    listener, bound = _bind(address)
    access, routes = Access(bound), _Routes(site)
    application = web.Application(middlewares=[access.guard], client_max_size=MESSAGE_BYTES_MAX)
    application.router.add_get("/socket", routes.socket)
    application.router.add_get("/recording.scenario", routes.recording)
    application.router.add_get("/{name:[^/]*}", routes.file)
    application.on_response_prepare.append(_add_headers)
    application.on_shutdown.append(routes.close)
    runner = web.AppRunner(application, access_log=None, shutdown_timeout=1)
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        yield access.urls()
    finally:
        await runner.cleanup()


def serve(site: Site, address: Address | None, open_browser: bool = False) -> None:
    """Until Ctrl-C. Raises BadInput."""
    with contextlib.suppress(KeyboardInterrupt, asyncio.CancelledError):
        asyncio.run(_serve(site, address, open_browser))


async def _serve(site: Site, address: Address | None, open_browser: bool) -> None:
    with contextlib.suppress(NotImplementedError, RuntimeError):  # Windows has no such signal to catch.
        if task := asyncio.current_task():
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, task.cancel)
    async with listening(site, address) as (own, *others), asyncio.TaskGroup() as group:
        console.say(f"The panel of {site.picture.station.table.name} is at {own}")
        for url in others:
            console.say(f"From another device, by this computer's name or its IP address: {url}")
        if open_browser:
            threading.Thread(target=_open_in_browser, args=[own], daemon=True).start()
        group.create_task(console.attend(site))
        group.create_task(site.run())


def _open_in_browser(url: str) -> None:
    """A text browser would take the terminal away from the console, and could not show the page."""
    with contextlib.suppress(webbrowser.Error):
        browser = webbrowser.get()
        if type(browser) not in (webbrowser.GenericBrowser, webbrowser.Elinks) or "BROWSER" in os.environ:
            browser.open(url)
