"""The one place where a user's file becomes text, however their editor saved it."""

import codecs
import re
import unicodedata
from pathlib import Path

from stavedlo.files.problems import BadInput, Problem

FILE_BYTES_MAX = 1_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2212", "-")
    | dict.fromkeys("\u200b\u2060\ufeff\u00ad\x1a", "")
)
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
CURLY_QUOTES = re.compile("[„“”‚‘’]")


def read_text(path: Path) -> str:
    """The file's text: composed accents, LF line ends, plain spaces and minus signs."""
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
    save_again = "Save it as plain text in UTF-8"
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise BadInput(Problem(file, line, f"this is not valid {encoding} text", save_again)) from error
    text = unicodedata.normalize("NFC", re.sub(r"\r*\n|\r", "\n", text)).translate(_LOOK_ALIKES)
    if found := _CONTROL.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise BadInput(Problem(file, line, f"control character U+{ord(found[0]):04X}", save_again))
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: in Latin text every other byte is nearly always zero.
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if data[start::2].count(0) > len(data) / 4:
            return encoding
    lenient = data.decode("utf-8", errors="replace")
    damaged = lenient.count("\ufffd")
    # Windows-1250 is almost never valid UTF-8. A file that holds more UTF-8 letters than bad bytes
    # is damaged UTF-8, and reading it as a code page would garble every accent.
    sound = sum(letter > "\x7f" for letter in lenient) - damaged if damaged else 0
    return "windows-1250" if damaged > sound else "utf-8"
