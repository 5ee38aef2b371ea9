"""An encoding error handler for terminals without UTF-8: `Bílina` becomes `Bilina`, never garbage."""

import codecs
import unicodedata

PLAIN_LETTERS = "stavedlo_plain_letters"
_NEAREST = str.maketrans("µ„“”‚‘’–—×", "u\"\"\"'''--x")


def _plain_letters(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = unicodedata.normalize("NFKD", error.object[error.start : error.end].translate(_NEAREST))
    return "".join(c if c.isascii() else "?" for c in letters if not unicodedata.combining(c)), error.end


codecs.register_error(PLAIN_LETTERS, _plain_letters)
