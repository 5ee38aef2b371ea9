"""A layout that the panel runs itself, in a process of its own, so that no browser can delay a cycle."""

import queue
import subprocess
import sys
import threading
from contextlib import suppress

from stavedlo.interlocking.build import Station
from stavedlo.protocol.ports import Connection
from stavedlo.workplace.panel.remote import Remote

_TAG = b"@=start "
_ENDING_S = 10


class Ended(Exception):
    """The layout's process has. Its arguments are its exit status, and anything that it left unheard."""


class _Process:
    """It ends, with every signal at Stop, when its input does: so also when the panel is killed."""

    def __init__(self, arguments: list[str]) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-X", "utf8", "-m", "stavedlo", "run", *arguments, "--until-end-of-input"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        self._printed: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._await_console()
        threading.Thread(target=self._listen, daemon=True).start()

    def _await_console(self) -> None:
        assert self._child.stdout
        with suppress(OSError):
            self.write(_TAG + b"HEALTH\n")
        said = b""
        for line in self._child.stdout:
            if line.startswith(_TAG + b"."):
                self._printed.put(said or b"\n")
                return
            said += b"" if line.startswith(_TAG) else line
        raise Ended(self._child.wait(), said.decode(errors="replace"))

    def _listen(self) -> None:
        for line in self._child.stdout or ():
            self._printed.put(line)
        self._printed.put(b"")

    def read(self, timeout_s: float) -> bytes:
        with suppress(queue.Empty):
            if line := self._printed.get(timeout=timeout_s):
                return line
            raise ConnectionResetError("the layout's process has ended")
        return b""

    def write(self, data: bytes) -> None:
        if self._child.stdin and not self._child.stdin.closed:
            self._child.stdin.write(data)
            self._child.stdin.flush()

    def close(self) -> None:
        with suppress(OSError):
            if self._child.stdin:
                self._child.stdin.close()
        try:
            self._child.wait(_ENDING_S)
        except subprocess.TimeoutExpired:
            self._child.kill()

    @property
    def status(self) -> int:
        """One that a signal has ended has failed."""
        return 1 if (status := self._child.wait()) < 0 else status


class WorkedLayout(Remote):
    def __init__(self, station: Station, arguments: list[str]) -> None:
        """`arguments` follow `stavedlo run`. Raises Ended."""
        self.process = _Process(arguments)
        super().__init__(station, "The layout", self.process)

    async def _open_again(self) -> Connection:
        raise Ended(self.process.status, "The layout has stopped, and so does its panel.\n")
