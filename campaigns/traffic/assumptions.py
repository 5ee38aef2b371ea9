"""What the proof assumes of trains. The drivers keep to it where they can, and it is noticed where not."""

import math

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.trains import Traffic, Train
from stavedlo.sim.trains.driver import BRAKING

_REACTION_S = 0.5


class Assumptions:
    def __init__(self, board: SimulatedBoard, traffic: Traffic) -> None:
        self._board, self._traffic = board, traffic
        self._layout, table = board.station.layout, board.station.table
        self._standstill = table.timing.standstill
        self._ends = {(r.target, r.end_signal) for r in table.routes if r.kind == "VC" and not r.line}
        self._undetected = {name for name, section in self._layout.sections.items() if not section.detected}
        self._only_passed = self._undetected - {*self._layout.line_at, *(r.target for r in table.routes)}
        self._arrived_at: dict[Train, float] = {}
        self._unseen_since: dict[Train, float] = {}
        """When each came onto track without detection. One that has stopped there never counts as passing."""
        board.before_cycle.append(self._cycle)

    def unseen_vehicles(self) -> set[str]:
        """The sections without detection that have a train in them."""
        return {name for train in self._traffic.trains.values() for name in train.sections} & self._undetected

    def vehicles_that_stay(self) -> set[str]:
        """Those of them that no train is just passing over: it has stopped, will stop, or is too slow."""
        return {
            name
            for train in self._traffic.trains.values()
            for name in self._undetected.intersection(train.sections)
            if not self._is_passing(train, name)
        }

    def _is_passing(self, train: Train, section: str) -> bool:
        seconds = self._board.seconds - self._unseen_since.get(train, -math.inf)
        return section in self._only_passed and seconds < self._layout.sections[section].tail_time

    def _cycle(self) -> None:
        for train in self._traffic.trains.values():
            self._come_to_rest(train)
            if self._undetected.isdisjoint(train.sections):
                self._unseen_since.pop(train, None)
            elif not train.speed or train.is_held or train.is_reversing:
                self._unseen_since[train] = -math.inf
            else:
                self._unseen_since.setdefault(train, self._board.seconds)

    def _come_to_rest(self, train: Train) -> None:
        """Within `standstill` of arriving wholly. After that it only draws up to its signal, on sight."""
        if train.mode != "train" or len(train.sections) != 1:
            self._arrived_at.pop(train, None)
            return
        seconds = self._board.seconds - self._arrived_at.setdefault(train, self._board.seconds)
        if seconds + train.speed / BRAKING + _REACTION_S >= self._standstill and self._is_at_its_end(train):
            if train.speed:
                train.stop()
            else:
                train.lose_authority()

    def _is_at_its_end(self, train: Train) -> bool:
        layout, head = self._layout, train.pieces[0].out
        signals = map(layout.signal_facing, layout.plain_track(head) if head in layout.joints else ())
        ahead = next((signal.name for signal in signals if signal and signal.stops_trains), None)
        may_go_on = ahead is not None and self._board.trackside.output(f"{ahead}.authority")
        return (train.sections[0], ahead) in self._ends and not may_go_on
