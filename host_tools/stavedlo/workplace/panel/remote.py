"""A board on a port. The panel opens the port again, for as long as it takes, whenever it is lost."""

import asyncio
import contextlib
import time

from stavedlo.interlocking.build import Station
from stavedlo.interlocking.wording.printed import Lines
from stavedlo.protocol.client import Client
from stavedlo.protocol.ports import Connection, open_port
from stavedlo.station.files.problems import BadInput
from stavedlo.trackside.pinmap.digital.districts import as_one_district
from stavedlo.workplace.panel.site import Site

TICK_SECONDS = 0.1
RETRY_SECONDS = 0.5
# A port can stay open when nothing is behind it any more, as a TCP connection does after a power cut.
REOPEN_SECONDS = 10.0


class Remote(Site):
    def __init__(self, station: Station, port: str, connection: Connection | None = None) -> None:
        """Raises BadInput if the port cannot be opened at all, as its name is then most likely wrong."""
        super().__init__()
        self._port, self._connection = port, connection or open_port(port)
        self._outgoing: asyncio.Queue[bytes] | None = None
        self._reported = ""
        self._station, self._may_be_on_a_bus = station, not station.table.districts
        self._watch(station)

    def _watch(self, station: Station) -> None:
        self._client = Client(station.open_image(), self._send)
        self._show(station, self._client)
        self._client.on_change.append(self._report_status)

    @property
    def _should_try_as_on_a_bus(self) -> bool:
        """There, a station that names no power district runs as one, and so has another image."""
        is_namesake = self._client.other_station == self._station.table.bar_name
        return self._may_be_on_a_bus and self._client.status == "foreign" and is_namesake

    async def _try_as_on_a_bus(self) -> None:
        station = await asyncio.to_thread(as_one_district, self._station.layout)
        self._may_be_on_a_bus = False
        if self._client.other_identity == station.open_image().identity:
            self._watch(station)
        else:
            self._report_status()

    def _report(self, news: str) -> None:
        if news != self._reported:
            self._reported = news
            self.say(news)

    def _report_status(self) -> None:
        flash = "Choose that station's file, or install this one with stavedlo flash"
        other = self._client.other_station
        is_namesake = other == self.picture.station.table.bar_name
        news = {
            "live": "connected",
            "silent": "the board is silent",
            "foreign": f"refused: the board runs {'another version of ' * is_namesake}{other}. {flash}",
            "incompatible": "refused: the board speaks another protocol. Install it with stavedlo flash",
        }
        if not self._should_try_as_on_a_bus:
            self._report(f"{self._port}: {news[self._client.status]}")

    def _send(self, data: bytes) -> None:
        if self._outgoing is not None:
            self._outgoing.put_nowait(data)

    async def run(self) -> None:
        while True:
            try:
                await self._talk(self._connection)
            finally:
                self._outgoing = None
                self._client.lose()
                with contextlib.suppress(OSError):
                    self._connection.close()
            self._report_status()  # A board that never spoke has had no change of status to report.
            self._connection = await self._open_again()

    async def _open_again(self) -> Connection:
        while True:
            await asyncio.sleep(RETRY_SECONDS)
            try:
                return await asyncio.to_thread(open_port, self._port)
            except BadInput as error:
                self._report(f"{error}. Trying again until it can")

    async def _talk(self, connection: Connection) -> None:
        """Reading and writing each have a thread, so that a blocked write cannot hide the silence."""
        self._outgoing = asyncio.Queue()
        tasks = [
            asyncio.create_task(job)
            for job in (self._read(connection), _write(connection, self._outgoing), self._keep_time())
        ]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            with contextlib.suppress(OSError):
                done.pop().result()
        except asyncio.CancelledError:
            if self._client.status != "silent":
                with contextlib.suppress(OSError):
                    connection.write(self._client.farewell)
            raise
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)

    async def _read(self, connection: Connection) -> None:
        lines = Lines()
        while True:
            for line in lines.add(await asyncio.to_thread(connection.read, TICK_SECONDS)):
                self._client.hear(line)
                self.say(line)

    async def _keep_time(self) -> None:
        heard_at = time.monotonic()
        while (now := time.monotonic()) - heard_at < REOPEN_SECONDS:
            if self._should_try_as_on_a_bus:
                await self._try_as_on_a_bus()
            self._client.tick(now)
            heard_at = heard_at if self._client.status == "silent" else now
            await asyncio.sleep(TICK_SECONDS)


async def _write(connection: Connection, outgoing: "asyncio.Queue[bytes]") -> None:
    while True:
        await asyncio.to_thread(connection.write, await outgoing.get())
