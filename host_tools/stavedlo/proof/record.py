"""What this computer remembers of earlier proofs."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import Literal, get_args

from stavedlo.interlocking.build import Station

Answer = Literal["proved", "failed"]
"""UNKNOWN is not kept, as another try may be given more time."""


def remember(station: Station, answer: Answer) -> None:
    if record := _record_of(station, answer):
        with suppress(OSError):  # The answer stands, and will only be sought again.
            record.parent.mkdir(parents=True, exist_ok=True)
            record.touch()


def remembered(station: Station) -> Answer | None:
    answers: tuple[Answer, ...] = get_args(Answer)
    return next((a for a in answers if (record := _record_of(station, a)) and os.path.exists(record)), None)


def _record_of(station: Station, answer: Answer) -> Path | None:
    """Named after all that the verdict depends on, so that a stricter prover proves again."""
    package, digest = Path(__file__).parent, hashlib.sha256(station.image)
    digest.update(station.layout.keys.model_dump_json().encode())
    for source in sorted([*package.rglob("*.py"), *(package.parent / "station/plan").glob("*.py")]):
        digest.update(source.read_bytes())
    folder = cache_folder()
    return folder and folder / answer / digest.hexdigest()


def cache_folder() -> Path | None:
    try:
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "stavedlo")
    except RuntimeError:
        return None
