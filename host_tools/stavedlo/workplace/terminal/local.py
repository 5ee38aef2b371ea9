"""The screen of `stavedlo console`, for a station that runs in this very program."""

import _thread
import os
import sys
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import partial
from typing import BinaryIO

from stavedlo.interlocking.build import Station
from stavedlo.interlocking.wording.printed import Lines, printable
from stavedlo.sim.scenario.terminal import ToScreen
from stavedlo.workplace.terminal.session import Session
from stavedlo_board.names import fold

_CHUNK_BYTES = 4096
_ENDING_S = 2


class _LocalSession(Session):
    """It has the station at hand, and the console to itself, so it asks nothing and needs no tags."""

    def __init__(
        self, station: Station, actions: Collection[str], typing: BinaryIO, log: Callable[[str], object]
    ) -> None:
        super().__init__(
            lambda text: bool(typing.write(f"{text}\n".encode(errors="replace"))), log, logs_bars=False
        )
        catalogue = station.open_image().catalogue
        kinds = (kind for kind in catalogue["kinds"] if kind not in ("station", "route", "step"))
        self._names = {kind: catalogue[f"all {kind}"] for kind in kinds}
        self.title, self.is_connected, self._actions = station.table.bar_name, True, actions

    def _start_afresh(self) -> None:
        self.bars = {}

    def command(self, text: str) -> None:
        self._logs_bars = fold(text).split()[:1] == ["BAR"]
        with suppress(OSError, ValueError):  # The station has just ended.
            self._send(printable(text))

    def _note_bar(self, line: str) -> bool:
        """The answer to BAR belongs in the log, and nothing else tells it from a change of the bar."""
        is_bar = super()._note_bar(line)
        was_asked, self._logs_bars = self._logs_bars, self._logs_bars and not is_bar
        return is_bar and not was_asked

    def completions(self, typed: str) -> list[str]:
        actions = (action for action in self._actions if action.startswith(typed.lstrip().lower()))
        return [*actions, *(word for word in super().completions(typed) if word.lower() not in self._actions)]


def _has_the_terminal() -> bool:
    """Not in a pipe, and not in the background as after `stavedlo panel &`."""
    try:
        is_able = sys.stdin.isatty() and sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
        return is_able and (sys.platform == "win32" or os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp())
    except (AttributeError, OSError, ValueError):
        return False


@contextmanager
def on_screen(station: Station, actions: Collection[str] = ()) -> Iterator[None]:
    """Meanwhile standard input is what the operator enters, and all output goes to the screen.

    Ctrl-C interrupts the main thread as usual. `actions` are what a simulated track side takes.
    """
    if not _has_the_terminal():
        yield
        return
    # Imported here, so that a program in a pipe or a service does not wait for the screen's library.
    from stavedlo.workplace.terminal.screen import Screen

    (typed, to_station), (printed, from_station) = os.pipe(), os.pipe()
    typing, output = open(to_station, "wb", buffering=0), ToScreen(from_station)  # noqa: SIM115
    hint = "Tab completes, Up recalls, and Page Up scrolls."
    # A slip of the finger must not stop real trains.
    screen = Screen(partial(_LocalSession, station, actions, typing), hint, leaves_on_ctrl_d=bool(actions))
    has_ended = threading.Event()

    def listen() -> None:
        lines = Lines()
        while chunk := os.read(printed, _CHUNK_BYTES):
            for line in lines.add(chunk):
                screen.hear(line)

    def show() -> None:
        with typing:  # Closing it wakes a main thread that waits for a line.
            try:
                screen.run()
            finally:
                if not has_ended.is_set():
                    _thread.interrupt_main()

    showing, stdin = threading.Thread(target=show, daemon=True), sys.stdin
    threading.Thread(target=listen, daemon=True).start()
    try:
        with redirect_stdout(output), redirect_stderr(output):
            sys.stdin = open(typed, encoding="utf-8", closefd=False)  # noqa: SIM115
            showing.start()
            yield
    finally:
        has_ended.set()
        sys.stdin = stdin
        screen.leave()
        showing.join(_ENDING_S)
