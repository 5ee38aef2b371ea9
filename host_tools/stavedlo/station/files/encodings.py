"""Tells how a file is encoded, and when that cannot be told for sure."""

import codecs
import re
from typing import NamedTuple

CODE_PAGE = "Windows-1250"
_CODE_PAGES = (CODE_PAGE, "ISO-8859-2", "CP852")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NO_UTF8 = re.compile("[\udc80-\udcff]")
# Latin letters, their accents apart, and punctuation.
_USUAL_UTF8 = re.compile("[\xa0-\u017f\u0300-\u030c\u2000-\u2bff]")
_CZECH = "áčďéěíňóřšťúůýž"
_LETTER = r"[^\W\d_]"
_NOT_CZECH = re.compile(
    rf"""[^\x00-\x7f{_CZECH}{_CZECH.upper()}„“”‚‘’–—…§©®°×µ•€\xa0\xad]  # A foreign letter, or a rare sign.
    | [§©®](?={_LETTER}) | (?<={_LETTER})[§©®‚µ]  # A common sign where a letter should be.
    | (?<={_LETTER})(?:…|\xa0)(?=[a-z ">])
    | (?<=[a-z])[{_CZECH.upper()}] | (?<![bdfmnptvBDFMNPTV])ě | ý[ei]  # What Czech spelling never has.
    """,
    re.VERBOSE,
)
_BEFORE_COMMENT = re.compile(r'(?:[^"#]|"[^"]*")*')


class DoubtfulWord(NamedTuple):
    """A word that is no Czech in Windows-1250, in a file that reads better in another code page."""

    line: int
    word: str
    other_code_page: str
    other_word: str


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: in Latin text every other byte is nearly always zero.
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if data[start::2].count(0) > len(data) / 4:
            return encoding
    if data.isascii():
        return "utf-8"
    lenient = data.decode("utf-8", errors="surrogateescape")
    # A few Czech pairs happen to be valid UTF-8: the start of Úžice is an Arabic letter.
    if not _USUAL_UTF8.search(lenient) and not all(_oddities(data, page) for page in _CODE_PAGES):
        return CODE_PAGE
    # With more UTF-8 letters than bad bytes it is damaged UTF-8, and a code page would garble every accent.
    damaged = len(_NO_UTF8.findall(lenient))
    return CODE_PAGE if 2 * damaged > sum(letter > "\x7f" for letter in lenient) else "utf-8"


def doubt_about_code_page(data: bytes) -> DoubtfulWord | None:
    """The code pages share their bytes, so none is chosen by a guess: Veľké in one is Vežké in another."""
    likeliest = min(_CODE_PAGES, key=lambda page: _oddities(data, page))
    if likeliest == CODE_PAGE:
        return None
    for number, line in enumerate(data.splitlines(), 1):
        comment_at = len(_BEFORE_COMMENT.findall(line.decode("latin-1"))[0])
        for word in re.findall(rb'[^\s"]+', line[:comment_at]):
            ours, theirs = (word.decode(page, errors="replace") for page in (CODE_PAGE, likeliest))
            if ours != theirs:
                return DoubtfulWord(number, ours, likeliest, theirs)
    return None


def _oddities(data: bytes, code_page: str) -> int:
    # A non-breaking space has the byte of CP852's á. Where it stands for every space, it tells nothing.
    if b"=\xa0" in data or b" " not in data:
        data = data.replace(b"\xa0", b" ")
    return len(_NOT_CZECH.findall(data.decode(code_page, errors="replace")))
