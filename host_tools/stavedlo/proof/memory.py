"""The last proof of each station file, kept so that the next need redo only what has changed."""

import hashlib
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, TypeAdapter, ValidationError

from stavedlo.proof.lemmas.loosening import Topic
from stavedlo.proof.record import cache_folder
from stavedlo.proof.system import Cube


class Share(NamedTuple):
    """Steps of the induction that have been shown."""

    steps: set[str]
    """The fingerprint of each."""
    lemmas: list[int]
    """The places of those that they rest on."""


class Memory(BaseModel):
    """Of one part."""

    is_loose: bool
    bits: list[str]
    lemmas: list[Cube]
    """A literal is twice a place in `bits`, plus one if inverted."""
    shares: list[Share]

    @property
    def steps(self) -> set[str]:
        return {step for share in self.shares for step in share.steps}


_FORMAT = TypeAdapter(dict[Topic, Memory])


def keep(station_file: str, memories: Mapping[Topic, Memory]) -> None:
    if file := _file_for(station_file):
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(_FORMAT.dump_json(dict(memories)))


def recall(station_file: str) -> dict[Topic, Memory]:
    """Nothing, if it is missing or damaged. The proof then starts afresh."""
    with suppress(OSError, ValidationError):
        if file := _file_for(station_file):
            return _FORMAT.validate_json(file.read_bytes())
    return {}


def _file_for(station_file: str) -> Path | None:
    folder, name = cache_folder(), hashlib.sha256(os.fsencode(os.path.abspath(station_file))).hexdigest()
    return folder and folder / "lemmas" / f"{name}.json"
