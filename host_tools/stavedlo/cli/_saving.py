"""Writes the file that an option names."""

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
