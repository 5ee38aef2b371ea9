"""Writes the file that an option names."""

import contextlib
import shutil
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


def replace_text(file: Path, text: str) -> None:
    """All at once, so that a full disk loses nothing. A file keeps its line ends and permissions."""
    target = file.resolve()
    draft = target.with_name(f".{target.name}.new")
    try:
        is_there = target.exists()
        newline = None if not is_there else "\r\n" if b"\r" in target.read_bytes() else "\n"
        if is_there:
            target.open("ab").close()  # Replacing would get round a file's being read-only.
        draft.write_text(text, encoding="utf-8", newline=newline)
        if is_there:
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise BadInput(Problem(str(file)[:200], 0, f"cannot be written: {error.strerror}")) from error
