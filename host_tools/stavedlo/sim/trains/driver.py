"""How a train is driven.

The driver relies on the next signal and is ready to stop at the one after. A signal that drops within
braking distance is therefore overrun, and only the approach lock then keeps the way safe.
"""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from stavedlo.sim.trains.rails import Piece, Rails
from stavedlo.sim.trains.train import KMH, ON_SIGHT_SPEED, Mode, Train
from stavedlo.station.plan.layout import Kind, Signal
from stavedlo.station.table.speeds import LOWER_LAMPS
from stavedlo_board.interfaces import CYCLE_MS

CYCLE_S = CYCLE_MS / 1000
ACCELERATION = 0.8
BRAKING = 0.8
"""Metres a second, each second: 480 m and 35 s from 100 km/h."""
MARGIN_METRES = 5
"""How far short of a signal, a buffer stop or a vehicle a train stops."""
_BY_MOST_LAMPS = sorted(LOWER_LAMPS.items(), key=lambda entry: -len(entry[1]))


class Permission(NamedTuple):
    mode: Mode
    speed: float


def approach_speed(metres: float, speed_there: float = 0) -> float:
    """The fastest from which a train, after one more cycle, can slow to `speed_there` in `metres`."""
    lag = BRAKING * CYCLE_S
    room = max(0, metres - MARGIN_METRES)
    return (
        max(speed_there, math.sqrt(lag**2 + speed_there**2 + 2 * BRAKING * room) - lag)
        if room > 0.1
        else speed_there
    )


