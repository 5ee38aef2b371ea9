"""Writes a user's own file again, and loses nothing: not its encoding, nor a change made meanwhile."""

import contextlib
import os
import re
import shutil
import tempfile
from pathlib import Path

from stavedlo.station.files.encodings import encoding_of
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.files.text import FILE_BYTES_MAX, decode, plain, read_text

_LINE_END = re.compile(r"\r*\n|\r")


def text_if_any(path: Path) -> str | None:
    """None while there is no such file. Raises BadInput."""
    return read_text(path) if os.path.exists(path) else None


def save_text(path: Path, text: str, expected: str | None) -> bool:
    """False, with nothing written, unless the file still reads as `expected`. Raises BadInput."""
    target = path.resolve()
    try:
        before = target.read_bytes() if expected is not None and target.exists() else b""
        if len(data := _encoded_like(before, text)) > FILE_BYTES_MAX:
            raise OSError(0, f"it would be over the limit of {FILE_BYTES_MAX:,} bytes")
        if text_if_any(path) != expected:
            return False
        if expected is None:
            with target.open("xb") as file:
                file.write(data)
        elif data != before:
            return _replace(target, before, data)
    except OSError as error:
        raise BadInput(Problem(str(path), 0, f"cannot be written: {error.strerror}")) from error
    return True


def _replace(target: Path, before: bytes, data: bytes) -> bool:
    """In one step, so that a full disk or a power cut leaves the old file whole."""
    target.open("ab").close()  # A file that is read-only stays as it is.
    handle, spare = tempfile.mkstemp(dir=target.parent, prefix=".stavedlo-")
    try:
        with open(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(handle)
        shutil.copymode(target, spare)
        if is_unchanged := target.read_bytes() == before:
            os.replace(spare, target)
        return is_unchanged
    finally:
        Path(spare).unlink(missing_ok=True)


def _encoded_like(before: bytes, text: str) -> bytes:
    """In the file's own encoding and line ends. A line that has not changed stays just as it was."""
    encoding = encoding_of(before)
    raw = before.decode(encoding, errors="replace")
    as_they_were = {plain(line): line for line in _LINE_END.split(raw)}
    line_end = found[0] if (found := _LINE_END.search(raw)) else "\n"
    whole = line_end.join(as_they_were.get(line, line) for line in text.split("\n"))
    with contextlib.suppress(UnicodeError, BadInput):
        if decode(data := whole.encode(encoding), "") == plain(text):
            return data
    return whole.encode(errors="replace")
