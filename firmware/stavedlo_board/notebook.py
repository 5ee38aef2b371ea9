"""Keeps the operator's labels in a file."""

import os

from stavedlo_board.interfaces import Notebook


class FileNotebook(Notebook):
    def __init__(self, path: str) -> None:
        self._path = path

    def read(self) -> bytes:
        try:
            with open(self._path, "rb") as file:
                return file.read()
        except OSError:
            return b""

    def write(self, data: bytes) -> None:
        """A power cut leaves the old text or the new, never a part."""
        with open(self._path + ".new", "wb") as file:
            file.write(data)
        getattr(os, "replace", os.rename)(self._path + ".new", self._path)
