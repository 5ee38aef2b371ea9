"""Serves the editor. The page holds the text and its history, and asks for each thing to be done to it."""

import asyncio
import contextlib
import os
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path
from typing import Annotated

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from stavedlo.interlocking.build import build_layout
from stavedlo.station.files.computer import command_line
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.text import FILE_BYTES_MAX
from stavedlo.workplace.editor import edits
from stavedlo.workplace.editor.merging import merge
from stavedlo.workplace.editor.review import Shown, as_read, checked_layout, review, worded
from stavedlo.workplace.editor.station_file import StationFile
from stavedlo.workplace.editor.templates import templates
from stavedlo.workplace.editor.tracks import Refusal
from stavedlo.workplace.panel import hosting
from stavedlo.workplace.panel import server as panel
from stavedlo.workplace.panel.access import Address
from stavedlo.workplace.panel.simulation import Simulation

USUAL_ADDRESS = Address("127.0.0.1", 8079)
REQUEST_BYTES_MAX = 5 * FILE_BYTES_MAX
_PAGE = Path(__file__).parent / "page"
Text = Annotated[str, Field(max_length=FILE_BYTES_MAX)]


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    path: str | None = None
    """Of the file that the page opened. It may have outlived its server, and met another in its place."""
    text: Text = ""
    base: Text | None = None
    """How the file read when the page last saw it. None if there was none."""
    edit: edits.Edit | None = None


def _commands(station: Path) -> list[str]:
    """From a saved station to a Pico that runs it."""
    pinmap = ("--pinmap", str(station.with_name(f"{station.stem}-pico.toml")))
    verbs = {"pinmap": ("--board", "pico"), "wiring": (), "flash": ()}
    return [command_line("stavedlo", verb, str(station), *more, *pinmap) for verb, more in verbs.items()]


class _Editor:
    def __init__(self, application: web.Application, file: StationFile) -> None:
        self._file, self._name = file, str(file.path)
        self._path = ascii(os.path.abspath(file.path))
        self._panel = panel.Routes(application, "/try/", None)
        self._running: asyncio.Task[None] | None = None
        self._one_at_a_time = asyncio.Lock()
        jobs = (self.open, self.review, self.edit, self.sync, self.save, self.start, self.stop)
        for job in jobs:
            application.router.add_post(f"/{job.__name__}", self._handler(job))
        hosting.add_page(application, "/", (*panel.PAGE, *_PAGE.iterdir()))
        application.on_cleanup.append(lambda _: self.stop(_Request()))

    def _handler(self, job: Callable[[_Request], Awaitable[Shown]]) -> Handler:
        async def handle(request: web.Request) -> web.Response:
            # Another site's form cannot send this type, and its scripts would have to ask first.
            if request.content_type != "application/json":
                raise web.HTTPUnsupportedMediaType
            try:
                asked = _Request.model_validate_json(await request.read())
                if asked.path not in (None, self._path):
                    raise Refusal("other_file")
                async with self._one_at_a_time:
                    return web.json_response(await job(asked))
            except ValidationError:
                raise web.HTTPBadRequest(text="This is not a request of the editor.") from None
            except Refusal as refusal:
                return web.json_response({"refusal": str(refusal)})
            except BadInput as error:
                return web.json_response({"error": [worded(each) for each in error.problems]})

        return handle

    async def open(self, request: _Request) -> Shown:
        base = self._file.read()
        text = self._file.first_text if base is None else base
        starts = await asyncio.to_thread(templates, self._file.path)
        names: Shown = {"file": self._name, "path": self._path, "commands": _commands(self._file.path)}
        return names | {"base": base, "text": text, "templates": starts}

    async def review(self, request: _Request) -> Shown:
        return await asyncio.to_thread(review, request.text, self._name)

    async def edit(self, request: _Request) -> Shown:
        if request.edit is None:
            raise Refusal("not_offered")
        text, selected = await asyncio.to_thread(edits.apply, as_read(request.text), request.edit)
        return {"text": text, "selected": selected, "review": await self.review(_Request(text=text))}

    async def sync(self, request: _Request) -> Shown:
        """Empty unless the file has changed. Then it has the page's text with that change in it."""
        now = self._file.read()
        if now == request.base:
            return {}
        if now is None:
            return {"base": None, "text": request.text, "has_clash": False}
        merged = await asyncio.to_thread(merge, request.base or "", request.text, now)
        return {"base": now, **merged._asdict()}

    async def save(self, request: _Request) -> Shown:
        """Over a change that the page has not seen, it answers as `sync` does."""
        base = as_read(request.text)
        if self._file.save(request.text, request.base):
            return {"is_saved": True, "base": base}
        return await self.sync(request)

    async def start(self, request: _Request) -> Shown:
        """Runs the text as it stands, saved or not, on a simulated board."""
        site = await asyncio.to_thread(
            lambda: Simulation(build_layout(checked_layout(request.text, self._name)))
        )
        await self.stop(request)
        self._panel.site, self._running = site, asyncio.create_task(site.run())
        return {}

    async def stop(self, request: _Request) -> Shown:
        self._panel.site = None
        if self._running:
            self._running.cancel()
        await self._panel.hang_up()
        return {}


@contextlib.asynccontextmanager
async def listening(file: StationFile, address: Address | None) -> AsyncIterator[list[str]]:
    """Gives its URLs. Raises BadInput."""
    application = web.Application(client_max_size=REQUEST_BYTES_MAX)
    _Editor(application, file)
    async with hosting.hosted(application, address, USUAL_ADDRESS) as access:
        yield access.urls()


def serve(file: StationFile, address: Address | None, say: Callable[[str], None], open_browser: bool) -> None:
    """Until Ctrl-C. Raises BadInput."""

    async def main() -> None:
        async with listening(file, address) as urls:
            hosting.announce(f"The editor of {file.path}", urls, say, open_browser)
            say("Save in the browser, then end it here with Ctrl-C.")
            await asyncio.Event().wait()

    hosting.until_stopped(main)
