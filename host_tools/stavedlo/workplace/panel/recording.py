"""Writes down what is done on a simulated board, as a scenario that does it again."""

from collections.abc import Sequence
from pathlib import Path

from stavedlo.sim.board import ACTION_CYCLES, SimulatedBoard
from stavedlo.sim.scenario.syntax import SECONDS_MAX
from stavedlo.station.files import shipped
from stavedlo.station.files.text import FILE_BYTES_MAX
from stavedlo_board.interfaces import CYCLE_MS

# A scenario file has a limit, and no line here comes near 50 bytes on average.
LINES_MAX = FILE_BYTES_MAX // 50
_WAIT_CYCLES_MAX = SECONDS_MAX * 1000 // CYCLE_MS
_OTHER_CYCLES = {"restart": 0, "scan": 1}


class Recording:
    def __init__(self, board: SimulatedBoard, overrides: Sequence[str] = ()) -> None:
        file = Path(board.station.layout.file)
        is_shipped = file.resolve().parent == shipped.ROOT / "stations"
        self._board = board
        self._lines = [] if is_shipped else ["# Keep this file beside the station's."]
        self._lines.append(as_line(["station", file.stem if is_shipped else file.name, *overrides]))
        self._cycles = 0
        """How far the scenario's clock has come. Actions that were closer than 0.3 s put it ahead."""
        self._is_exact, self._has_ended = True, False
        self._risky: tuple[str, list[str]] = ("", [])
        self._last_command: tuple[str, list[str]] = ("", [])

    def action(self, cycle: int, words: list[str], reply_word: str = "") -> None:
        if len(self._lines) > LINES_MAX:
            self.end("The recording is full.")
        if not self._has_ended:
            self._is_exact &= cycle >= self._cycles
            self._lines += [*self._waits(cycle), as_line(words)]
            self._lines += [f"expect reply {reply_word}"] if reply_word else []
            self._cycles = max(cycle, self._cycles) + _OTHER_CYCLES.get(words[0].lower(), ACTION_CYCLES)

    def command(self, cycle: int, operator: str, words: list[str], reply_word: str, is_prompt: bool) -> None:
        """A scenario has one operator, whose ASDF must come straight after the risky command."""
        if [word.upper() for word in words] == ["ASDF"]:
            if reply_word != "OK":
                return
            if self._last_command != self._risky:
                self.action(cycle - ACTION_CYCLES, self._risky[1], "CONFIRM")
        elif reply_word == "CONFIRM":
            self._risky = (operator, words)
        self._last_command = (operator, words)
        self._is_exact &= is_prompt  # A long run of routes takes longer than an action.
        self.action(cycle, words, reply_word)

    def end(self, reason: str) -> None:
        """For what no scenario can do."""
        if not self._has_ended:
            self._lines += [*self._ending(), f"# {reason}"]
            self._has_ended = True

    def text(self) -> str:
        return "\n".join([*self._lines, *([] if self._has_ended else self._ending()), ""])

    def _waits(self, cycle: int) -> list[str]:
        whole, rest = divmod(max(0, cycle - self._cycles), _WAIT_CYCLES_MAX)
        return [
            f"wait {cycles * CYCLE_MS / 1000:g}" for cycles in [_WAIT_CYCLES_MAX] * whole + [rest] if cycles
        ]

    def _ending(self) -> list[str]:
        """Expects things to stand as they do now."""
        board, table = self._board, self._board.station.table
        lines = [*self._waits(board.cycles), "# How things stood at the end."]
        for signal in table.signals:
            lines.append(as_line(["expect", "signal", signal, board.signal(signal)]))
            bar = board.bar(signal)
            if bar.colour and self._is_exact and board.cycles >= self._cycles:
                lines.append(as_line(["expect", "bar", signal, bar.text, bar.colour]))
        for word in ("locked", "released"):
            names = [name for name in table.sections if board.locked(name) == (word == "locked")]
            lines += [as_line(["expect", word, *names])] if names else []
        return lines


def as_line(words: Sequence[str]) -> str:
    words = [word.replace('"', "") for word in words]
    return " ".join(f'"{word}"' if " " in word or "#" in word else word for word in words)
