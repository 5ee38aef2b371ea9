"""Runs scenario files on the firmware loop, in simulated time."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from stavedlo.interlocking.build import Builder, Station
from stavedlo.interlocking.wording.console import VERBS
from stavedlo.sim.board import Reply, SimulatedBoard, UnknownName
from stavedlo.sim.scenario import causes, expectations
from stavedlo.sim.scenario.actions import ACTIONS
from stavedlo.sim.scenario.scan import scan
from stavedlo.sim.scenario.sketch import Sketch
from stavedlo.sim.scenario.station_line import StationLine
from stavedlo.sim.scenario.syntax import BadLine, split
from stavedlo.station.files import shipped
from stavedlo.station.files.problems import BadInput, Problem, did_you_mean
from stavedlo.station.files.text import read_text
from stavedlo_board.names import fold


@dataclass
class Result:
    passed: int = 0
    failures: list[Problem] = field(default_factory=list)


class Playback:
    """Where one scenario has got to. Raises BadInput for a file that cannot be read."""

    def __init__(self, runner: "Runner", file: Path) -> None:
        self.file, self.result = file, Result()
        self.board: SimulatedBoard | None = None
        self.lines: list[tuple[int, list[str]]] = []
        """The number and words of each line that has any."""
        self.position = 0
        self._runner = runner
        self.reply: Reply | None = None
        self._last_command = ""
        self.sketch = Sketch()
        self.text = read_text(file)
        for number, line in enumerate(self.text.split("\n"), 1):
            try:
                self.lines += [(number, words)] if (words := split(line)) else []
            except BadLine as error:
                raise BadInput(Problem(str(file), number, str(error))) from error
        if not self.lines:
            raise BadInput(Problem(str(file), 1, "the scenario is empty", "Begin with: station bilina"))

    def step(self) -> None:
        """Carries out the next line. Raises BadInput if it cannot be understood."""
        number, words = self.lines[self.position]
        self.position += 1
        try:
            self._carry_out(number, words)
        except (BadLine, UnknownName) as error:
            raise BadInput(Problem(str(self.file), number, str(error))) from error
        except BadInput as error:
            here = Problem(str(self.file), number, "this station cannot be used")
            raise BadInput(here, *error.problems) from error

    def _carry_out(self, number: int, words: list[str]) -> None:
        verb, operands = words[0].lower(), words[1:]
        if verb == "station":
            self.board, self.reply = self._runner.start(self.file.parent, StationLine.of(operands)), None
            self.sketch = Sketch()
        elif self.board is None:
            raise BadLine("no station has been started. Begin with a line such as: station bilina")
        elif verb == "expect":
            expected, actual = expectations.check(self.board, self.reply, operands)
            if expected == actual:
                self.result.passed += 1
            else:
                cause = f"{' '.join(words[:3])}: expected {expected}, actual {actual.strip()}"
                why = causes.of(
                    self.board, (self._last_command, self.reply) if self.reply else None, operands
                )
                self.result.failures.append(Problem(str(self.file), number, cause, why))
        elif verb == "scan":
            scan(self.board, operands)
        elif verb == "show":
            self.sketch.show(self.board, operands)
        elif verb in ACTIONS:
            ACTIONS[verb](self.board, operands)
        else:
            self._command(self.board, words)

    def _command(self, board: SimulatedBoard, words: list[str]) -> None:
        """A typing mistake must not pass for a command that did nothing, unless the scenario expects it."""
        self._last_command = " ".join(words)
        self.reply = board.command(self._last_command)
        following = self.lines[self.position][1] if self.position < len(self.lines) else []
        if self.reply.word == "ERROR" and [word.lower() for word in following[:2]] != ["expect", "reply"]:
            fix = "" if fold(words[0]) in VERBS else did_you_mean(words[0], [*VERBS, *ACTIONS, "expect"])
            raise BadLine(f"{self.reply.text.removeprefix('ERROR ')}. {fix}".rstrip(". "))


class Runner:
    """Compiles each station once, however many scenarios start it."""

    def __init__(self, new_board: Callable[[Station], SimulatedBoard] = SimulatedBoard) -> None:
        self._new_board = new_board
        self._builder = Builder()

    def start(self, folder: Path, line: StationLine) -> SimulatedBoard:
        file = shipped.find("stations", line.file, beside=folder)
        return self._new_board(self._builder.build(file, line.overrides))

    def run(self, file: Path) -> Result:
        playback = Playback(self, file)
        while playback.position < len(playback.lines):
            playback.step()
        return playback.result
