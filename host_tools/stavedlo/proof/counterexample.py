"""Plays traces on the simulated board, and writes down the first that really breaks a claim."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

from stavedlo.interlocking.build import Station
from stavedlo.proof.claims.observer import Claim
from stavedlo.proof.model import Model
from stavedlo.proof.system import System
from stavedlo.proof.terms import Chance, Term, some
from stavedlo.proof.traces import Step, Tracer
from stavedlo.proof.trains.accidents import Accident
from stavedlo.proof.trains.equipment import FAULTS
from stavedlo.proof.trains.scene import Scene
from stavedlo.proof.trains.sketch import Sketch
from stavedlo.sim.board import SimulatedBoard, UnknownName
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

    def __init__(self, model: Model, system: System, is_ordinary: bool, image: Image, field: Field) -> None:
        super().__init__(image, field)
        self._always = [] if is_ordinary else [model.strays]
        self.chances: list[Chance] = []
        """Those of the next cycle. A fault goes on until they are set again."""
        self.agrees = True
        """The system's trains have always given the inputs that the firmware read."""
        self._model, self._system = model, system
        self._values: list[int] = []
        self._seen: dict[object, list[int]] = {}
        self.state = [0] * len(system.states)

    def cycle(self, typed: bytes) -> bytes:
        model, shape, command = self._model, self.controller.image.shape, self.controller.command
        printed, cells = super().cycle(typed), self.cells()
        read = cells[SLOW_FLASH : shape.first_command] + cells[shape.first_timer : shape.first_state]
        chances = (*self._always, *self.chances)
        self.chances = [chance for chance in self.chances if chance.kind in FAULTS]
        key = (read, command, chances, bytes(self.state))
        if key not in self._seen:
            ends = (timer.ends for timer in model.timers.values())
            sources = (model.slow_flash, model.fast_flash, *model.inputs.values(), *ends)
            free = dict[Term, int](zip(sources, read, strict=True)) | model.commands.spell(
                dict.fromkeys(command, 1)
            )
            values = [free.get(bit, int(bit in chances)) for bit in self._system.free]
            self._seen[key] = self._system.evaluate(values, self.state)
        self._values = self._seen[key]
        inputs = cells[shape.first_command - shape.inputs : shape.first_command]
        self.agrees &= list(inputs) == [self.holds(reading) for reading in model.readings.values()]
        self.state = [self._values[literal] for literal in self._system.next]
        return printed

    def holds(self, term: Term) -> bool:
        return bool(self._values[self._system.literal(term)])


class _Playback:
    def __init__(
        self, station: Station, scene: Scene, system: System, claims: list[Claim], *, restarts: bool
    ) -> None:
        model, with_trains = scene.model, isinstance(claims[0], Accident)
        self._board = SimulatedBoard(station, processor=partial(_Follower, model, system, with_trains))
        self._claims, self._timers = claims, list(model.timers)
        self._lines: list[str] = []
        if restarts:
            self._board.restart()
            self._board.step()
            self._lines += ["restart", f"wait {CYCLE_MS / 1000:g}"]
        assert isinstance(self._board.processor, _Follower)
        self.follower = self._board.processor
        self._sketch = Sketch(scene, self.follower.holds)

    def play(self, trace: list[Step]) -> Finding | None:
        for step in trace:
            channel = self.follower.controller.a
            left_ms = max((channel.time_left_ms(self._timers.index(name)) for name in step.timers), default=0)
            if found := self._wait((left_ms - 1) // CYCLE_MS):
                return found
            changes = [f"{name}={'on' if value else 'off'}" for name, value in step.inputs.items()]
            first, *more = step.commands or [""]
            words = [*changes, *first.split(), *(nuz.split()[1] for nuz in more)]
            self.follower.chances = step.chances
            scan(self._board, words)
            self._lines += [" ".join(["scan", *words]), *self._sketch.changes()]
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
            if self.follower.holds(claim.broken) and self.follower.agrees:
                if isinstance(claim, Accident):
                    self._lines += self._sketch.accident(claim.text, claim.section, claim.beside)
                shown = [lines for lines, fails in claim.symptoms.items() if self.follower.holds(fails)]
                return self._written_down(claim.text, "\n".join(shown).splitlines())
        return None

    def _written_down(self, text: str, symptoms: list[str]) -> Finding:
        """With a scenario only if that really fails. An indication may follow the logic by a cycle."""
        with suppress(UnknownName):  # No scenario can speak of an output that the image lacks.
            if self._fails(symptoms):
                return Finding(text, self._lines)
            scan(self._board, [])
            self._lines.append("scan")
            if self._fails(symptoms):
                return Finding(text, self._lines)
        return Finding(text)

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


def counterexample(
    station: Station, scene: Scene, claims: list[Claim], has_time: Callable[[], bool]
) -> Finding:
    """Each of `claims` is known to be broken, if only with timers that end out of turn."""
    claims = [claim for claim in claims if isinstance(claim, Accident)] or claims
    terms = [term for claim in claims for term in (claim.broken, *claim.symptoms.values())]
    broken = some(claim.broken for claim in claims)
    tracer = Tracer(scene.model, broken, [*terms, *scene.named.values(), *scene.lies.values()])
    attempts = [(restarts, set(tracer.chances)) for restarts in (False, True)]
    if isinstance(claims[0], Accident):
        faults = {chance for chance in tracer.chances if chance.kind in FAULTS}
        # A station that sets a route by itself leaves no time for vehicles to be put down after it is ready.
        restarts = any(signal.keys.ab for signal in scene.layout.signals.values())
        attempts = [(restarts, {scene.model.strays, *left_out}) for left_out in (faults, ())]
    for restarts, left_out in attempts:
        new_playback = partial(_Playback, station, scene, tracer.system, claims, restarts=restarts)
        traces = tracer.traces(new_playback().follower.state, left_out, has_time)
        for trace in islice(traces, _TRIES):
            if (found := new_playback().play(trace)) and found.lines:
                return found
    return Finding(claims[0].text)
