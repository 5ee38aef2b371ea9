"""A scenario's `station FILE [key=value…]`."""

import re
from typing import NamedTuple

from stavedlo.sim.scenario.syntax import BadLine, need
from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import BadInput

_MEANT_AS_TOML = re.compile(r"[{\[]|\d+,\d+$")


class StationLine(NamedTuple):
    file: str
    pairs: list[str]

    @classmethod
    def of(cls, operands: list[str]) -> "StationLine":
        """As in the station file, a pair may have spaces around its = and inside its brackets."""
        words: list[str] = []
        for word in operands:
            if words and (word.startswith("=") or _is_unfinished(words[-1])):
                words[-1] += " " + word
            else:
                words.append(word)
        names = [word for word in words if "=" not in word]
        need(names, 1, None, "station FILE [key=value…]")
        return cls(
            " ".join(names).replace('"', "").replace("\\", "/"), [word for word in words if "=" in word]
        )

    @property
    def overrides(self) -> dict[str, object]:
        sides = (pair.partition("=") for pair in self.pairs)
        return {key.strip(): _value(text.strip()) for key, _, text in sides}


def _is_unfinished(word: str) -> bool:
    word = re.sub('"[^"]*"', "x", word)
    is_open = sum(map(word.count, "{[")) > sum(map(word.count, "}]"))
    return word.endswith("=") or ("=" in word and is_open)


def _value(text: str) -> object:
    """What is not TOML is a string that needs no quotes."""
    try:
        return Document(f"value = {text}", "").data["value"]
    except BadInput as error:
        if _MEANT_AS_TOML.match(text):
            raise BadLine(f"{text[:60]}: {error.problems[0].cause}") from error
        return text.replace('"', "")