class Driver:
    def __init__(self, rails: Rails) -> None:
        self._rails, self._layout, self._output = rails, rails.layout, rails.trackside.output
        self.line_speed = rails.layout.keys.speed * KMH

    def drive(self, train: Train, trains: Collection[Train]) -> None:
        """Sets its speed for this cycle."""
        if not train.speed:
            self._while_standing(train)
        wanted = 0 if train.is_held or train.is_reversing else self.signalled_speed(train)
        if wanted and train.mode != "train":
            wanted = min(wanted, self._sighted_speed(train, trains))
        train.speed = max(train.speed - BRAKING * CYCLE_S, min(wanted, train.speed + ACCELERATION * CYCLE_S))

    def _while_standing(self, train: Train) -> None:
        if train.is_reversing:
            train.change_ends()
        if train.mode == "waiting" and all(map(self._rails.is_line, train.pieces)):
            train.mode, train.speed_limit = "train", self.line_speed
        signal = self.signal_at_head(train)
        if signal and (shown := self._shown(signal)):
            # Only a standing train becomes a shunting movement, or the other way round.
            train.mode = shown.mode
        elif train.has_order:
            train.mode, train.speed_limit = "on_sight" if train.mode == "train" else "shunt", ON_SIGHT_SPEED
        train.has_order &= signal is not None

    def signal_at_head(self, train: Train) -> Signal | None:
        """The signal that it has drawn up to."""
        close = (piece for piece, metres in self._ahead(train) if metres <= 2 * MARGIN_METRES)
        return next(filter(None, (self._to_obey(piece, train.mode) for piece in close)), None)

    def _to_obey(self, piece: Piece, mode: Mode) -> Signal | None:
        signal = self._layout.signal_facing(piece.entered)
        if signal and (signal.stops_trains if mode in ("train", "on_sight") else signal.stops_shunting):
            return signal
        return None

    def _shown(self, signal: Signal) -> Permission | None:
        name = signal.name
        if self._output(f"{name}.shunt"):
            return Permission("shunt", ON_SIGHT_SPEED)
        if self._output(f"{name}.call_on"):
            return Permission("on_sight", ON_SIGHT_SPEED)
        if self._output(f"{name}.proceed") and signal.kind != "marker":
            lit = (step for step, lamps in _BY_MOST_LAMPS if all(self._output(f"{name}.{x}") for x in lamps))
            step = next(lit)
            return Permission("train", self.line_speed if step == "line" else int(step) * KMH)
        # No lamps tell the speed here, and every route allows 40 km/h.
        return Permission("train", 40 * KMH) if self._output(f"{name}.authority") else None

    def _permission(self, train: Train, signal: Signal) -> Permission | None:
        shown = self._shown(signal)
        if shown is None:
            return Permission(train.mode, ON_SIGHT_SPEED) if train.has_order else None
        return (
            shown if train.mode == "waiting" or (shown.mode == "shunt") == (train.mode == "shunt") else None
        )

    def pass_into(self, train: Train, piece: Piece) -> None:
        """Takes the authority that a signal gives. Past one at Stop, the train brakes and stays."""
        if signal := self._to_obey(piece, train.mode):
            if permission := self._permission(train, signal):
                train.mode, train.speed_limit = permission
            else:
                train.lose_authority()
                train.stop()
            train.has_order = False

    def _ahead(self, train: Train) -> Iterator[tuple[Piece, float]]:
        """The pieces that matter at its speed, each with the distance to its start."""
        head = train.pieces[0]
        metres, horizon = head.metres - train.front, 2 * MARGIN_METRES + (train.speed + 1) ** 2 / BRAKING
        for piece in self._rails.beyond(head):
            if metres > horizon:
                return
            yield piece, metres
            metres += piece.metres

    def signalled_speed(self, train: Train) -> float:
        speed = min(train.speed_limit, self.line_speed, *map(self._on_speed_board, train.pieces))
        mode = train.mode
        is_next_signal = same_section = True
        for piece, metres in self._ahead(train):
            same_section &= piece.node.section in (None, train.pieces[0].node.section)
            if (board := self._on_speed_board(piece)) < speed:
                speed = min(speed, approach_speed(metres, board))
            if signal := self._to_obey(piece, mode):
                relies = is_next_signal and _is_near(signal, train, metres, same_section)
                permission = self._permission(train, signal) if relies else None
                if permission is None:
                    return min(speed, approach_speed(metres))
                speed = min(speed, approach_speed(metres, permission.speed))
                mode, is_next_signal = permission.mode, False
            elif self._is_limit(piece, mode, same_section):
                return min(speed, approach_speed(metres))
        return speed

    def _on_speed_board(self, piece: Piece) -> float:
        """No aspect means less than 40 km/h, so a slower curve has a board."""
        if piece.leg is None:
            return math.inf
        point = self._rails.layout.points[piece.leg.point]
        kmh = point.speed if piece.leg.position == "-" or point.slip else point.plus_speed
        return kmh * KMH if kmh and kmh < 40 else math.inf

    def _sighted_speed(self, train: Train, trains: Collection[Train]) -> float:
        """It leaves a vehicle on its own rails half of the gap, as that may start this way. One that comes
        from the side goes unseen."""
        others = [span for other in trains if other is not train for span in other.spans()]
        gap = math.inf
        for piece, metres in [(train.pieces[0], -train.front), *self._ahead(train)]:
            for theirs, start, end in others:
                if theirs.entered == piece.out and theirs.out == piece.entered:
                    theirs, start, end = piece, piece.metres - end, piece.metres - start
                if theirs == piece and metres + end > 0:
                    gap = min(gap, metres + start)
        return approach_speed(gap / 2)

    def _is_limit(self, piece: Piece, mode: Mode, same_section: bool) -> bool:
        if mode == "waiting":
            return not same_section or piece.node.kind not in (Kind.TRACK, Kind.SIGNAL)
        return piece.node.kind is Kind.BUFFER or (mode == "shunt" and self._rails.is_line(piece))


def _is_near(signal: Signal, train: Train, metres: float, same_section: bool) -> bool:
    """An approach area in the station file says from where a driver can know of the signal."""
    keys = signal.keys
    if train.mode in ("shunt", "waiting") or same_section:
        return same_section
    if keys.approach is not None:
        return train.pieces[0].node.section in keys.approach
    return metres <= (keys.approach_length or math.inf)
