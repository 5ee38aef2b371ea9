"""Keeps the cause of a fault in a file, for the next boot."""

import os

_CHARACTERS_MAX = 300


class FaultLog:
    """A file system that fails must stop neither a boot nor the safe state, so nothing here raises."""

    def __init__(self, path: str) -> None:
        self._path = path
        self.previous = ""
        """Why the run before this one ended in the safe state; empty if it did not."""
        try:
            with open(path, "rb") as file:
                self.previous = file.read(4 * _CHARACTERS_MAX).decode()
            os.remove(path)
        except (OSError, UnicodeError):
            pass

    def keep(self, cause: str) -> None:
        try:
            with open(self._path, "wb") as file:
                file.write(cause[:_CHARACTERS_MAX].encode())
        except (OSError, MemoryError):
            pass
