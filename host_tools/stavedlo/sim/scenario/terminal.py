"""A simulated board's console on a terminal or a pipe, where it also takes a scenario's actions."""

import io
import os
import queue
import sys
import threading
import time
from collections.abc import Callable

import click

from stavedlo.protocol.client import is_protocol
from stavedlo.sim.board import ACTION_CYCLES, SimulatedBoard, UnknownName
from stavedlo.sim.processor import LocalProcessor
from stavedlo.sim.scenario.actions import ACTIONS
from stavedlo.sim.scenario.syntax import BadLine, split, without_comment
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.text import decode_typed
from stavedlo_board.interfaces import CYCLE_MS

_LINE_BYTES_MAX = 4096


class ToScreen(io.TextIOWrapper):
    """Standard output while a screen shows it. The colour of a top-bar line has a meaning, so it stays."""

    def __init__(self, pipe: int) -> None:
        super().__init__(open(pipe, "wb"), "utf-8", "replace", line_buffering=True)  # noqa: SIM115

    def isatty(self) -> bool:
        return True


def print_line(line: str) -> None:
    """Click drops the colour where the output is no terminal."""
    if is_protocol(line):
        return
    if isinstance(sys.stdout, ToScreen):
        print(line)
    else:
        click.echo(line, color=False if os.environ.get("NO_COLOR") else None)


def read_lines(deliver: Callable[[bytes | None], object]) -> None:
    """Hands each line of standard input, and None at its end, to `deliver` from another thread."""

    def read() -> None:
        rest = b""
        try:
            while sys.stdin and (chunk := os.read(sys.stdin.fileno(), _LINE_BYTES_MAX)):
                *lines, rest = (rest + chunk).replace(b"\r", b"\n").split(b"\n")
                rest = rest[:_LINE_BYTES_MAX]
                for line in filter(None, lines):
                    deliver(line)
        except (OSError, ValueError):
            pass  # A closed input is an ended one.
        deliver(rest)
        deliver(None)

    threading.Thread(target=read, daemon=True).start()


def carry_out(line: bytes, board: SimulatedBoard) -> None:
    """An action goes to the track side, and all else to the firmware."""
    try:
        text = without_comment(decode_typed(line))
        verb = (text.split() or [""])[0].lower()
        if verb in ACTIONS:
            ACTIONS[verb](board, split(text)[1:])
        elif verb:
            board.type(f"{text}\n".encode())
            board.step(ACTION_CYCLES)
            # With time stopped, the reply to a run of routes would else wait for the next line.
            while isinstance(board.processor, LocalProcessor) and board.processor.console.job:
                board.step()
    except BadInput as error:
        print_line(f"ERROR {error.problems[0].cause}")
    except (BadLine, UnknownName) as error:
        print_line(f"ERROR {error}")


def run(board: SimulatedBoard, speed: float) -> None:
    """Ends with its input. While no line waits, time passes at `speed` times the clock's; 0 stops it."""
    lines: queue.Queue[bytes | None] = queue.Queue(maxsize=1000)
    board.listeners.append(print_line)
    read_lines(lines.put)
    due = time.monotonic()
    while True:
        try:
            line = lines.get(timeout=max(0, due - time.monotonic()) if speed else None)
        except queue.Empty:
            board.step()
            due = max(due, time.monotonic() - 1) + CYCLE_MS / 1000 / speed
            continue
        if line is None:
            board.command("HELP HELP")  # Its reply comes after every other.
            while board.awaits_reply:
                board.step()
            return
        before = board.cycles
        carry_out(line, board)
        # An action's cycles ran at once, so the clock gets to catch up; a wait is meant to skip ahead.
        if speed:
            due = min(due + (board.cycles - before) * CYCLE_MS / 1000 / speed, time.monotonic() + 0.3 / speed)
