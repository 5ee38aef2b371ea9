"""A board whose program has been stopped, at the other end of mpremote's transport."""

import ast
import contextlib
import io
import struct
import time
from collections.abc import Iterator
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from stavedlo.protocol.ports import PORT_TROUBLES, open_port
from stavedlo.station.files.problems import BadInput, Problem

# `machine` cannot stop a watchdog that some program has started, but it can stretch it. So this starts it
# in any case, and a board that is abandoned halfway restarts by itself. 8,388 ms is the RP2040's limit.
_HOLD_WATCHDOG = """\
import machine, sys
feed = machine.WDT(timeout=8000).feed if sys.platform in %r and hasattr(machine, 'WDT') else int
"""
PLATFORMS = ("rp2", "linux")
"""The Unix port can stand in for a Pico, given a `machine` module."""
_ATTEMPTS = 3
_TROUBLES = (TransportError, struct.error, *PORT_TROUBLES)


class BoardFailed(Exception):
    """The board stopped answering, or did not do as it was told."""


def patience_s(port: str) -> int:
    """Behind a socket there may be an emulator, at a fiftieth of a board's speed."""
    return 600 if "://" in port else 30


class _PatientTransport(SerialTransport):  # type: ignore[misc]
    """mpremote gives up after 10 s of silence wherever it is, which an emulator can exceed."""

    def read_until(self, count: int, ending: bytes, timeout: float = 10, **others: Any) -> Any:
        return super().read_until(count, ending, max(timeout, self.serial.timeout), **others)


class Repl:
    def __init__(self, port: str, transport: SerialTransport) -> None:
        self.port, self._transport = port, transport

    def run(self, code: str) -> str:
        """Feeds the watchdog, runs `code`, and returns what that printed. Raises BoardFailed."""
        try:
            printed, error = self._transport.exec_raw(f"feed()\n{code}", timeout=patience_s(self.port))
        except _TROUBLES as trouble:
            raise BoardFailed(f"the board stopped answering ({trouble})") from trouble
        if error:
            raise BoardFailed(f"the board reports {error.decode(errors='replace').strip().splitlines()[-1]}")
        return str(printed.decode(errors="replace"))

    def value(self, expression: str) -> Any:
        printed = self.run(f"print(repr({expression}))")
        try:
            return ast.literal_eval(printed.strip())
        except (ValueError, SyntaxError) as error:
            raise BoardFailed(f"the board's answer makes no sense: {printed[:80]!r}") from error

    def call(self, function: str, *arguments: object) -> Any:
        return self.value(f"{function}({', '.join(map(repr, arguments))})")


@contextlib.contextmanager
def stopped_board(port: str) -> Iterator[Repl]:
    """Stops the board's program, and restarts the board afterwards, whatever happened. Raises BadInput."""
    transport = _connect(port)
    try:
        yield Repl(port, transport)
    finally:
        with contextlib.suppress(*_TROUBLES):
            transport.serial.write(b"\r\x03\x01import machine; machine.reset()\x04")
            transport.read_until(1, b"OK", timeout_overall=1)  # Closing at once might drop what was written.
        _close(transport)


def _connect(port: str) -> SerialTransport:
    """A short watchdog can bite between Ctrl-C and the first command, so this tries more than once."""
    for attempt in range(_ATTEMPTS):
        time.sleep(2 * attempt)
        transport = None
        try:
            with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints whatever it did not expect.
                transport = _PatientTransport(port, timeout=patience_s(port) / 10)
                _interrupt(transport)
            return transport
        except (*_TROUBLES, ValueError):
            if transport is None and not attempt:
                open_port(port).close()  # Unlike mpremote, this says why it cannot.
            if transport is not None:
                _close(transport)
    fix = "Check that it is a Pico with MicroPython installed, and unplug it for a moment"
    raise BadInput(Problem(port, 0, "MicroPython does not answer there", fix))


def _interrupt(transport: SerialTransport) -> None:
    seconds = transport.serial.timeout
    transport.enter_raw_repl(soft_reset=False, timeout_overall=seconds)
    if transport.exec(_HOLD_WATCHDOG % (PLATFORMS,) + "print(sys.platform)").strip() == b"rp2":
        # Frees the heap, and ends any timers and threads. The Unix port would hang.
        transport.enter_raw_repl(soft_reset=True, timeout_overall=seconds)
        transport.exec(_HOLD_WATCHDOG % (PLATFORMS,))


def _close(transport: SerialTransport) -> None:
    """mpremote's own `close` first sets the modem lines, which fails on a board that is restarting."""
    with contextlib.suppress(OSError):
        transport.serial.close()
