"""Writes a command's files, and never over what the user wrote."""

import os
from pathlib import Path

from stavedlo.station.files.problems import BadInput, Problem

_USERS_OWN = (".toml", ".scenario")


def save(name: str, data: bytes, *inputs: str) -> None:
    """A slip of the Tab key must not overwrite what the user wrote, least of all the command's `inputs`."""
    path = Path(name)
    try:
        if path.exists() and (path.suffix.lower() in _USERS_OWN or any(map(path.samefile, inputs))):
            raise BadInput(Problem(name, 0, "this would overwrite a file of yours", "Choose another name"))
        path.write_bytes(data)
    except OSError as error:
        raise BadInput(Problem(name[:200], 0, f"cannot be written: {error.strerror}")) from error


def save_new(texts: dict[str, str], fix: str, *, overwrite: bool = False) -> None:
    """Writes none of them if any name is taken. `fix` says what to do then."""
    taken = [name for name in texts if os.path.lexists(name)]
    if taken and not overwrite:
        raise BadInput(*(Problem(name, 0, "this file exists already", fix) for name in taken))
    for name, text in texts.items():
        try:
            with open(name, "w" if overwrite else "x", encoding="utf-8") as output:
                output.write(text)
        except OSError as error:
            raise BadInput(Problem(name, 0, f"cannot write the file: {error.strerror}")) from error
