"""One browser's connection: it is one operator, with their own language, cursor and ASDF."""

import asyncio
import contextlib
import re
import time

from aiohttp import WSCloseCode, WSMsgType, web
from pydantic import ValidationError

from stavedlo.sim.board import UnknownName
from stavedlo.sim.trains import NotPossible
from stavedlo.station.files.problems import BadInput
from stavedlo.workplace.panel import messages
from stavedlo.workplace.panel.feed import Feed
from stavedlo.workplace.panel.lessons import teaching
from stavedlo.workplace.panel.lessons.course import lessons
from stavedlo.workplace.panel.simulation import Simulation
from stavedlo.workplace.panel.site import Site, reply_word

REFRESH_SECONDS = 0.1
# The page takes 1.5 s without a message for silence.
HEARTBEAT_SECONDS = 0.4
WAITING_MAX = 16
# Not inside the quotes of a label's text.
_BETWEEN_REASONS = re.compile(r'; (?=(?:[^"]*"[^"]*")*[^"]*$)')


class Session:
    def __init__(self, site: Site, socket: web.WebSocketResponse, operator: int) -> None:
        self._site, self._socket, self._operator = site, socket, operator
        self._feed = Feed(site, operator)
        self._withdrawals = 0
        self._orders: asyncio.Queue[messages.Message] = asyncio.Queue(WAITING_MAX)
        self._wake = asyncio.Event()

    async def run(self) -> None:
        """A reply that is slow to come must not hold up the picture, so each job is a task."""
        tasks = [asyncio.create_task(job) for job in (self._listen(), self._obey(), self._refresh())]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            with contextlib.suppress(ConnectionError):
                done.pop().result()
        finally:
            for task in tasks:
                task.cancel()

    async def _listen(self) -> None:
        code, reason = WSCloseCode.OK, b""
        allowance = messages.Allowance()
        try:
            async for received in self._socket:
                if received.type is WSMsgType.ERROR:
                    break
                message = messages.MESSAGE.validate_json(received.data)
                if not allowance.take():
                    raise asyncio.QueueFull
                if isinstance(message, messages.Look):
                    self._feed.look = message
                    self._wake.set()
                else:
                    self._orders.put_nowait(message)
        except ValidationError:
            code, reason = WSCloseCode.UNSUPPORTED_DATA, b"not a message of this panel"
        except asyncio.QueueFull:
            code, reason = WSCloseCode.POLICY_VIOLATION, b"too many messages"
        await self._socket.close(code=code, message=reason)

    async def _refresh(self) -> None:
        sent_at = 0.0
        while True:
            self._wake.clear()
            news = self._feed.news()
            if news or time.monotonic() - sent_at > HEARTBEAT_SECONDS:
                sent_at = time.monotonic()
                await self._send({"type": "news", **news})
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(REFRESH_SECONDS):
                    await self._wake.wait()

    async def _send(self, message: dict[str, object]) -> None:
        if not self._socket.closed:
            await self._socket.send_json(message)

    async def _obey(self) -> None:
        while True:
            match message := await self._orders.get():
                case messages.Command():
                    await self._command(message.text)
                case messages.Route():
                    await self._route(message)
                case messages.Withdraw():
                    self._withdrawals += 1  # To the board this is a new operator, with nothing to confirm.
                case _ if isinstance(self._site, Simulation):
                    await self._simulate(self._site, message)
            self._wake.set()

    async def _command(self, text: str) -> None:
        operator = f"{self._operator}.{self._withdrawals}"
        await self._reply(text, await self._site.perform(text, operator, self._feed.look.language))

    async def _reply(self, command: str, reply: str | None) -> None:
        word = reply_word(reply)
        text = (reply or "").removeprefix(word).strip()
        parts = text.split("\n") if "\n" in (reply or "") or word == "ERROR" else _BETWEEN_REASONS.split(text)
        await self._send(
            {"type": "reply", "command": command, "word": word, "lines": list(filter(None, parts))}
        )

    async def _route(self, route: messages.Route) -> None:
        ways = self._site.picture.offers.ways(route.verb, route.start).get(route.target, [])
        if len(ways) > 1:
            await self._send({"type": "choice", "target": route.target, "ways": [w._asdict() for w in ways]})
        else:
            # Where there is no such route, the board is the one to say so.
            await self._command(ways[0].command if ways else f"{route.verb} {route.start} {route.target}")

    async def _simulate(self, simulation: Simulation, message: messages.Message) -> None:
        try:
            match message:
                case messages.Action(words=words):
                    await self._reply(" ".join(words), await simulation.act(words, str(self._operator)))
                case messages.TrainOrder():
                    simulation.order_train(message.order, message.name)
                case messages.Speed():
                    simulation.pace.speed = message.speed
                case messages.Button(type="corrupt"):
                    simulation.corrupt()
                case messages.Button(type="restart"):
                    simulation.restart()
                case messages.Button(type="close"):
                    simulation.close()
                case messages.OpenLesson(number=number) if number < len(lessons()):
                    await teaching.begin(simulation, number)
                case messages.Button(type="go_on"):
                    teaching.go_on(simulation)
                case messages.Button(type="solve"):
                    await teaching.solve(simulation)
                case messages.Button(type="step"):
                    await simulation.step_scenario()
                case messages.OpenScenario(entry=entry) if entry < len(simulation.shelf):
                    await simulation.open_scenario(entry)
                case messages.Upload():
                    await simulation.upload_scenario(message.name, message.data)
        except NotPossible as error:
            await self._send({"type": "no_train", "reason": error.reason})
        except UnknownName as error:
            await self._reply("", f"ERROR {error}")
        except BadInput as error:
            causes = (f"{p.line}: {p.cause}" if p.line else p.cause for p in error.problems)
            await self._reply(getattr(message, "name", ""), "ERROR " + "\n".join(causes))
