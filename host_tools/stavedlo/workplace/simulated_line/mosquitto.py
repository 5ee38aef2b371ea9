"""A Mosquitto of our own, which only this computer can reach."""

import os
import shutil
import socket
import subprocess
import time
from pathlib import Path

from stavedlo.station.files.problems import BadInput, Problem

HOST = "127.0.0.1"
_START_S = 30


def find_mosquitto() -> str | None:
    """Packages put it where an ordinary user's PATH does not look."""
    folders = [os.environ.get("PATH", ""), "/usr/sbin", "/usr/local/sbin", "/opt/homebrew/sbin"]
    if programs := os.environ.get("PROGRAMFILES"):  # On Windows.
        folders.append(os.path.join(programs, "mosquitto"))
    return shutil.which("mosquitto", path=os.pathsep.join(folders))


def free_port() -> int:
    with socket.create_server((HOST, 0)) as listener:
        port: int = listener.getsockname()[1]
        return port


class Mosquitto:
    """Keeps its configuration in `folder`. It can be stopped, and started again on the same port."""

    process: "subprocess.Popen[bytes]"

    def __init__(self, folder: Path, settings: str = "allow_anonymous true") -> None:
        self.port, self._file = free_port(), folder / "mosquitto.conf"
        self._file.write_text(f"listener {self.port} {HOST}\n{settings}\n", encoding="utf-8")

    @property
    def address(self) -> str:
        return f"{HOST}:{self.port}"

    def start(self) -> None:
        """Returns once it listens. Raises BadInput."""
        fix = "Install Mosquitto, or name a broker with --mqtt"
        program = find_mosquitto()
        if program is None:
            raise BadInput(Problem("mosquitto", 0, "there is no such program", fix))
        quiet = subprocess.DEVNULL
        self.process = subprocess.Popen([program, "-c", self._file], stdin=quiet, stdout=quiet, stderr=quiet)
        deadline = time.monotonic() + _START_S
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection((HOST, self.port)).close()
                return
            except OSError:
                time.sleep(0.02)
        self.stop()
        raise BadInput(Problem(program, 0, "it did not start", fix))

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
