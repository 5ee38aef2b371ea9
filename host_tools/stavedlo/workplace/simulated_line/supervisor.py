"""Runs a process for each station, starts one again that was killed, and shares the terminal among them."""

import contextlib
import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Mapping

from stavedlo.sim.scenario.syntax import without_comment
from stavedlo.sim.scenario.terminal import read_lines
from stavedlo.station.files.problems import BadInput, did_you_mean
from stavedlo.station.files.text import decode_typed
from stavedlo.station.plan.ends import plain_name
from stavedlo.workplace.panel.access import Address
from stavedlo.workplace.panel.console import say
from stavedlo.workplace.simulated_line.reader import LineFile

_LOOK_S = 0.2
_STOP_S = 10


class _Process:
    def __init__(self, name: str, arguments: list[str], environment: Mapping[str, str]) -> None:
        self.name, self._arguments, self._environment = name, arguments, environment
        self.start()

    def start(self) -> None:
        self.child = subprocess.Popen(
            [
                sys.executable,
                "-m",
                "stavedlo",
                "line",
                f"--station={plain_name(self.name)}",
                *self._arguments,
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**self._environment, "PYTHONIOENCODING": "utf-8"},
        )
        say(f"{self.name}: runs as process {self.child.pid}")
        self.relay = threading.Thread(target=self._relay, args=[self.child], daemon=True)
        self.relay.start()

    def _relay(self, child: "subprocess.Popen[bytes]") -> None:
        for line in child.stdout or ():
            say(f"{self.name}: {line.decode(errors='replace').rstrip()}")

    def type(self, text: str) -> None:
        with contextlib.suppress(OSError):  # It has just died, which is reported.
            if self.child.stdin:
                os.write(self.child.stdin.fileno(), f"{text}\n".encode())

    def finish(self) -> None:
        try:
            self.child.wait(_STOP_S)
        except subprocess.TimeoutExpired:
            self.child.kill()
        self.relay.join(_STOP_S)


def supervise(line: LineFile, broker: str, first: Address, environment: Mapping[str, str]) -> int:
    """Until Ctrl-C, or until a station ends by itself. Returns the exit status."""
    processes: dict[str, _Process] = {}
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        for at, name in enumerate(line.stations):
            listen = Address(first.host, first.port and first.port + at)
            arguments = [f"--mqtt={broker}", f"--listen={listen}", "--", str(line.file)]
            processes[name] = _Process(name, arguments, environment)
        say(f"Type a station's name before its command: '{name}: HELP'. Ctrl-C ends the line.")
        return _attend(line, processes)
    except KeyboardInterrupt:
        return 0
    finally:
        for process in processes.values():
            process.child.terminate()
        for process in processes.values():
            process.finish()


def _attend(line: LineFile, processes: dict[str, _Process]) -> int:
    typed: queue.Queue[bytes | None] = queue.Queue(maxsize=1)
    read_lines(typed.put)
    while True:
        with contextlib.suppress(queue.Empty):
            _pass_on(typed.get(timeout=_LOOK_S) or b"", line, processes)
        for process in processes.values():
            status = process.child.poll()
            if status is not None and status >= 0:
                return status
            if status is not None:
                say(f"{process.name}: was killed, and starts again without its trains")
                process.start()


def _pass_on(typed: bytes, line: LineFile, processes: dict[str, _Process]) -> None:
    try:
        text = without_comment(decode_typed(typed))
    except BadInput as error:
        say(f"ERROR {error.problems[0].cause}")
        return
    station, colon, command = text.partition(":")
    if name := colon and line.named(station):
        processes[name].type(command)
    elif text.strip():
        fix = did_you_mean(station, line.stations, f"They are {', '.join(line.stations)}")
        say(f"ERROR begin with a station's name and a colon. {fix}")
