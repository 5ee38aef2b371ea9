"""The lessons' files. A text is a pair, English and Czech."""

import tomllib
from functools import cache
from pathlib import Path

from pydantic import BaseModel, ConfigDict

Texts = tuple[str, str]


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Step(_Keys):
    task: Texts
    outcome: Texts
    until: list[str]
    """All must hold at once: a scenario's expectations, or the conditions in `tutor.py`."""
    solution: list[str] = []
    """Commands, a scenario's actions, `train ORDER NAME` or `corrupt`. None if the pupil only watches."""
    marks: list[str] = []
    """The elements that the task speaks of. The top bar follows the first, if it is a signal."""
    speed: int = 1


class Lesson(_Keys):
    title: Texts
    station: str
    """As on a scenario's station line."""
    steps: list[Step]


@cache
def lessons() -> list[Lesson]:
    files = sorted(Path(__file__).parent.glob("*.toml"))
    return [Lesson.model_validate(tomllib.loads(file.read_text(encoding="utf-8"))) for file in files]
