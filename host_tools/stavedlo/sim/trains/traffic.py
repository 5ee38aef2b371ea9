"""All the trains of one simulated board: they come, move, work the detectors, and go."""

from collections.abc import Callable
from itertools import count
from typing import Literal

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.trains import accidents
from stavedlo.sim.trains.accidents import Accident
from stavedlo.sim.trains.driver import CYCLE_S, MARGIN_METRES, Driver
from stavedlo.sim.trains.numbering import Numbering
from stavedlo.sim.trains.rails import Piece, Rails
from stavedlo.sim.trains.train import Train
from stavedlo.sim.trains.wheels import Wheels
from stavedlo.station.plan.layout import End, Kind, Line

USUAL_LENGTH = 120
LENGTH_MIN, LENGTH_MAX = 10, 1000
TRAINS_MAX = 50
# The driver of a standing train looks up only so often, which keeps a full station cheap to simulate.
_GLANCE_CYCLES = 5

_REASONS = {
    "no_entry_signal": "line {} has no entry signal",
    "no_consent": "the neighbour on line {} has not been granted consent",
    "line_in_use": "line {} has a train on it, or a departure set",
    "no_plain_track": "section {} has no plain track to stand on",
    "section_in_use": "there is a train in section {} already",
    "bad_length": f"a train must be {LENGTH_MIN} to {LENGTH_MAX} m long, and fit in {{}}",
    "too_many": f"there is no room for train {{}}: the limit is {TRAINS_MAX} trains",
    "name_in_use": "there is a train {} already",
}


class NotPossible(ValueError):
    def __init__(self, reason: str, name: str) -> None:
        super().__init__(_REASONS[reason].format(name))
        self.reason = reason


