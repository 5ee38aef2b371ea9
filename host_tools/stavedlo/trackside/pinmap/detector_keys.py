"""How a pinmap writes pins, and its keys for what detects trains. The docstrings become the schema."""

from typing import Annotated

from pydantic import BeforeValidator, Field, WithJsonSchema

from stavedlo.station.files.document import Keys


def _one_or_two(given: object) -> object:
    pins = given if isinstance(given, list) else [given]
    if not all(isinstance(pin, str) for pin in pins):
        raise ValueError('name the pin in quotes, such as "GP2"')
    if not 1 <= len(pins) <= 2:
        raise ValueError("give one pin, or a list of two")
    return pins


def _two(given: object) -> object:
    if not (isinstance(given, list) and len(given) == 2):
        raise ValueError('give a list of two pins, such as ["GP2", "GP3"]')
    return _one_or_two(given)


def _two_names(given: object) -> object:
    if not (isinstance(given, list) and len(given) == 2):
        raise ValueError('give the two sections that meet at the head, such as ["LK", "V1"]')
    return given


_PAIR = {"type": "array", "items": {"type": "string"}, "minItems": 1, "maxItems": 2}
Pins = Annotated[
    list[str], BeforeValidator(_one_or_two), WithJsonSchema({"anyOf": [{"type": "string"}, _PAIR]})
]
Pair = Annotated[list[str], BeforeValidator(_two), WithJsonSchema(_PAIR | {"minItems": 2})]


class DetectorKeys(Keys):
    clear: Pins | None = None
    """An input that is on while the section is clear."""
    occupied: Pins | None = None
    """An input that is on while it is occupied. With `clear`, it is the second contact."""


class SectionPinKeys(DetectorKeys):
    detectors: list[DetectorKeys] = Field(default_factory=list, max_length=32)
    """Several detectors, any of which means occupied."""
    plug_in: Pins | None = None
    """An input that is on while the possession plug is in its normal position."""
    reset: Pins | None = None
    """An output that resets an outside axle counter."""


class HeadKeys(Keys):
    between: Annotated[list[str], BeforeValidator(_two_names), WithJsonSchema(_PAIR | {"minItems": 2})]
    """The two sections that meet there. Where the plan ends, one is the name of the line."""
    sensors: Pair
    """Inputs of the board that are on under a wheel. The first is the nearer to the first section."""
