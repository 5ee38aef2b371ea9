"""Real MicroPython that behaves as a Pico: it runs main.py, has a REPL on a serial port, and restarts."""

import contextlib
import json
import os
import pty
import select
import subprocess
import termios
import threading
import tty

from stavedlo.board.flash import bundle
from stavedlo.protocol.ports import open_port
from support import until
from support.micropython import SUPPORT, environment, micropython, write_files

# The watchdog goes by what the host sends, at this slow pace, so that a test never depends on the clock.
_BYTES_A_MS = 4
_BY_WATCHDOG, _BY_REQUEST = 1, 2


def as_installed(station, pinmap, architecture="x64"):
    files = bundle.station_files(station, pinmap, architecture)
    return {f"{bundle.STATION}/{name}": data for name, data in files.items()} | {
        "main.py": bundle.main_program()
    }


class UnixPico:
    def __init__(self, folder, files=None, closed=()):
        self.flash, self.port = folder / "flash", str(folder / "port")
        self.high, self.ever_high, self.watchdog_ms, self.bites, self.boots = set(), set(), None, 0, 0
        self._contacts, self._orders, self._thread = folder / "contacts", [], None
        self.flash.mkdir()
        write_files(self.flash, files or {})
        self.close_contacts(*closed)

    def __enter__(self):
        self._thread = threading.Thread(target=self._live)
        self._thread.start()
        until(lambda: self.boots)
        return self

    def __exit__(self, *_):
        self._orders.append(None)
        self._thread.join()

    def files(self):
        paths = (path for path in self.flash.rglob("*") if path.is_file())
        return {path.relative_to(self.flash).as_posix(): path.read_bytes() for path in paths}

    def close_contacts(self, *pins):
        """These pins are held low, and all others are left open."""
        self._contacts.with_suffix(".new").write_text(json.dumps(pins))
        self._contacts.with_suffix(".new").replace(self._contacts)

    def restart(self, by_watchdog=False):
        boots = self.boots
        self._orders.append(_BY_WATCHDOG if by_watchdog else 0)
        until(lambda: self.boots > boots)

    def _live(self):
        reason = 0
        while reason is not None:
            with contextlib.ExitStack() as stack:
                reason = self._carry(*self._boot(reason, stack))

    def _boot(self, reason, stack):
        """As on USB, the port vanishes with each restart and comes back."""
        (board, inner), (host, outer), (events, told) = pty.openpty(), pty.openpty(), os.pipe()
        for descriptor in (board, inner, host, outer, events, told):
            stack.callback(os.close, descriptor)
        tty.setraw(outer)
        tty.setraw(inner)
        modes = termios.tcgetattr(inner)
        modes[tty.LFLAG] |= termios.ISIG | termios.NOFLSH
        termios.tcsetattr(inner, termios.TCSANOW, modes)
        settings = {"EVENTS": f"/dev/fd/{told}", "CONTACTS": str(self._contacts), "REASON": str(reason)}
        program = ["-i", "main.py"] if (self.flash / "main.py").exists() else []
        process = subprocess.Popen(
            ["setsid", "--ctty", micropython(), *program],
            cwd=self.flash,
            env=environment(SUPPORT / "unix_pico_modules", SUPPORT) | settings,
            stdin=inner,
            stdout=inner,
            stderr=inner,
            pass_fds=[told],
        )
        stack.callback(process.wait)
        stack.callback(process.kill)
        os.symlink(os.ttyname(outer), self.port)
        stack.callback(os.remove, self.port)
        os.set_blocking(host, False)
        self.high, self.watchdog_ms = set(), None
        self.boots += 1
        return board, host, events

    def _carry(self, board, host, events):
        """Passes bytes both ways, until there is a reason to restart."""
        unfed_bytes, rest, is_up = 0, b"", False
        while not self._orders:
            # Until MicroPython has said something, Ctrl-C would hit the program that starts it.
            ready = select.select([events, board, *[host] * is_up], [], [], 0.02)[0]
            if events in ready:
                *lines, rest = (rest + os.read(events, 65536)).split(b"\n")
                for kind, value in map(json.loads, lines):
                    if kind == "reset":
                        return _BY_REQUEST
                    if kind == "watchdog":
                        self.watchdog_ms, unfed_bytes = value, 0
                    else:
                        self.high = set(value)
                        self.ever_high |= self.high
            elif board in ready:
                is_up = True
                with contextlib.suppress(BlockingIOError):
                    os.write(host, os.read(board, 4096))
            elif host in ready:
                unfed_bytes += os.write(board, os.read(host, 256))
                if self.watchdog_ms and unfed_bytes > self.watchdog_ms * _BYTES_A_MS:
                    self.bites += 1
                    return _BY_WATCHDOG
        return self._orders.pop()

    @contextlib.contextmanager
    def terminal(self):
        with contextlib.closing(open_port(self.port)) as connection:
            yield Terminal(connection)


class Terminal:
    def __init__(self, connection):
        self._connection, self._heard = connection, b""

    def expect(self, typed, text):
        """Types, and returns all that the board says up to `text`."""
        self._connection.write(typed.encode())

        def has_come():
            self._heard += self._connection.read(0.05)
            return text.encode() in self._heard

        try:
            until(has_come)
        except AssertionError as error:
            raise AssertionError(f"{text!r} is not in {self._heard!r}") from error
        before, found, self._heard = self._heard.partition(text.encode())
        return (before + found).decode(errors="replace")

    def ask(self, line):
        return self.expect(f"@t {line}\r", "@t .\r\n")
