"""The one file that the editor reads and writes."""

import os
from pathlib import Path

from stavedlo.station.files import shipped
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.saving import save_text, text_if_any
from stavedlo.station.files.text import read_text


class StationFile:
    """It need not exist yet. The name of a shipped station begins a copy of that. Raises BadInput."""

    def __init__(self, given: str) -> None:
        self.first_text: str | None = None
        """To begin with, while there is no file."""
        self.path = Path(given if given.lower().endswith(".toml") else f"{given}.toml")
        try:
            found = shipped.find("stations", given)
        except BadInput:
            if not os.path.isdir(self.path.parent) or os.path.isdir(self.path) or os.path.isdir(given):
                raise
        else:
            if shipped.fell_back(given, found):
                self.first_text = read_text(found)
            else:
                self.path = found
        self.read()

    def read(self) -> str | None:
        """None while there is no such file. Raises BadInput."""
        return text_if_any(self.path)

    def save(self, text: str, expected: str | None) -> bool:
        """False, with nothing written, unless the file still reads as `expected`. Raises BadInput."""
        return save_text(self.path, text, expected)
