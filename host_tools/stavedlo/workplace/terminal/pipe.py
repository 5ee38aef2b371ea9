"""The console where there is no terminal: commands come from standard input, and plain text goes out."""

import sys
import threading

import click

from stavedlo.station.files.text import decode_typed
from stavedlo.workplace.terminal.line import Line
from stavedlo.workplace.terminal.session import Session

_SILENCE_S = 30


def run(line: Line) -> bool:
    """Gives each command once the one before has been answered. False if the board left one unanswered."""
    session, heard = Session(line.send, click.echo, logs_bars=True), threading.Condition()

    def hear(text: str) -> None:
        with heard:
            session.hear(text)
            heard.notify()

    def connect(is_connected: bool) -> None:
        with heard:
            session.connect(is_connected)
            heard.notify()

    line.start(hear, connect)
    for typed in sys.stdin.buffer:
        with heard:
            if not heard.wait_for(lambda: session.is_connected, _SILENCE_S):
                return False
            session.command(decode_typed(typed))
            if not (heard.wait_for(lambda: not session.unanswered, _SILENCE_S) and session.is_connected):
                return False
    return True
