"""The keys of `[z21]`, `[dccex]`, `[mtb]` and `[jmri]`. The docstrings become the schema for editors."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from stavedlo.station.files.document import Keys

_LETTERS_MAX = 200
_HOST = re.compile(r"(?:[\w-]{1,63}\.)*[\w-]{1,63}\.?|[\da-f]*:[\da-f.]*:[\da-f:.]*", re.ASCII | re.I)


def _text(text: str) -> str:
    if not text.isprintable() or "+" in text or "#" in text or len(text) > _LETTERS_MAX:
        raise ValueError(f"it must be up to {_LETTERS_MAX} characters of text, without + or #")
    return text


def _written(given: object) -> str:
    if isinstance(given, float):
        raise ValueError('put the address in quotes, such as "1.3"')
    if isinstance(given, bool) or not isinstance(given, int | str) or not str(given).strip():
        raise ValueError('give an address: a number such as 12, or text such as "1.3"')
    return _text(str(given).strip())


def _prefix(text: str) -> str:
    if text and not text.endswith("/"):
        raise ValueError(f'JMRI puts nothing between it and track/, so write "{text}/"')
    return _text(text)


def _host(text: str) -> str:
    if not _HOST.fullmatch(text.strip()) or len(text) > _LETTERS_MAX:
        raise ValueError("give only its name or IP address. The port has a key of its own")
    return text.strip()


def _code(given: object) -> object:
    if isinstance(given, bool) or not isinstance(given, int | str):
        raise ValueError('give a number, or turnout addresses such as "21+ 22-"')
    return given


def _as_table(given: object) -> object:
    return given if isinstance(given, dict) else {"address": _written(given)}


def _as_list(given: object) -> object:
    return given if isinstance(given, list) else [given]


_WRITTEN = {"type": ["string", "integer"]}
Written = Annotated[str, BeforeValidator(_written), WithJsonSchema(_WRITTEN)]
Host = Annotated[str, AfterValidator(_host)]
Port = Annotated[int, Field(ge=1, le=65535)]
Topic = Annotated[str, Field(min_length=1), AfterValidator(_text)]
Pulse = Annotated[float, Field(ge=0.1, le=1)]
Codes = dict[str, Annotated[int | str, BeforeValidator(_code)]]


class ContactKeys(Keys):
    address: Written
    inverted: bool = False
    """Swaps on and off."""


_TABLE = {"type": "object", "properties": {"address": _WRITTEN, "inverted": {"type": "boolean"}}}
_CONTACT = {"anyOf": [_WRITTEN, _TABLE]}
Contact = Annotated[ContactKeys, BeforeValidator(_as_table), WithJsonSchema(_CONTACT)]
Contacts = Annotated[
    list[Contact],
    Field(min_length=1),
    BeforeValidator(_as_list),
    WithJsonSchema({"anyOf": [_CONTACT, {"type": "array", "items": _CONTACT}]}),
]


class DetectionKeys(Keys):
    sensors: Annotated[list[Contact], Field(min_length=2, max_length=2)] | None = None
    """The sensors that are on in plus and in minus."""
    travel: Annotated[float, Field(ge=0.1, le=30)] | None = None
    """Nothing reports: it is taken to have arrived this many seconds after the bus had the command."""

    @model_validator(mode="after")
    def _one_detection(self) -> Self:
        given = [key for key in ("feedback", "sensors", "travel") if getattr(self, key, None)]
        if len(given) > 1:
            raise ValueError(f"give only one of {' and '.join(given)}")
        return self


class TurnoutKeys(DetectionKeys):
    address: Written
    inverted: bool = False
    """Plus is the decoder's second output, or THROWN."""


class JmriTurnoutKeys(TurnoutKeys):
    feedback: Written | None = None
    """Its decoder reports on the topic of this turnout."""


