"""One spell of work on a fresh board, with a log of all that happened in it."""

from collections.abc import Callable
from random import Random

from campaigns.outcome import Outcome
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

    def unseen_vehicles(self) -> set[str]:
        """The sections without detection that have a train in them."""
        sections = (section for train in self.traffic.trains.values() for section in train.sections)
        return {name for name in sections if not self.layout.sections[name].detected}

    def signals_passed_unseen(self) -> list[str]:
        """They are still clear, as the train that passed them has come to no detector yet."""
        unseen, beyond = self.unseen_vehicles(), self.layout.section_beyond
        signals = [s for s in self.layout.signals.values() if unseen and beyond(s.ahead) in unseen]
        return [signal.name for signal in signals if self.board.signal(signal.name) != "stop"]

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
