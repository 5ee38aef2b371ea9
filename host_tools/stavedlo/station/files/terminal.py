"""Makes standard output fit for Czech text. Without UTF-8, `Bílina` becomes `Bilina`, never garbage."""

import codecs
import io
import os
import sys
import unicodedata

PLAIN_LETTERS = "stavedlo_plain_letters"
_ENABLE_VIRTUAL_TERMINAL_PROCESSING = 4
_NEAREST = str.maketrans("µ„“”‚‘’–—×", "u\"\"\"'''--x")


def _plain_letters(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = unicodedata.normalize("NFKD", error.object[error.start : error.end].translate(_NEAREST))
    return "".join(c if c.isascii() else "?" for c in letters if not unicodedata.combining(c)), error.end


codecs.register_error(PLAIN_LETTERS, _plain_letters)


def prepare_output() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in a code page, and TOML, JSON and SVG must be UTF-8.
            is_utf8 = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if is_utf8 else None, errors=PLAIN_LETTERS)
            if stream.isatty():
                _allow_colours(stream.fileno())


def _allow_colours(descriptor: int) -> None:
    """Windows' older console prints the codes of a colour as they are, unless it is asked not to."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        console, mode = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor)), ctypes.c_ulong()
        if ctypes.windll.kernel32.GetConsoleMode(console, ctypes.byref(mode)):
            ctypes.windll.kernel32.SetConsoleMode(console, mode.value | _ENABLE_VIRTUAL_TERMINAL_PROCESSING)


def raw_encoding(descriptor: int, usual: str = "utf-8") -> str:
    """Of the bytes of `os.read` and `os.write`. On Windows' console, Python's streams hide a code page."""
    return (sys.platform == "win32" and os.device_encoding(descriptor)) or usual
