"""What a browser may send, and how much of it."""

import time
from typing import Annotated, Literal

from pydantic import Base64Bytes, BaseModel, ConfigDict, Field, TypeAdapter

from stavedlo.workplace.panel.pace import SPEEDS
from stavedlo_board.console.line_editor import LINE_BYTES_MAX

# Room for a scenario of 48 kB.
MESSAGE_BYTES_MAX = 65_536
MESSAGES_A_SECOND, MESSAGES_AT_ONCE = 20, 60

Text = Annotated[str, Field(min_length=1, max_length=LINE_BYTES_MAX)]
RouteVerb = Literal["VC", "PC", "PN", "PP"]


class _Message(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Look(_Message):
    """What the operator is looking at, and the route that they have begun."""

    type: Literal["look"] = "look"
    language: Literal["EN", "CS"] = "EN"
    element: Text | None = None
    route: tuple[RouteVerb, Text] | None = None


class Command(_Message):
    type: Literal["command"]
    text: Text


class Route(_Message):
    type: Literal["route"]
    verb: RouteVerb
    start: Text
    target: Text


class Withdraw(_Message):
    type: Literal["withdraw"]


class Action(_Message):
    type: Literal["action"]
    words: Annotated[list[Text], Field(min_length=1, max_length=8)]


class TrainOrder(_Message):
    type: Literal["train"]
    order: Literal[
        "enter", "place_left", "place_right", "stop", "go", "reverse", "on", "remove", "unseen", "dirty"
    ]
    name: Text


class Speed(_Message):
    type: Literal["speed"]
    speed: Annotated[int, Field(ge=0, le=max(SPEEDS))]


class Button(_Message):
    type: Literal["corrupt", "restart", "close", "step", "go_on", "solve"]


class OpenScenario(_Message):
    type: Literal["scenario"]
    entry: Annotated[int, Field(ge=0)]


class OpenLesson(_Message):
    type: Literal["lesson"]
    number: Annotated[int, Field(ge=0)]


class Upload(_Message):
    type: Literal["upload"]
    name: Text
    data: Base64Bytes


ForSimulation = Action | TrainOrder | Speed | Button | OpenScenario | OpenLesson | Upload
Message = Look | Command | Route | Withdraw | ForSimulation
MESSAGE: TypeAdapter[Message] = TypeAdapter(Annotated[Message, Field(discriminator="type")])


class Allowance:
    """A token bucket."""

    def __init__(self) -> None:
        self._left, self._counted_at = float(MESSAGES_AT_ONCE), time.monotonic()

    def take(self) -> bool:
        now = time.monotonic()
        self._left = min(MESSAGES_AT_ONCE, self._left + (now - self._counted_at) * MESSAGES_A_SECOND) - 1
        self._counted_at = now
        return self._left >= 0
