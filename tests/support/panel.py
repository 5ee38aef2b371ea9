"""The real `stavedlo panel` or `edit` as a process, and a board on a local TCP port for it to talk to."""

import contextlib
import queue
import re
import socket
import subprocess
import sys
import threading

from stavedlo.sim.board import SimulatedBoard
from support import PATIENCE_S, until


class Panel:
    def __init__(self, *arguments, verb="panel", **how):
        command = [sys.executable, "-m", "stavedlo", verb, *map(str, arguments), "--listen", "127.0.0.1:0"]
        how = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | how
        self.process = subprocess.Popen(command, encoding="utf-8", **how)
        self.printed = []
        self._reader = threading.Thread(target=lambda: self.printed.extend(self.process.stdout), daemon=True)
        self._reader.start()
        self.url = re.search(r"http\S+", self.says("http://"))[0]

    def says(self, text):
        return until(lambda: next((line for line in self.printed if text in line), None))

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.terminate()
        self.process.wait(PATIENCE_S)
        self._reader.join(PATIENCE_S)
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            pipe.close()
        assert "Traceback" not in "".join(self.printed), "".join(self.printed)


class WiredBoard:
    """The real firmware behind a socket, in real time. It can hang, be unplugged, or be exchanged."""

    def __init__(self, station):
        self.board, self.is_hung, self.received = SimulatedBoard(station), False, b""
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.setblocking(False)
        self.port = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        self._connection, self._jobs, self._ended = None, queue.SimpleQueue(), threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self.board.listeners.append(self._print)

    def exchange(self, station):
        """Pulls the cable, and plugs another board in."""
        self._jobs.put(SimulatedBoard(station))
        until(self._jobs.empty)

    def _print(self, line):
        with contextlib.suppress(OSError, AttributeError):
            self._connection.sendall(line.encode() + b"\r\n")

    def _unplug(self):
        if self._connection:
            self._connection.close()
        self._connection = None

    def _run(self):
        while not self._ended.wait(0.1):
            if not self._jobs.empty():
                self._unplug()
                self.board = self._jobs.get()
                self.board.listeners.append(self._print)
            with contextlib.suppress(BlockingIOError):
                accepted, _ = self._listener.accept()
                self._unplug()
                self._connection = accepted
                accepted.setblocking(False)
            if not self.is_hung:
                with contextlib.suppress(OSError, AttributeError):
                    typed = self._connection.recv(4096)
                    self.received += typed
                    self.board.type(typed)
                self.board.step()

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *error):
        self._ended.set()
        self._thread.join()
        self._unplug()
        self._listener.close()
