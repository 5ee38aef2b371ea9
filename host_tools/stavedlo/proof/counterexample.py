"""Plays traces on the simulated board, and writes down the first that really breaks a claim."""

from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

from stavedlo.interlocking.build import Station
from stavedlo.proof.claims.observer import Claim
from stavedlo.proof.model import Model
from stavedlo.proof.system import System
from stavedlo.proof.terms import Term, some
from stavedlo.proof.traces import Step, Tracer
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import LocalProcessor
from stavedlo.sim.scenario import expectations
from stavedlo.sim.scenario.scan import scan
from stavedlo_board.image import SLOW_FLASH, Image
from stavedlo_board.interfaces import CYCLE_MS, Field

_TRIES = 4
_FLASHER_CYCLES = 12
"""In so many, the flashers go through all their phases."""


@dataclass(frozen=True)
class Finding:
    text: str
    lines: list[str] = field(default_factory=list)
    """Of a scenario that shows it, less the line that names the station."""

    def scenario(self, station_file: Path) -> str:
        lines = [f"# {self.text}", f'station "{station_file.as_posix()}"', *self.lines]
        return "".join(line + "\n" for line in lines)


class _Follower(LocalProcessor):
    """Runs the firmware, and keeps a system in step with it."""

    def __init__(self, model: Model, system: System, image: Image, field: Field) -> None:
        super().__init__(image, field)
        self._model, self._system = model, system
        self._values: list[int] = []
        self._seen: dict[object, list[int]] = {}
        self.state = [0] * len(system.states)

    def cycle(self, typed: bytes) -> bytes:
        model, shape, command = self._model, self.controller.image.shape, self.controller.command
        printed, cells = super().cycle(typed), self.cells()
        read = cells[SLOW_FLASH : shape.first_command] + cells[shape.first_timer : shape.first_state]
        key = (read, command, bytes(self.state))
        if key not in self._seen:
            ends = (timer.ends for timer in model.timers.values())
            sources = (model.slow_flash, model.fast_flash, *model.inputs.values(), *ends)
            free = dict(zip(sources, read, strict=True)) | model.commands.spell(dict.fromkeys(command, 1))
            self._seen[key] = self._system.evaluate([free[bit] for bit in self._system.free], self.state)
        self._values = self._seen[key]
        self.state = [self._values[literal] for literal in self._system.next]
        return printed

    def holds(self, term: Term) -> bool:
        return bool(self._values[self._system.literal(term)])


class _Playback:
    def __init__(
        self, station: Station, model: Model, system: System, claims: list[Claim], *, restarts: bool
    ) -> None:
        self._board = SimulatedBoard(station, processor=partial(_Follower, model, system))
        self._claims, self._timers = claims, list(model.timers)
        self._lines: list[str] = []
        if restarts:
            self._board.restart()
            self._board.step()
            self._lines += ["restart", f"wait {CYCLE_MS / 1000:g}"]
        assert isinstance(self._board.processor, _Follower)
        self.follower = self._board.processor

    def play(self, trace: list[Step]) -> Finding | None:
        for step in trace:
            channel = self.follower.controller.a
            left_ms = max((channel.time_left_ms(self._timers.index(name)) for name in step.timers), default=0)
            if found := self._wait((left_ms - 1) // CYCLE_MS):
                return found
            changes = [f"{name}={'on' if value else 'off'}" for name, value in step.inputs.items()]
            first, *more = step.commands or [""]
            words = [*changes, *first.split(), *(nuz.split()[1] for nuz in more)]
            scan(self._board, words)
            self._lines.append(" ".join(["scan", *words]))
            if found := self._finding():
                return found
        return self._wait(_FLASHER_CYCLES)

    def _wait(self, cycles: int) -> Finding | None:
        found, waited = None, 0
        while waited < cycles and not found:
            self._board.step()
            waited += 1
            found = any(self.follower.holds(claim.broken) for claim in self._claims)
        self._lines += [f"wait {waited * CYCLE_MS / 1000:g}"] if waited else []
        return self._finding()

    def _finding(self) -> Finding | None:
        for claim in self._claims:
            if self.follower.holds(claim.broken):
                shown = [lines for lines, fails in claim.symptoms.items() if self.follower.holds(fails)]
                return self._written_down(claim.text, "\n".join(shown).splitlines())
        return None

    def _written_down(self, text: str, symptoms: list[str]) -> Finding:
        """With a scenario only if that really fails. An indication may follow the logic by a cycle."""
        if not self._fails(symptoms):
            scan(self._board, [])
            self._lines.append("scan")
            if not self._fails(symptoms):
                return Finding(text)
        return Finding(text, self._lines)

    def _fails(self, lines: list[str]) -> bool:
        reply, has_failed = None, False
        for line in lines:
            if line.startswith("expect "):
                expected, actual = expectations.check(self._board, reply, line.split()[1:])
                has_failed |= expected != actual
            else:
                reply = self._board.command(line)
        self._lines += lines
        return has_failed


def counterexample(station: Station, model: Model, claims: list[Claim]) -> Finding:
    """Each of `claims` is known to be broken, if only with timers that end out of turn."""
    terms = [term for claim in claims for term in (claim.broken, *claim.symptoms.values())]
    tracer = Tracer(model, some(claim.broken for claim in claims), terms)
    for restarts in (False, True):
        new_playback = partial(_Playback, station, model, tracer.system, claims, restarts=restarts)
        for trace in islice(tracer.traces(new_playback().follower.state), _TRIES):
            if (found := new_playback().play(trace)) and found.lines:
                return found
    return Finding(claims[0].text)
