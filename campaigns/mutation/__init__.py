"""Puts mistakes into the shipped stations, to see how many the proof and the scenarios catch."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from random import Random

from campaigns.mutation.comparison import Recording
from campaigns.mutation.drills import drills
from campaigns.mutation.mutants import logic_mutant, table_mutant
from campaigns.outcome import Outcome, seeded_command
from stavedlo.interlocking.build import Station, build
from stavedlo.proof.counterexample import Finding
from stavedlo.proof.model import Model
from stavedlo.proof.prover import prove
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.scenario.runner import Playback, Runner
from stavedlo.station.files import shipped
from stavedlo.station.files.problems import BadInput

STATIONS = ("bilina", "fouling", "reversal", "flank", "lhota")


@contextmanager
def _scenario_file(text: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "made.scenario"
        file.write_text(text, encoding="utf-8")
        yield file


def is_replayed(finding: Finding, station: Station) -> bool:
    """Its scenario fails on the image for which it was written."""
    with _scenario_file(finding.scenario(Path(station.layout.file))) as file:
        return bool(Runner(lambda _: SimulatedBoard(station)).run(file).failures)


class Subject:
    """A shipped station, its drills, and the parts of the shipped scenarios that run on its image."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.station = self._on_board = build(name)
        self.recording = Recording(self.station)
        self._runner = Runner(lambda _: SimulatedBoard(self._on_board))
        files = sorted((shipped.ROOT / "stations" / "scenarios").glob("*.scenario"))
        commands = Model(self.station.open_image()).commands.words
        self._playbacks = {
            "scenarios": [self._parts_of(file, name) for file in files],
            "drills": [self._playback_of(name, lines) for lines in drills(self.station.layout, commands)],
        }
        # A mutant fails many of one kind, and so meets one soon.
        Random(0).shuffle(self._playbacks["drills"])

    def _parts_of(self, file: Path, name: str) -> Playback:
        playback, lines, is_ours = Playback(self._runner, file), [], False
        keys = self.station.layout.keys.model_dump()
        no_change = {f"../{name}.toml", *(f"{key}={value}".lower() for key, value in keys.items())}
        for number, words in playback.lines:
            if words[0] == "station":
                is_ours = no_change.issuperset(word.lower() for word in words[1:])
            lines += [(number, words)] if is_ours else []
        playback.lines = lines
        return playback

    def _playback_of(self, name: str, lines: list[str]) -> Playback:
        with _scenario_file("\n".join([f"station {name}", *lines])) as file:
            return Playback(self._runner, file)

    def failure(self, station: Station) -> tuple[str, str] | None:
        """The first: whether in the scenarios or the drills, and what it is."""
        self._on_board = station
        for kind, playbacks in self._playbacks.items():
            for playback in playbacks:
                playback.position, failures = 0, playback.result.failures
                failures.clear()
                try:
                    while playback.position < len(playback.lines) and not failures:
                        playback.step()
                except BadInput as error:
                    failures += error.problems
                playback.board = None  # Thousands of them would fill the memory.
                if failures:
                    played = "; ".join(" ".join(words) for _, words in playback.lines[: playback.position])
                    return kind, f"{failures[0].cause}, after {played[-400:]}"
        return None


@cache
def _subject(name: str) -> Subject:
    subject = Subject(name)
    if failure := subject.failure(subject.station):
        raise RuntimeError(f"{name} fails without any mutation: {failure[1]}")
    return subject


def run(seed: int) -> Outcome:
    """Each seed is one mutant: three of the logic, then one of the table. A flaw is a permissive survivor."""
    return try_mutant(_subject(STATIONS[seed % len(STATIONS)]), seed)


def try_mutant(subject: Subject, seed: int) -> Outcome:
    name, kind, outcome = subject.name, "table" if seed % 4 == 3 else "logic", Outcome()
    mutant = (table_mutant if kind == "table" else logic_mutant)(subject.station, Random(seed))
    difference = "more permissive" if mutant.changes_a_time else subject.recording.difference(mutant.station)
    if difference == "none seen":
        outcome.counts[f"{kind} mutants with no change seen"] += 1
        return outcome
    if finding := prove(mutant.station).finding:
        fate = "caught by the proof"
        if finding.lines and not is_replayed(finding, mutant.station):
            outcome.flaws.append(f"{name}: {mutant.what}: its counterexample does not fail")
        outcome.counts[f"counterexamples {'with' if finding.lines else 'without'} a scenario"] += 1
    elif failure := subject.failure(mutant.station):
        fate = f"caught by the {failure[0]}"
    else:
        fate = "not caught"
        if difference == "more permissive":
            outcome.flaws.append(f"{name}: {mutant.what}: more permissive, and not caught")
    outcome.counts[f"{kind} mutants, {difference}, {fate}"] += 1
    return outcome


command = seeded_command(run, 400)
