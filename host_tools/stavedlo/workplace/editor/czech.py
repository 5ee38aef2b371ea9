"""Puts the mistakes that `stavedlo check` reports into Czech. One that czech.txt lacks stays in English."""

import re
from functools import cache
from pathlib import Path

_LETTERS_MAX = 600
_HOLE = re.compile(r"\{(\d)(!?)\}")


@cache
def _phrases() -> list[tuple[re.Pattern[str], str]]:
    lines = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()
    pairs = (line.split(" => ") for line in lines if line and not line.startswith("#"))
    return [
        (re.compile("(.+?)".join(map(re.escape, english.split("{}")))), czech) for english, czech in pairs
    ]


def in_czech(english: str) -> str:
    for pattern, czech in _phrases() if len(english) <= _LETTERS_MAX else ():
        if found := pattern.fullmatch(english):
            return _filled(czech, found.groups())
    return english


def _filled(czech: str, parts: tuple[str, ...]) -> str:
    return _HOLE.sub(lambda hole: (in_czech if hole[2] else str)(parts[int(hole[1])]), czech)
