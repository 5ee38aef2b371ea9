"""Splits a scenario's line into words."""

import re
from collections.abc import Collection

from stavedlo.station.files.problems import did_you_mean

SECONDS_MAX = 86_400
_WORD = re.compile(r'\s*(?:(?P<comment>#.*)|(?P<word>(?:[^\s"#]|"[^"]*")+)|(?P<open>"))')
_QUOTES = str.maketrans(dict.fromkeys("„“”", '"'))
_IN_SINGLE_QUOTES = re.compile(r"[‚‘'][^#]*[‘’'](?:\s|$)")


class BadLine(Exception):
    """The line cannot be understood. Its argument is the cause."""


def split(line: str) -> list[str]:
    """Double quotes, straight or curly, hold a word together. # starts a comment.

    The quotes go, except from a `station` line's key=value, where they are TOML's.
    """
    words, line = [], line.translate(_QUOTES)
    for found in _WORD.finditer(line):
        if found["open"]:
            raise BadLine('a quote is not closed. Add the missing "')
        if found["word"]:
            # Taken for letters, they would let any `expect reply lacks` pass.
            if _IN_SINGLE_QUOTES.match(line, found.start("word")):
                raise BadLine('single quotes hold no text together. Use double ones: "')
            words.append(found["word"])
    is_station = bool(words) and words[0].lower() == "station"
    first_pair = next((at for at, word in enumerate(words) if is_station and "=" in word), len(words))
    return [_bare(word, in_pair=at >= first_pair) for at, word in enumerate(words)]


def _bare(word: str, *, in_pair: bool) -> str:
    """A whole pair in quotes, as in "name=Dolní Lhota", is one word like any other."""
    return word if in_pair and not re.match(r'"[^"]*=[^"]*"$', word) else word.replace('"', "")


def without_comment(line: str) -> str:
    """A # inside double quotes, as in a label's text, starts none."""
    found = (each for each in _WORD.finditer(line.translate(_QUOTES)) if each["comment"])
    return line[: next((each.start("comment") for each in found), len(line))]


def keyword(word: str, among: Collection[str]) -> str:
    """The one of `among` that `word` is, in any letter case."""
    for known in among:
        if known.lower() == word.lower():
            return known
    fix = did_you_mean(word, among, f"Use one of: {', '.join(among)}")
    raise BadLine(f"'{word[:40]}' is not understood here. {fix}")


def seconds(word: str) -> float:
    if not re.fullmatch(r"[0-9]{1,9}([.,][0-9]*)?|[.,][0-9]+", word):
        raise BadLine(f"'{word[:40]}' is not a time. Write seconds, such as 1.5")
    if (value := float(word.replace(",", "."))) > SECONDS_MAX:
        raise BadLine(f"{word} s is over the limit of {SECONDS_MAX:,} s")
    return value


def need(operands: list[str], least: int, most: int | None, usage: str) -> None:
    if len(operands) < least or (most is not None and len(operands) > most):
        raise BadLine(f"wrong number of words. Write: {usage}")
