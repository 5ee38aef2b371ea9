"""A simulated board behind the panel, and all that a teacher can do to it."""

import asyncio
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from stavedlo.interlocking.build import Station
from stavedlo.sim.board import ACTION_CYCLES, SimulatedBoard, UnknownName, cycles_in
from stavedlo.sim.client import attach
from stavedlo.sim.processor import LocalProcessor
from stavedlo.sim.scenario.actions import ACTIONS
from stavedlo.sim.scenario.runner import Runner
from stavedlo.sim.scenario.station_line import StationLine
from stavedlo.sim.scenario.syntax import BadLine, seconds
from stavedlo.sim.trains import Accident, Traffic
from stavedlo.sim.trains.line_up import line_up
from stavedlo.workplace.panel import rolling_stock
from stavedlo.workplace.panel.lessons.tutor import Tutor
from stavedlo.workplace.panel.pace import SLICE_SECONDS, Pace
from stavedlo.workplace.panel.recording import Recording
from stavedlo.workplace.panel.shelf import shelf
from stavedlo.workplace.panel.site import Site, reply_word
from stavedlo.workplace.panel.stepping import Stepping
from stavedlo_board.image import GATE_INPUTS

_TIMELESS = ("expect", "show")


class Simulation(Site):
    board: SimulatedBoard
    trains: Traffic
    recording: Recording

    def __init__(
        self,
        station: Station,
        new_board: Callable[[Station], SimulatedBoard] = SimulatedBoard,
        *,
        trains: int = 0,
    ) -> None:
        super().__init__()
        self.pace = Pace(lambda: self.board.step())
        self.stepping: Stepping | None = None
        self.tutor: Tutor | None = None
        self._station, self._new_board = station, new_board
        self._file = Path(station.layout.file)
        self.shelf = shelf(self._file)
        self._trains_at_start = trains
        self._begin_afresh()

    def _begin_afresh(self) -> None:
        self._adopt(self._new_board(self._station))
        line_up(self.trains, self._station.layout, self._trains_at_start)

    async def run(self) -> None:
        await self.pace.run()

    def _adopt(self, board: SimulatedBoard, overrides: Sequence[str] = ()) -> None:
        self.board, self.trains, self.recording = board, Traffic(board), Recording(board, overrides)
        self.trains.on_detector.append(self._record_detector)
        self.trains.on_accident.append(self._log_accident)
        self._show(board.station, attach(board))
        board.listeners.append(self.say)
        board.before_cycle.append(self._look_at_pupil)
        board.step(ACTION_CYCLES)

    def _look_at_pupil(self) -> None:
        """Time stands still while the pupil reads what has happened."""
        if self.tutor and self.tutor.look(self.board, self.trains):
            self.pace.speed = 0

    def _record_detector(self, section: str, is_occupied: bool) -> None:
        self.recording.action(self.board.cycles, ["occupy" if is_occupied else "vacate", section])

    def _log_accident(self, accident: Accident) -> None:
        self.note(kind="accident", key=accident.kind, place=accident.place, trains=accident.trains)

    def state(self) -> dict[str, object]:
        playback = self.stepping.playback if self.stepping else None
        sketch = playback.sketch if playback and playback.board is self.board else None
        return {
            "speed": self.pace.speed,
            "seconds": int(self.board.seconds),
            "trains": rolling_stock.trains(self.trains, self.picture.drawing),
            "sketched": rolling_stock.sketched(sketch, self.picture.drawing) if sketch else [],
            "stepping": self.stepping.progress() if self.stepping else None,
            "lesson": self.tutor.shown() if self.tutor else None,
        }

    async def perform(self, text: str, operator: str, language: str) -> str | None:
        """A scenario's action may be typed in place of a command."""
        words, recording, cycle = text.split(), self.recording, self.board.cycles
        if words and words[0].lower() in ACTIONS:
            return await self.act(words, operator)
        reply = await super().perform(text, operator, language)
        if self.tutor:
            self.tutor.hear(text, reply_word(reply))
            self._look_at_pupil()
        if reply_word(reply) == "CONFIRM":
            self.pace.speed = min(self.pace.speed, 1)  # Else the time for ASDF would fly by.
        if reply_word(reply) not in ("ERROR", "SILENT"):
            is_prompt = self.board.cycles == cycle + ACTION_CYCLES
            recording.command(cycle, operator, words, reply_word(reply), is_prompt)
        return reply

    def _hasten(self, reply: "asyncio.Future[str | None]") -> None:
        """As in a scenario, a command takes 0.3 s, so it works while time is paused too."""
        self.board.step(ACTION_CYCLES)
        while not reply.done():
            self.board.step()

    async def act(self, words: list[str], operator: str) -> str:
        """Carries out a scenario's action, and answers as the console would."""
        verb, cycle = words[0].lower(), self.board.cycles
        try:
            if verb not in ACTIONS:
                raise BadLine(f"there is no action {verb}")
            if verb == "wait" and len(words) == 2:
                await self._fast_forward(seconds(words[1]))
            else:
                ACTIONS[verb](self.board, words[1:])
                self._has_done(cycle, words)
        except (BadLine, UnknownName) as error:
            return f"ERROR {error}"
        self.note(kind="action", operator=operator, text=" ".join(words))
        return "OK"

    def _has_done(self, cycle: int, words: list[str], reply: str = "") -> None:
        self.recording.action(cycle, words, reply)
        if words[0].lower() == "restart":
            self.picture.client.lose()  # Else a paused panel would go on showing the old aspects.

    async def _fast_forward(self, duration_seconds: float) -> None:
        board = self.board
        end = board.cycles + cycles_in(duration_seconds)
        while board is self.board and board.cycles < end:
            slice_end = time.monotonic() + SLICE_SECONDS
            while board.cycles < end and time.monotonic() < slice_end:
                board.step()
            await asyncio.sleep(0.005)

    def order_train(self, order: str, name: str) -> None:
        """`name` is a line's, a section's or a train's. Raises NotPossible and UnknownName."""
        traffic = self.trains
        if order == "enter":
            traffic.enter(name)
        elif order in ("place_left", "place_right"):
            traffic.place(name, "left" if order == "place_left" else "right")
        elif train := traffic.trains.get(name):
            train.has_unseen_wagons ^= order == "unseen"
            train.has_dirty_wheels ^= order == "dirty"
            orders = {"stop": train.stop, "go": train.go, "reverse": train.reverse, "on": train.order_on}
            if order in orders:
                orders[order]()
            elif order == "remove":
                traffic.remove(train)
        if not self.pace.speed:
            self.board.step(ACTION_CYCLES)

    def corrupt(self) -> None:
        """Flips one bit of a truth table in channel B. The firmware has to find that out by itself."""
        if isinstance(self.board.processor, LocalProcessor):
            self.recording.end("Here a channel was corrupted, which a scenario cannot do.")
            sound = self.board.station.open_image().program(1)[GATE_INPUTS]
            self.board.processor.controller.b.program[GATE_INPUTS] = sound ^ 1
            self.pace.speed = self.pace.speed or 1
            self.note(kind="corrupted")

    def restart(self) -> None:
        """In a lesson it is a real one, with the start-up wait. Else all begins afresh."""
        if self.tutor:
            cycle = self.board.cycles
            self.board.restart()
            self._has_done(cycle, ["restart"])
            self.board.step(ACTION_CYCLES)
        else:
            self.close()
        self.note(kind="restarted")

    def close(self) -> None:
        """The way back from a lesson or a scenario to the panel's own station."""
        self.stepping, self.tutor, self.pace.speed = None, None, 1
        self._begin_afresh()

    @property
    def has_lessons(self) -> bool:
        """Whether a lesson or a scenario may take the board over."""
        return True

    def begin_lesson(self, tutor: Tutor, station: Station, overrides: Sequence[str]) -> None:
        if self.has_lessons:
            self.stepping, self.tutor, self.pace.speed = None, tutor, tutor.step.speed
            self._adopt(self._new_board(station), overrides)

    async def open_scenario(self, number: int) -> None:
        """Raises BadInput."""
        entry = self.shelf[number]
        stepping = Stepping(Runner(self._new_board), entry.file, entry.start)
        await self._begin(stepping)
        while stepping is self.stepping and stepping.upcoming and stepping.upcoming[0] < entry.line:
            await self.step_scenario()
            await asyncio.sleep(0)

    async def play(self, file: Path) -> None:
        """Raises BadInput."""
        await self._begin(Stepping(Runner(self._new_board), file, 1))

    async def upload_scenario(self, name: str, data: bytes) -> None:
        """Raises BadInput."""
        await self._begin(Stepping.uploaded(name, data, self._new_board, self._file))

    async def _begin(self, stepping: Stepping) -> None:
        if self.has_lessons and not (self.stepping and self.stepping.is_busy):
            self.stepping, self.tutor = stepping, None
            await self.step_scenario()

    async def step_scenario(self) -> None:
        """One line, and what is shown or expected after it. Time passes only as the scenario says."""
        stepping = self.stepping
        if stepping is None or stepping.is_busy or stepping.upcoming is None:
            return
        stepping.is_busy, self.pace.speed = True, 0
        try:
            await self._carry_out(stepping, *stepping.upcoming)
            while stepping.upcoming and stepping.upcoming[1][0].lower() in _TIMELESS:
                stepping.step()
        finally:
            stepping.is_busy = False

    async def _carry_out(self, stepping: Stepping, number: int, words: list[str]) -> None:
        verb, board, cycle = words[0].lower(), self.board, self.board.cycles
        if verb == "station":
            await asyncio.to_thread(stepping.step)
            if stepping is self.stepping and stepping.playback.board and not stepping.outcomes[number]:
                self._adopt(stepping.playback.board, StationLine.of(words[1:]).pairs)
        elif verb == "wait" and stepping.playback.board is board and await self.act(words, "") == "OK":
            stepping.skip()
        else:
            stepping.step()
            if verb not in _TIMELESS and not stepping.outcomes[number]:
                reply = stepping.replies.get(number)
                self._has_done(cycle, words, reply_word(reply) if reply else "")
