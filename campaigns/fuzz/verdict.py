"""What counts as a clear error."""

import re
from collections.abc import Callable
from pathlib import Path
from random import Random

Target = Callable[[Random, Path], bool]
"""Tries one damaged input, with a folder for its files, and says whether that was accepted."""

_LETTERS_MAX = 2000
_PYTHON_TALK = re.compile(r"[A-Z]\w*(Error|Exception)\b|Traceback|object at 0x|<class |pydantic")


class Unclear(Exception):
    pass


def must_be_clear(message: str) -> None:
    """One line that a terminal shows as it is, in words that are not Python's."""
    has_controls = re.search(r"[\x00-\x1f\x7f-\x9f]", message)
    if not 0 < len(message) <= _LETTERS_MAX or has_controls or _PYTHON_TALK.search(message):
        raise Unclear(f"the message is {message[:300]!r}")
