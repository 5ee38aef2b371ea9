"""The keys of a pinmap's `[links]` and `[jmri]`. The docstrings become the schema that editors show."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from stavedlo.station.files.document import Keys
from stavedlo.station.plan.keys import Label

_TOPIC_LETTERS_MAX = 200


def _part_of_topic(text: str) -> str:
    if not text.isprintable() or "+" in text or "#" in text or len(text) > _TOPIC_LETTERS_MAX:
        raise ValueError(f"a topic is up to {_TOPIC_LETTERS_MAX} characters of text, without + or #")
    return text


def _address(given: object) -> str:
    if isinstance(given, bool) or not isinstance(given, int | str) or not str(given).strip():
        raise ValueError('give what ends the topic: a number such as 12, or text such as "0001"')
    return _part_of_topic(str(given).strip())


def _prefix(text: str) -> str:
    if text and not text.endswith("/"):
        raise ValueError(f'JMRI puts nothing between it and track/, so write "{text}/"')
    return _part_of_topic(text)


Address = Annotated[str, BeforeValidator(_address), WithJsonSchema({"type": ["string", "integer"]})]


class LinkKeys(Keys):
    station: Label
    """The neighbour's name, as in its station file."""
    line: Label
    """What the neighbour calls this line."""
    tx: str | None = None
    """Between two Picos: the pin that is wired to the neighbour's rx."""
    rx: str | None = None
    """And the pin that is wired to its tx."""


class TurnoutKeys(Keys):
    address: Address
    """It is thrown through track/turnout/ADDRESS. With no other key, its decoder answers there too."""
    inverted: bool = False
    """Plus is THROWN, not CLOSED."""
    feedback: Address | None = None
    """Its decoder reports on track/turnout/FEEDBACK."""
    sensors: Annotated[list[Address], Field(min_length=2, max_length=2)] | None = None
    """The sensors that are ACTIVE in plus and in minus."""
    travel: Annotated[float, Field(ge=0.1, le=30)] | None = None
    """Nothing reports: it is taken to have arrived this many seconds after the broker had the command."""

    @model_validator(mode="after")
    def _one_detection(self) -> Self:
        if sum(key is not None for key in (self.feedback, self.sensors, self.travel)) > 1:
            raise ValueError("give only one of feedback, sensors and travel")
        if self.sensors and self.sensors[0] == self.sensors[1]:
            raise ValueError("one sensor cannot prove both positions")
        return self


class JmriKeys(Keys):
    prefix: Annotated[str, AfterValidator(_prefix)] = ""
    """JMRI's "MQTT channel": empty, or /trains/ in older set-ups."""
    sensors: dict[str, Address] = Field(default_factory=dict)
    """For each section, the sensor that is INACTIVE while it is clear."""
    turnouts: dict[str, TurnoutKeys] = Field(default_factory=dict)
    """By point or derailer."""
    masts: dict[str, Address] = Field(default_factory=dict)
    """For each signal, the end of its topic track/signalmast/ADDRESS."""
