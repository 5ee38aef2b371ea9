"""The line to a board, which is opened again whenever it is lost."""

import contextlib
import threading
from collections.abc import Callable

from stavedlo.interlocking.wording.printed import Lines
from stavedlo.protocol.ports import Connection, find_port, open_port
from stavedlo.station.files.problems import BadInput

_POLL_S = 0.2


class Line:
    def __init__(self, port: str | None) -> None:
        """Raises BadInput if it cannot be opened at all. Without `port`, a Pico may come back as another."""
        self._port = port
        self._connection: Connection | None = open_port(find_port(port))
        self._is_closed = threading.Event()
        self._reader: threading.Thread | None = None

    def start(self, on_text: Callable[[str], object], on_connection: Callable[[bool], object]) -> None:
        """Both are called from another thread: with each line of text, and as the board comes and goes."""

        def keep_open() -> None:
            while not self._is_closed.is_set():
                if connection := self._connection:
                    on_connection(True)
                    with contextlib.suppress(OSError), contextlib.closing(connection):
                        self._read(connection, on_text)
                    self._connection = None
                    if not self._is_closed.is_set():
                        on_connection(False)
                if not self._is_closed.wait(_POLL_S):
                    with contextlib.suppress(BadInput):
                        self._connection = open_port(find_port(self._port))

        self._reader = threading.Thread(target=keep_open, daemon=True)
        self._reader.start()

    def _read(self, connection: Connection, on_text: Callable[[str], object]) -> None:
        lines = Lines()
        while not self._is_closed.is_set():
            for line in lines.add(connection.read(_POLL_S)):
                on_text(line)

    def send(self, text: str) -> bool:
        """False if the board is not there. Nothing is kept for later, when it might mean something else."""
        with contextlib.suppress(OSError):
            if connection := self._connection:
                connection.write(f"{text}\r".encode(errors="replace"))
                return True
        return False

    def close(self) -> None:
        self._is_closed.set()
        if self._reader:
            self._reader.join()
