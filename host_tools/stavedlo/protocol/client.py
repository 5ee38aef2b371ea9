"""Watches a board and gives it commands. It has no port, thread or clock: its owner brings them."""

import secrets
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from stavedlo.interlocking.indications import Indications
from stavedlo.interlocking.wording.printed import BarLine, printable, without_colour
from stavedlo.protocol.aids import AidsState
from stavedlo.protocol.frames import Frames, LostFrame
from stavedlo_board.console.watch import MARK, VERSION
from stavedlo_board.image import Image

Status = Literal["live", "silent", "foreign", "incompatible"]

# Three heartbeats, and still time to show it within 2 s.
SILENCE_SECONDS = 1.4
RENEW_SECONDS = 1.0
REPLY_SECONDS = 15.0
WAITING_MAX = 32
_REPLY_LINES_MAX = 2000
_TAG_MARK = "@="


def is_protocol(line: str) -> bool:
    """Whether a line of the console is meant for a client, and not for a person."""
    return line.startswith((MARK, _TAG_MARK))


@dataclass
class _Question:
    who: str
    text: str
    on_reply: Callable[[str | None], object]
    tag: str = ""
    asked_at: float = 0.0
    lines: list[str] = field(default_factory=list)


class Client:
    def __init__(self, image: Image, send: Callable[[bytes], object]) -> None:
        self.status: Status = "silent"
        self.other_identity = self.other_station = ""
        """What a foreign board calls itself."""
        self.indications = Indications(image)
        self.on_change: list[Callable[[], object]] = []
        self._identity, self._send, self._frames = image.identity, send, Frames(image)
        self._questions: deque[_Question] = deque()
        self._tag = _new_tag()
        self._now = self._heard_at = 0.0
        self._renewed_at: float | None = None

    @property
    def fault(self) -> str:
        """The cause of the safe state, in which the cells mean nothing any more."""
        return self._frames.moment.fault

    @property
    def bars(self) -> dict[str, BarLine]:
        return self._frames.moment.bars

    @property
    def times_left_ms(self) -> dict[int, int]:
        """By the number of each timer that counts, and counted on from the last frame."""
        gone_ms = round((self._now - self._heard_at) * 1000)
        return {timer: max(1, ms - gone_ms) for timer, ms in self._frames.moment.times_left_ms.items()}

    @property
    def aids(self) -> AidsState:
        return self._frames.moment.aids

    @property
    def farewell(self) -> bytes:
        """Sent last, it ends the stream at once."""
        return self._watch("OFF")

    def tick(self, now_seconds: float) -> None:
        """Call several times a second."""
        self._now = now_seconds
        if now_seconds - self._heard_at > SILENCE_SECONDS:
            self._become("silent")
        if self._questions and now_seconds - self._questions[0].asked_at > REPLY_SECONDS:
            self._give_up()
        if self._renewed_at is None or now_seconds - self._renewed_at >= RENEW_SECONDS:
            self._renewed_at = now_seconds
            self._send(self._watch(f"{VERSION} ALL" if self._frames.needs_full_frame else VERSION))

    def lose(self) -> None:
        """The port has closed, so there is no need to wait for the silence, nor for the next renewal."""
        self._renewed_at = None
        self._become("silent")

    def ask(
        self, text: str, on_reply: Callable[[str | None], object], operator: str = "", language: str = "EN"
    ) -> None:
        """The reply is None if there was none. Only the same `operator` can confirm a risky command."""
        if self.status != "live" or len(self._questions) >= WAITING_MAX:
            on_reply(None)
            return
        question = _Question(f"{operator}/{language}", " ".join(printable(text).split()), on_reply)
        self._questions.append(question)
        if len(self._questions) == 1:
            self._put(question)

    def hear(self, line: str) -> None:
        """Takes every line that the console prints."""
        tag, _, text = without_colour(line).partition(" ")
        if line.startswith(MARK):
            self._hear_frame(text)
        elif tag == self._tag and text != ".":
            self._hear_introduction(text)
        elif self._questions and tag == self._questions[0].tag:
            self._hear_reply(text)

    def _watch(self, operands: str) -> bytes:
        return f"{self._tag} WATCH {operands}\n".encode()

    def _put(self, question: _Question) -> None:
        question.tag, question.asked_at = f"{self._tag}.{question.who}", self._now
        self._send(f"{question.tag} {question.text}\n".encode())

    def _hear_frame(self, text: str) -> None:
        before, was_in_step = self._frames.moment, not self._frames.needs_full_frame
        try:
            if self._frames.add(text):
                self._heard_at = self._now
                self.indications.cells = self._frames.moment.cells
                self._become("live", has_changed=self._frames.moment != before)
        except LostFrame:
            if was_in_step:
                self._renewed_at = None

    def _hear_introduction(self, text: str) -> None:
        word, identity, title = [*text.split(maxsplit=2), "", "", ""][:3]
        if word == "OK" and identity == self._identity:
            return
        self.other_identity = identity
        self._heard_at, self.other_station = self._now, title if word == "OK" else ""
        self._become("foreign" if word == "OK" else "incompatible")

    def _hear_reply(self, text: str) -> None:
        question = self._questions[0]
        if text != ".":
            question.lines = [*question.lines[:_REPLY_LINES_MAX], text]
            return
        self._questions.popleft()
        if self._questions:
            self._put(self._questions[0])
        question.on_reply("\n".join(question.lines))

    def _become(self, status: Status, has_changed: bool = False) -> None:
        if status == self.status and not has_changed:
            return
        self.status = status
        if status != "live":
            self._frames.forget()
            self._give_up()
        for callback in self.on_change:
            callback()

    def _give_up(self) -> None:
        """Under a new tag, a late reply cannot pass for the next one, nor an old CONFIRM be confirmed."""
        unanswered, self._questions, self._tag = self._questions, deque(), _new_tag()
        for question in unanswered:
            question.on_reply(None)


def _new_tag() -> str:
    return _TAG_MARK + secrets.token_hex(3)
