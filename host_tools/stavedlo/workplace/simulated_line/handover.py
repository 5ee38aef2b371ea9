"""Passes simulated trains over a joint. This stands for the rails, so it asks the interlocking nothing."""

import secrets
from collections import deque
from typing import Annotated

from pydantic import BaseModel, Field, ValidationError

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.trains import NotPossible, Traffic, Train
from stavedlo.station.plan.ends import LineEnd
from stavedlo.trackside.mqtt.connection import Connection, Message
from stavedlo.trackside.mqtt.links import topic_of

_REPEAT_CYCLES = 5
_REMEMBERED_MAX = 100


class _Offer(BaseModel):
    ticket: str
    name: Annotated[str, Field(min_length=1, max_length=24)]
    length: float


class Handover:
    """A train is offered until the neighbour has taken it. Meanwhile it keeps our last section occupied."""

    def __init__(self, connection: Connection, ours: LineEnd, theirs: LineEnd) -> None:
        self._connection, self._ours = connection, ours
        self._leaving: deque[_Offer] = deque()
        self._arriving: _Offer | None = None
        self._taken: deque[str] = deque(maxlen=_REMEMBERED_MAX)
        self._is_holding = False
        connection.subscribe(topic_of(theirs, "train"), self._hear_offer)
        connection.subscribe(topic_of(theirs, "taken"), self._hear_receipt)

    def serve(self, board: SimulatedBoard, traffic: Traffic) -> None:
        traffic.on_leave.append(self._leave)
        board.before_cycle += [lambda: self._offer(board), lambda: self._take(traffic)]

    def _leave(self, line: str, train: Train) -> None:
        if line == self._ours.line:
            self._leaving.append(_Offer(ticket=secrets.token_hex(8), name=train.name, length=train.length))

    def _offer(self, board: SimulatedBoard) -> None:
        last = board.trackside.input_index[f"{board.station.table.lines[self._ours.line].sections[-1]}.clear"]
        if self._leaving:
            board.trackside.forced[last] = False
            if not self._is_holding or board.cycles % _REPEAT_CYCLES == 0:
                self._connection.publish(topic_of(self._ours, "train"), self._leaving[0].model_dump_json())
        elif self._is_holding:
            board.trackside.forced.pop(last, None)
        self._is_holding = bool(self._leaving)

    def _take(self, traffic: Traffic) -> None:
        offer, self._arriving = self._arriving, None
        if offer is None:
            return
        if offer.ticket not in self._taken:
            try:
                traffic.arrive(
                    self._ours.line, offer.length, None if offer.name in traffic.trains else offer.name
                )
            except NotPossible:
                return  # It will be offered again.
            self._taken.append(offer.ticket)
        self._connection.publish(topic_of(self._ours, "taken"), offer.ticket)

    def _hear_offer(self, message: Message) -> None:
        try:
            self._arriving = None if message.is_retained else _Offer.model_validate_json(message.text)
        except ValidationError:
            self._arriving = None

    def _hear_receipt(self, message: Message) -> None:
        if self._leaving and self._leaving[0].ticket == message.text:
            self._leaving.popleft()