class Traffic:
    """The trains move whenever the board steps. No method takes any time."""

    def __init__(self, board: SimulatedBoard) -> None:
        self.trains: dict[str, Train] = {}
        self.accidents: list[Accident] = []
        self.on_detector: list[Callable[[str, bool], None]] = []
        """Each is given a section whose detector a train has changed, and whether it is now occupied."""
        self.on_leave: list[Callable[[str, Train], None]] = []
        """Each is given a line and the train whose head has passed its far end."""
        self.on_accident: list[Callable[[Accident], None]] = []
        self._board, self._layout = board, board.station.layout
        self._rails = Rails(self._layout, board.trackside)
        self.driver = Driver(self._rails)
        self._wheels = Wheels(self._layout)
        self.names = map(str, count(1))
        """For the trains that are given none."""
        self._numbering = Numbering(board, self.trains)
        self._covered: dict[str, bool] = {}
        """The sections in which trains are seen, and whether it was a train that made the detector say so."""
        board.before_cycle.append(self._cycle)

    def enter(self, line: str, length: float = USUAL_LENGTH, name: str | None = None) -> Train:
        """The neighbour sends a train, if it may."""
        entry = self._line(line)
        if entry.consent and not self._board.trackside.output(f"{entry.name}.our_grant"):
            raise NotPossible("no_consent", entry.name)
        if entry.entry_signal and self._has_departure(entry, entry.entry_signal):
            raise NotPossible("line_in_use", entry.name)
        return self.arrive(line, length, name)

    def arrive(self, line: str, length: float = USUAL_LENGTH, name: str | None = None) -> Train:
        """A train comes in from the far end of the line, whatever was agreed, as fast as signals allow."""
        entry = self._line(line)
        ends = list(self._layout.plain_track(entry.end))
        stops = (
            at for at, end in enumerate(ends) if (s := self._layout.signal_facing(end)) and s.stops_trains
        )
        if (first_signal := next(stops, None)) is None:
            raise NotPossible("no_entry_signal", entry.name)
        if self._is_in_the_way(entry, ends, first_signal):
            raise NotPossible("line_in_use", entry.name)
        outside = self._rails.piece(entry.end).reversed
        train = self._add(name, length, outside, outside.metres - (0 if entry.sections else MARGIN_METRES))
        train.mode = "train"
        train.speed = train.speed_limit = self.driver.line_speed
        train.speed = self.driver.signalled_speed(train)
        return train

    def _line(self, name: str) -> Line:
        return self._layout.lines[self._board.name(name, self._layout.lines, "line")]

    def is_on_line(self, line: str) -> bool:
        """Whether any part of a train is."""
        entry = self._layout.lines[line]
        nodes = (piece.node for train in self.trains.values() for piece in train.pieces)
        return any(node is entry.end.node or node.section in entry.sections for node in nodes)

    def _is_in_the_way(self, line: Line, inwards: list[End], first_signal: int) -> bool:
        """Any train on the line is, unless it is coming in too, and is past a block signal."""
        sections = line.sections or [end.node.section for end in inwards[:first_signal] if end.node.section]
        pieces = (piece for train in self.trains.values() for piece in train.pieces)
        on_line = (piece for piece in pieces if piece.node is line.end.node or piece.node.section in sections)
        return any(piece.entered not in inwards[first_signal:] for piece in on_line)

    def _has_departure(self, line: Line, entry_signal: str) -> bool:
        """The two operators would have agreed on it by telephone, so the neighbour sends nothing."""
        holds = self._board.indications.holds
        last = list(line.sections[:1])
        if not holds(entry_signal, "routed"):
            last += filter(None, [self._layout.section_beyond(self._layout.signals[entry_signal].ahead)])
        return any(holds(section, "locked") and holds(section, "for_train") for section in last)

    def place(
        self, section: str, heading: Literal["left", "right"] = "right", length: float | None = None
    ) -> Train:
        """A train stands at the end of the section that it faces. By default it is cut to fit."""
        section = self._board.name(section, self._layout.sections, "section")
        if section not in self._rails.plain:
            raise NotPossible("no_plain_track", section)
        if any(section in train.sections for train in self.trains.values()):
            raise NotPossible("section_in_use", section)
        piece = self._rails.piece(End(self._rails.plain[section], "left" if heading == "right" else "right"))
        room = piece.metres - 2 * MARGIN_METRES
        if length is not None and length > room:
            raise NotPossible("bad_length", section)
        length = min(USUAL_LENGTH, room) if length is None else length
        return self._add(None, length, piece, piece.metres - MARGIN_METRES)

    def _add(self, name: str | None, length: float, piece: Piece, front: float) -> Train:
        if not LENGTH_MIN <= length <= LENGTH_MAX:
            raise NotPossible("bad_length", piece.node.name)
        name = name or next(name for name in self.names if name not in self.trains)
        if name in self.trains or len(self.trains) >= TRAINS_MAX:
            raise NotPossible("name_in_use" if name in self.trains else "too_many", name)
        train = self.trains[name] = Train(name, length, piece, front)
        self._numbering.add(train)
        self._work_detectors()
        return train

    def remove(self, train: Train) -> None:
        self.trains.pop(train.name, None)
        self._work_detectors()

    def _cycle(self) -> None:
        if not self.trains:
            return
        self._numbering.tick()
        self._wheels.let_a_cycle_pass()
        unpowered = self._board.trackside.unpowered
        for train in list(self.trains.values()):
            if unpowered and not unpowered.isdisjoint(train.engine_sections):
                train.speed = 0
            elif not train.is_wrecked and (train.speed or self._board.cycles % _GLANCE_CYCLES == 0):
                self.driver.drive(train, self.trains.values())
                if train.speed:
                    self._move(train)
        for accident in accidents.as_they_stand(list(self.trains.values()), self._rails):
            self._wreck(accident)
        self._work_detectors()

    def _move(self, train: Train) -> None:
        train.front += train.speed * CYCLE_S
        while train.front > train.pieces[0].metres and (piece := self._rails.after(train.pieces[0])):
            train.front -= train.pieces[0].metres
            train.pieces.appendleft(piece)
            self.driver.pass_into(train, piece)
            if accident := accidents.on_entering(train, self._rails):
                train.front = 0
                self._wreck(accident)
            elif piece.node.kind is Kind.LINE:
                for listener in self.on_leave:
                    listener(piece.node.name, train)
        train.draw_tail()
        last = train.pieces[-1]
        if last.node.kind is Kind.LINE and last.entered in self._layout.joints:
            del self.trains[train.name]

    def _wreck(self, accident: Accident) -> None:
        for name in accident.trains:
            self.trains[name].is_wrecked, self.trains[name].speed = True, 0
        self.accidents.append(accident)
        for listener in self.on_accident:
            listener(accident)

    def _work_detectors(self) -> None:
        """Only a train's coming and going changes a detector, and never one that was occupied by hand."""
        side = self._board.trackside
        covered = [section for train in self.trains.values() for section in self._wheels.seen_in(train)]
        for section in covered:
            if section not in self._covered:
                index = side.input_index.get(f"{section}.clear")
                self._covered[section] = index is not None and bool(side.inputs[index])
                if self._covered[section]:
                    self._show(section, occupied=True)
        for section in [section for section in self._covered if section not in covered]:
            if self._covered.pop(section):
                self._show(section, occupied=False)

    def _show(self, section: str, *, occupied: bool) -> None:
        self._board.trackside.set(f"{section}.clear", not occupied)
        for listener in self.on_detector:
            listener(section, occupied)
