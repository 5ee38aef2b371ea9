"""Finds the stations, pinmaps and firmware that come with the package."""

import os
from pathlib import Path

from stavedlo.station.files.problems import BadInput, Problem, did_you_mean
from stavedlo.station.files.text import plain

_PACKAGE = Path(__file__).resolve().parents[2]
_IN_WHEEL = _PACKAGE / "shipped_files"
# An editable install has a copy of the files in site-packages, but runs from the checkout.
ROOT = _IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent.parent


def names(folder: str) -> list[str]:
    """What is shipped in `stations` or `pinmaps`."""
    return sorted(path.stem for path in (ROOT / folder).glob("*.toml"))


def find(folder: str, given: str | Path, beside: Path = Path()) -> Path:
    """The user's own file, relative to `beside`, or else the shipped one. `.toml` may be left out."""
    try:
        own = _as_spelt_on_disk(beside / given)
        for file in (own, _as_spelt_on_disk(beside / f"{given}.toml")):
            if file.exists() and not file.is_dir():
                return file
    except (OSError, ValueError) as error:
        raise BadInput(Problem(str(given)[:200], 0, "this is not a usable file name")) from error
    shipped = names(folder)
    if str(given).lower() in shipped:
        return ROOT / folder / f"{str(given).lower()}.toml"
    known = [*shipped, *(file.name for file in own.parent.glob("*.toml"))]
    fix = did_you_mean(own.name, known, f"The shipped {folder} are: {', '.join(shipped)}")
    raise BadInput(Problem(str(own), 0, "this is a folder" if own.is_dir() else "no such file", fix))


def fell_back(given: str, found: Path) -> bool:
    """Whether `find` gave a shipped file, for want of one of the user's own by that name."""
    return found.is_absolute() and not Path(given).is_absolute()


def _as_spelt_on_disk(path: Path) -> Path:
    """A name that was read from a file has been made plain, but that of the file it names has not."""
    if path.exists():
        return path
    found = Path()
    for part in path.parts:
        others = () if (found / part).exists() else found.glob("*")
        found = next((other for other in others if plain(part) in _spellings(other.name)), found / part)
    return found


def _spellings(name: str) -> tuple[str, str]:
    """A name on the disk is usually UTF-8, even where the terminal's locale is not."""
    return plain(name), plain(os.fsencode(name).decode(errors="replace"))
