"""The one place where a user's file becomes text, however their editor saved it."""

import codecs
import contextlib
import os
import re
import sys
import unicodedata
from pathlib import Path

from stavedlo.station.files.encodings import CODE_PAGE, doubt_about_code_page, encoding_of
from stavedlo.station.files.problems import BadInput, Problem

FILE_BYTES_MAX = 1_000_000

_SAVE_AGAIN = "Save it as plain text in UTF-8"
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2212", "-")
    | dict.fromkeys("\u200b\u2060\ufeff\u00ad\x1a", "")
)
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
CURLY_QUOTES = re.compile("[„“”‚‘’]")


def read_text(path: Path) -> str:
    """The file's text, made `plain`. Raises BadInput."""
    try:
        with path.open("rb") as file:
            data = file.read(FILE_BYTES_MAX + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise BadInput(Problem(str(path), 0, f"cannot read the file: {reason}")) from error
    if len(data) > FILE_BYTES_MAX:
        raise BadInput(Problem(str(path), 0, f"the file is over the limit of {FILE_BYTES_MAX:,} bytes"))
    return decode(data, str(path))


def decode(data: bytes, file: str) -> str:
    """As `read_text`, for bytes that came from elsewhere."""
    encoding = encoding_of(data)
    if encoding == CODE_PAGE and (doubt := doubt_about_code_page(data)):
        cause = (
            f"the code page is in doubt: '{doubt.word}' in {CODE_PAGE} "
            f"is '{doubt.other_word}' in {doubt.other_code_page}"
        )
        raise BadInput(Problem(file, doubt.line, cause, _SAVE_AGAIN))
    try:
        text = plain(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise BadInput(Problem(file, line, f"this is not valid {encoding} text", _SAVE_AGAIN)) from error
    if found := _CONTROL.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise BadInput(Problem(file, line, f"control character U+{ord(found[0]):04X}", _SAVE_AGAIN))
    return text


def decode_typed(line: bytes) -> str:
    """A line of standard input, which a terminal without UTF-8 sends in a code page of its own."""
    encoding = os.device_encoding(0) or (sys.stdin and sys.stdin.encoding) or "utf-8"
    if encoding_of(line) == CODE_PAGE and codecs.lookup(encoding).name != "utf-8":
        with contextlib.suppress(UnicodeDecodeError):
            line = line.decode(encoding).encode("utf-8-sig")
    return decode(line, "input")


def plain(text: str) -> str:
    """With composed accents, LF line ends, and plain spaces and minus signs."""
    return unicodedata.normalize("NFC", re.sub(r"\r*\n|\r", "\n", text)).translate(_LOOK_ALIKES)
