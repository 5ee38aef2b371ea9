"""Serves the page and its WebSocket, and keeps the console on the terminal."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from itertools import count
from pathlib import Path

from aiohttp import WSCloseCode, web

from stavedlo.workplace.panel import console, hosting
from stavedlo.workplace.panel.access import Address
from stavedlo.workplace.panel.messages import MESSAGE_BYTES_MAX
from stavedlo.workplace.panel.session import Session
from stavedlo.workplace.panel.simulation import Simulation
from stavedlo.workplace.panel.site import Site
from stavedlo.workplace.relief.svg import STYLESHEET

USUAL_ADDRESS = Address("127.0.0.1", 8080)
BROWSERS_MAX = 40
PAGE = (*(Path(__file__).parent / "page").iterdir(), STYLESHEET)
_PING_SECONDS = 10


class Routes:
    """One panel, under `prefix`. While it has no site, it has nothing to tell a browser."""

    def __init__(self, application: web.Application, prefix: str, site: Site | None) -> None:
        self.site = site
        self._sockets: set[web.WebSocketResponse] = set()
        self._operators = count(1)
        application.router.add_get(prefix + "socket", self._socket)
        application.router.add_get(prefix + "recording.scenario", self._recording)
        hosting.add_page(application, prefix, PAGE)
        application.on_shutdown.append(lambda _: self.hang_up())

    async def _recording(self, request: web.Request) -> web.Response:
        if not isinstance(self.site, Simulation):
            raise web.HTTPNotFound
        return web.Response(text=self.site.recording.text(), headers={"Content-Disposition": "attachment"})

    async def _socket(self, request: web.Request) -> web.WebSocketResponse:
        site = self.site
        if site is None:
            raise web.HTTPNotFound
        if len(self._sockets) >= BROWSERS_MAX:
            raise web.HTTPServiceUnavailable(text=f"The panel already serves {BROWSERS_MAX} browsers.")
        response = web.WebSocketResponse(
            max_msg_size=MESSAGE_BYTES_MAX, heartbeat=_PING_SECONDS, compress=False, timeout=1
        )
        self._sockets.add(response)
        try:
            await response.prepare(request)
            await Session(site, response, next(self._operators)).run()
        finally:
            self._sockets.remove(response)
        return response

    async def hang_up(self) -> None:
        await asyncio.gather(*(each.close(code=WSCloseCode.GOING_AWAY) for each in list(self._sockets)))


@contextlib.asynccontextmanager
async def listening(site: Site, address: Address | None) -> AsyncIterator[list[str]]:
    """Serves one site's browsers, and gives its URLs. Raises BadInput."""
    application = web.Application(client_max_size=MESSAGE_BYTES_MAX)
    Routes(application, "/", site)
    async with hosting.hosted(application, address, USUAL_ADDRESS) as access:
        site.is_served(access)
        yield access.urls()


def serve(site: Site, address: Address | None, open_browser: bool = False) -> None:
    """Until Ctrl-C. Raises BadInput."""
    hosting.until_stopped(lambda: _serve(site, address, open_browser))


async def _serve(site: Site, address: Address | None, open_browser: bool) -> None:
    async with listening(site, address) as urls, asyncio.TaskGroup() as group:
        hosting.announce(f"The panel of {site.picture.station.table.name}", urls, console.say, open_browser)
        group.create_task(console.attend(site))
        group.create_task(site.run())
