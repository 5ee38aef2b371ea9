"""The console in the panel's terminal. The panel goes on without it, once its input or output has closed."""

import asyncio
import concurrent.futures
import contextlib
import signal
import sys

from stavedlo.sim.scenario.syntax import without_comment
from stavedlo.sim.scenario.terminal import print_line, read_lines
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.text import decode_typed
from stavedlo.workplace.panel.site import Site

OPERATOR = "terminal"


def say(line: str) -> None:
    with contextlib.suppress(OSError):
        print_line(line)


async def attend(site: Site) -> None:
    if sys.platform != "win32":
        with contextlib.suppress(ValueError):
            # Else a shell would stop `stavedlo panel &` as soon as it reads.
            signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    loop, lines = asyncio.get_running_loop(), asyncio.Queue[bytes | None](maxsize=1)

    def deliver(line: bytes | None) -> None:
        with contextlib.suppress(RuntimeError, concurrent.futures.CancelledError):  # The panel has ended.
            asyncio.run_coroutine_threadsafe(lines.put(line), loop).result()

    site.listeners.append(say)
    say("This terminal is its console: HELP lists the commands, and Ctrl-C ends the panel.")
    read_lines(deliver)
    while (line := await lines.get()) is not None:
        try:
            text = without_comment(decode_typed(line)).strip()
        except BadInput as error:
            say(f"ERROR {error.problems[0].cause}")
        else:
            if text:
                say(await site.perform(text, OPERATOR, "") or "ERROR the board does not answer")
