"""A second process, which does for a Pi what its watchdog and reset do for a Pico.

Pins and chips keep their levels when the program that drives them is killed or hangs. So the guardian
listens to a heartbeat, and when that ends without a farewell it makes the outputs safe itself.
"""

import io
import os
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress

from stavedlo.trackside.runtime.pi import PiHardware
from stavedlo_board.fault_log import FaultLog
from stavedlo_board.io.pins import Pins

# Well beyond an overrun, which the loop deals with itself.
SILENCE_S = 3
_BEAT, _FAREWELL, _READY = b".", b"!", b"ready\n"
_LOOK_S = 0.01


class Guardian:
    """The station's end. Its process inherits `lock`, so no new station starts until it has done."""

    def __init__(self, wiring: bytes, fault_file: str, lock: int) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, fault_file, str(len(wiring))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            pass_fds=[lock],
        )
        assert self._process.stdin and self._process.stdout
        self._pipe = self._process.stdin
        self._pipe.write(wiring)
        self._pipe.flush()
        self._process.stdout.readline()
        if sys.platform != "win32":  # Which has no pins to guard.
            os.set_blocking(self._pipe.fileno(), False)

    def beat(self) -> bool:
        """Whether the guardian still listens."""
        try:
            os.write(self._pipe.fileno(), _BEAT)
        except OSError:
            return False
        return True

    def dismiss(self) -> None:
        """The outputs are safe."""
        with suppress(OSError):
            os.write(self._pipe.fileno(), _FAREWELL)
        self._process.communicate()


def _watch(station: int) -> str:
    """Returns once the station has gone: with why, or with nothing if it took its leave."""
    if sys.platform == "win32":
        raise OSError("only a Raspberry Pi has pins to guard")
    cause, patience_s = "the program was killed, or crashed", None  # The first beat may take its time.
    while True:
        if not select.select([0], [], [], patience_s)[0]:
            cause, patience_s = f"the program hung for {SILENCE_S} s", None
            os.kill(station, signal.SIGKILL)
            continue
        heard = os.read(0, 4096)
        if _FAREWELL in heard:
            return ""
        if not heard:
            return cause
        patience_s = SILENCE_S


def _outlive(station: int) -> None:
    """A dying process may close the pipe before it gives up its pins, and Linux refuses a pin in use."""
    deadline = time.monotonic() + SILENCE_S
    while os.getppid() == station and time.monotonic() < deadline:
        time.sleep(_LOOK_S)


def _main(fault_file: str, length: str) -> None:
    # When the station dies, systemd tells the rest of the service to stop.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    station, wiring = os.getppid(), sys.stdin.buffer.read(int(length))
    os.write(1, _READY)
    if cause := _watch(station):
        _outlive(station)
        pins = Pins(io.BytesIO(wiring), PiHardware())
        log = FaultLog(fault_file)
        log.keep(log.previous or cause)
        pins.hardware.finish()


if __name__ == "__main__":
    _main(*sys.argv[1:])
