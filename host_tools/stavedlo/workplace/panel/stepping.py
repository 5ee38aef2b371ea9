"""Steps through a scenario: one of the shelf, one from the command line, or one from the browser."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from stavedlo.interlocking.build import Station
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.scenario.runner import Playback, Runner
from stavedlo.sim.scenario.station_line import StationLine
from stavedlo.sim.scenario.syntax import BadLine
from stavedlo.station.files import shipped
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.text import plain


class _ConfinedRunner(Runner):
    """A file that came from a browser may name no station but the panel's own, or a shipped one."""

    def __init__(self, new_board: Callable[[Station], SimulatedBoard], own: Path) -> None:
        super().__init__(new_board)
        self._known = {name: shipped.ROOT / f"stations/{name}.toml" for name in shipped.names("stations")}
        self._known[plain(own.stem).lower()] = own.resolve()

    def start(self, folder: Path, line: StationLine) -> SimulatedBoard:
        file = self._known.get(Path(line.file).stem.lower())
        if file is None:
            raise BadLine(f"this panel knows only the stations {', '.join(self._known)}")
        return super().start(file.parent, line._replace(file=file.name))


class Stepping:
    """One scenario, as far as it has been stepped through. Raises BadInput for a file that cannot be read."""

    def __init__(self, runner: Runner, file: Path, line: int) -> None:
        self.playback = Playback(runner, file)
        self.playback.position = sum(number < line for number, _ in self.playback.lines)
        self.listing = {"name": file.name, "lines": self.playback.text.rstrip().split("\n")}
        self.outcomes: dict[int, str] = {}
        """By line number: what went wrong there, or nothing."""
        self.replies: dict[int, str] = {}
        self.is_busy = False

    @classmethod
    def uploaded(
        cls, name: str, data: bytes, new_board: Callable[[Station], SimulatedBoard], own: Path
    ) -> "Stepping":
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "uploaded.scenario")
            file.write_bytes(data)
            stepping = cls(_ConfinedRunner(new_board, own), file, 1)
        stepping.listing["name"] = name
        return stepping

    @property
    def upcoming(self) -> tuple[int, list[str]] | None:
        """The next line's number and words."""
        lines, position = self.playback.lines, self.playback.position
        return lines[position] if position < len(lines) else None

    def step(self) -> None:
        """A line that cannot be understood ends the scenario."""
        playback = self.playback
        number = playback.lines[playback.position][0]
        failures, reply = len(playback.result.failures), playback.reply
        try:
            playback.step()
        except BadInput as error:
            self.outcomes[number] = "; ".join(f"{p.cause}. {p.fix}".rstrip(". ") for p in error.problems)
            playback.position = len(playback.lines)
            return
        self.outcomes[number] = "; ".join(failure.cause for failure in playback.result.failures[failures:])
        if playback.reply and playback.reply is not reply:
            self.replies[number] = playback.reply.text

    def skip(self) -> None:
        """For a line that the caller has carried out."""
        self.outcomes[self.playback.lines[self.playback.position][0]] = ""
        self.playback.position += 1

    def progress(self) -> dict[str, object]:
        return {
            "next": self.upcoming[0] if self.upcoming else None,
            "busy": self.is_busy,
            "outcomes": dict(self.outcomes),
            "replies": dict(self.replies),
            "accident": self.playback.sketch.accident,
        }
