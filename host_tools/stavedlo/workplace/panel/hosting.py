"""What the panel and the editor share as web servers: the address, the guard, the files, and Ctrl-C."""

import asyncio
import contextlib
import errno
import os
import signal
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable
from pathlib import Path

from aiohttp import web

from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.workplace.panel.access import Access, Address

_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    # The editor shows a panel in a frame. No other site may.
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def add_page(application: web.Application, prefix: str, files: Iterable[Path]) -> None:
    """Serves these files and no others, each by its bare name. Of two namesakes, the later counts."""
    by_name = {file.name: file for file in files if file.suffix in _TYPES}

    async def respond(request: web.Request) -> web.Response:
        file = by_name.get(request.match_info["name"] or "index.html")
        if file is None:
            raise web.HTTPNotFound
        return web.Response(body=file.read_bytes(), content_type=_TYPES[file.suffix], charset="utf-8")

    application.router.add_get(prefix + "{name:[^/]*}", respond)


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)


def _bind(address: Address | None, usual: Address) -> tuple[socket.socket, Address]:
    """With no address given, a second server on the same computer takes any free port."""
    wanted = address or usual
    try:
        family = socket.AF_INET6 if ":" in wanted.host else socket.AF_INET
        listener = socket.create_server((wanted.host, wanted.port), family=family)
    except (OSError, TypeError, ValueError) as error:
        if address is None:
            return _bind(Address(wanted.host, 0), usual)
        is_taken = getattr(error, "errno", None) == errno.EADDRINUSE
        cause = "another program listens there" if is_taken else "this computer cannot listen there"
        raise BadInput(Problem(str(wanted), 0, cause, "Choose another address with --listen")) from error
    return listener, Address(wanted.host, listener.getsockname()[1])


@contextlib.asynccontextmanager
async def hosted(
    application: web.Application, address: Address | None, usual: Address
) -> AsyncIterator[Access]:
    """Serves it, with every request behind the guard. Raises BadInput."""
    listener, bound = _bind(address, usual)
    access = Access(bound)
    application.middlewares.insert(0, access.guard)
    application.on_response_prepare.append(_add_headers)
    runner = web.AppRunner(application, access_log=None, shutdown_timeout=1)
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        yield access
    finally:
        await runner.cleanup()


def until_stopped(main: Callable[[], Awaitable[None]]) -> None:
    """By Ctrl-C, or by the signal to terminate."""

    async def run() -> None:
        with contextlib.suppress(NotImplementedError, RuntimeError):  # Windows has no such signal to catch.
            if task := asyncio.current_task():
                asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, task.cancel)
        await main()

    with contextlib.suppress(KeyboardInterrupt, asyncio.CancelledError):
        asyncio.run(run())


def announce(what: str, urls: list[str], say: Callable[[str], None], open_browser: bool) -> None:
    own, *others = urls
    say(f"{what} is at {own}")
    for url in others:
        say(f"From another device, by this computer's name or its IP address: {url}")
    if open_browser:
        threading.Thread(target=_open_in_browser, args=[own], daemon=True).start()


def _open_in_browser(url: str) -> None:
    """A text browser would take the terminal away from the console, and could not show the page."""
    with contextlib.suppress(webbrowser.Error):
        browser = webbrowser.get()
        if type(browser) not in (webbrowser.GenericBrowser, webbrowser.Elinks) or "BROWSER" in os.environ:
            browser.open(url)
