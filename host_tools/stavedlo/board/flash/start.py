"""Waits for a board to restart, and asks whether its station runs."""

import contextlib
import time
from collections.abc import Callable

from stavedlo.board.flash.repl import BoardFailed
from stavedlo.protocol.ports import Connection, find_port, open_port
from stavedlo.station.files.problems import BadInput

_TAG = "@flash "
_POLL_S = 0.2
_VANISHING_S, _RESTART_S = 1, 30


def wait_for_port(given: str | None) -> str:
    """A board that has been told to restart vanishes from USB for a moment. Raises BadInput."""
    deadline = time.monotonic() + _RESTART_S
    time.sleep(_VANISHING_S)
    while True:
        try:
            port = find_port(given)
            open_port(port).close()
            return port
        except BadInput:
            if time.monotonic() > deadline:
                raise
        time.sleep(_POLL_S)


def see_it_start(find: Callable[[], str], identity: str, patience_s: float) -> None:
    """`find` names the port, which may change as the board comes back. Raises BoardFailed."""
    deadline = time.monotonic() + patience_s
    while time.monotonic() < deadline:
        # A port that vanishes or refuses is a board that is still restarting.
        with contextlib.suppress(BadInput, OSError), contextlib.closing(open_port(find())) as connection:
            if reply := _health(connection, deadline):
                return _judge(reply, identity)
        time.sleep(_POLL_S)
    raise BoardFailed(f"the station did not answer within {patience_s:g} s")


def _health(connection: Connection, deadline: float) -> list[str]:
    heard, ask_at, interval_s = b"", 0.0, 1.0
    while (now := time.monotonic()) < deadline:
        if now >= ask_at:  # What is typed before the restart is lost, and what is typed after it piles up.
            connection.write(f"\r{_TAG}HEALTH\r".encode())
            ask_at, interval_s = now + interval_s, 2 * interval_s
        heard += connection.read(_POLL_S)
        lines = heard.decode(errors="replace").split("\r\n")[:-1]
        if faults := [line[line.index("FAULT ") :] for line in lines if "FAULT " in line]:
            return faults
        if f"{_TAG}." in lines:
            return [line.removeprefix(_TAG) for line in lines if line.startswith(_TAG)]
    return []


def _judge(reply: list[str], identity: str) -> None:
    if reply[0].startswith("FAULT "):
        raise BoardFailed(reply[0].removeprefix("FAULT "))
    if reply[0] != f"OK {identity}":
        raise BoardFailed(f"another station answers: {reply[0]}")