class MtbTurnoutKeys(DetectionKeys):
    outputs: Annotated[list[Written], Field(min_length=2, max_length=2)]
    """The outputs that drive it to plus and to minus."""
    pulse: Pulse | None = None
    """Seconds for which a coil is energised. Without it, an output is on until the point has arrived."""


class DecoderKeys(Keys):
    address: Written | None = None
    """Of an extended accessory decoder, or an S-COM output."""
    aspects: Codes | None = None
    """For each aspect that it has, its number, or else turnout addresses such as "21+ 22-"."""


Turnout = Annotated[TurnoutKeys, BeforeValidator(_as_table, json_schema_input_type=TurnoutKeys | int | str)]
Decoder = Annotated[DecoderKeys, BeforeValidator(_as_table, json_schema_input_type=DecoderKeys | int | str)]


class DigitalKeys(Keys):
    sensors: dict[str, Contacts] = Field(default_factory=dict)
    """For each section, the sensors that are on while it is occupied."""
    inputs: dict[str, Contacts] = Field(default_factory=dict)
    """Any input by its name, such as "EZ1.key_in", and the sensors that are on while it is."""
    outputs: dict[str, Contact] = Field(default_factory=dict)
    """Any output by its name, such as "P1.close"."""
    power: Contacts | None = None
    """The sensors that are on while the track has power. A command station knows that by itself."""


class DecodersKeys(DigitalKeys):
    signals: dict[str, Decoder] = Field(default_factory=dict)
    aspects: Codes | None = None
    """For the signals that have an address, and no aspects of their own."""


class CommandStationKeys(DecodersKeys):
    turnouts: dict[str, Turnout] = Field(default_factory=dict)
    """By point or derailer."""
    stop_trains: bool = False
    """Stop every engine on exit and on a fault."""
    stop_trains_on: list[str] = Field(default_factory=list)
    """Outputs, such as an alarm, that stop every engine when they come on."""


class Z21Keys(CommandStationKeys):
    host: Host
    port: Port = 21105
    offset: Annotated[int, Field(ge=-2047, le=2047)] = 0
    """Added to every turnout address. With 4, they are numbered as by ESU, Uhlenbrock and DCC-EX."""
    pulse: Pulse = 0.2
    """Seconds for which a decoder's output is on."""


class DccExKeys(CommandStationKeys):
    host: Host | None = None
    port: Port = 2560
    serial: Annotated[str, Field(min_length=1), AfterValidator(_text)] | None = None
    """Its USB port, such as /dev/ttyACM0 or COM3, in place of a host."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.host is None) == (self.serial is None):
            raise ValueError("give either host or serial")
        return self


class MtbKeys(DecodersKeys):
    host: Host = "127.0.0.1"
    """Where mtb-daemon runs."""
    port: Port = 3841
    turnouts: dict[str, MtbTurnoutKeys] = Field(default_factory=dict)
    """By point or derailer."""


class TopicKeys(Keys):
    """Each replaces one of JMRI's default topics. An address follows it, or takes the place of {0}."""

    sensor: Topic | None = None
    turnout: Topic | None = None
    mast: Topic | None = None
    will: Topic | None = None
    """The topic of JMRI's last will."""
    lost: Topic | None = None
    """And its message."""


class JmriKeys(DigitalKeys):
    language: Literal["english", "czech"] = "english"
    """The language in which JMRI ran when its connection was made. It translates its default topics."""
    prefix: Annotated[str, AfterValidator(_prefix)] | None = None
    """JMRI's "MQTT channel". By default it is empty, or /vlaky/ in Czech."""
    topics: TopicKeys = TopicKeys()
    heartbeat: Written | None = None
    """A sensor that JMRI changes at least once a second, for as long as it lives."""
    turnouts: dict[str, JmriTurnoutKeys] = Field(default_factory=dict)
    """By point or derailer."""
    masts: dict[str, Written] = Field(default_factory=dict)
    """For each signal, the end of its topic."""
