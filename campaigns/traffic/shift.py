"""One spell of work on a fresh board, with a log of all that happened in it."""

from collections.abc import Callable
from random import Random

from campaigns.outcome import Outcome
from campaigns.traffic.assumptions import Assumptions
from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.trains import Traffic, Train
from stavedlo.station.plan.layout import Layout

_LINES_REPORTED = 40


def _announced_sections(layout: Layout) -> set[str]:
    """Those in which a crossing can be kept closed for every train: it takes a detector there, and on a
    line another one further out."""
    detected = {name for name, section in layout.sections.items() if section.detected}
    outermost = ([name for name in line.sections if name in detected][-1:] for line in layout.lines.values())
    return detected.difference(*outermost)


class Shift:
    def __init__(self, board: SimulatedBoard, random: Random, outcome: Outcome) -> None:
        self.layout, self.table = board.station.layout, board.station.table
        self.random, self.counts = random, outcome.counts
        self.board = board
        self.traffic = Traffic(self.board)
        self.assumptions = Assumptions(board, self.traffic)
        self.mishaps: list[str] = []
        self.log: list[str] = []
        self._announced = _announced_sections(self.layout)
        self.traffic.on_accident.append(lambda accident: self._mishap(str(accident)))
        self.traffic.on_detector.append(self._detector_changed)
        self.traffic.on_leave.append(lambda line, train: self.counts.update(["departures"]))
        self.board.before_cycle.append(self._watch_crossings)

    def habit(self, deeds: dict[Callable[[], None], int]) -> Callable[[], None]:
        """Does one of `deeds`. Each shift bends their weights its own way, as an even mix gets nowhere."""
        weights = [weight * self.random.choice([0.2, 1, 1, 3]) for weight in deeds.values()]
        return lambda: self.random.choices(list(deeds), weights)[0]()

    def signal_ahead(self, train: Train) -> str | None:
        """The next one, if no point comes first."""
        head = train.pieces[0].out
        signals = map(
            self.layout.signal_facing, self.layout.plain_track(head) if head in self.layout.joints else ()
        )
        return next((signal.name for signal in signals if signal and signal.stops_shunting), None)

    def signals_passed_unseen(self) -> list[str]:
        """They are still clear, as no detector on either side will tell that a train has passed them."""
        unseen, beyond = self.assumptions.vehicles_that_stay(), self.layout.section_beyond
        return [
            signal.name
            for signal in self.layout.signals.values()
            if unseen and beyond(signal.ahead) in unseen and self.board.signal(signal.name) != "stop"
            if not self._will_be_missed(beyond(signal.behind), beyond(signal.ahead))
        ]

    def _will_be_missed(self, before: str | None, past: str | None) -> bool:
        """Whether a train reaches from `past` back into `before`, whose detector will show it leave."""
        trains = self.traffic.trains.values()
        is_detected = before is not None and self.layout.sections[before].detected
        return is_detected and any(before in train.sections and past in train.sections for train in trains)

    def note(self, event: str) -> None:
        self.log.append(f"{self.board.seconds:8.1f} {event}")

    def report(self, flaw: str) -> str:
        return "\n".join([flaw, *self.log[-_LINES_REPORTED:]])

    def _mishap(self, what: str) -> None:
        self.mishaps.append(what)
        self.note(what)

    def _detector_changed(self, section: str, occupied: bool) -> None:
        self.counts["sections entered"] += occupied
        self.note(f"{'occupy' if occupied else 'vacate'} {section}")

    def _watch_crossings(self) -> None:
        for name, crossing in self.layout.crossings.items():
            for train in () if self.board.trackside.output(f"{name}.close") else self.traffic.trains.values():
                if train.speed and self._announced.intersection(crossing.sections, train.sections):
                    self._mishap(f"train {train.name} ran over crossing {name}, which was open")
