"""The stations that a new one can start from."""

from pathlib import Path

from stavedlo.station.files.text import read_text
from stavedlo.workplace.editor.draft import drawable
from stavedlo.workplace.editor.source import Source
from stavedlo.workplace.relief.drawing import draw
from stavedlo.workplace.relief.svg import render

NAMES = ("halt", "passing_loop", "terminus", "oval")
_LETTERS_MAX = 60


def templates(file: Path) -> list[dict[str, str]]:
    """Each is named after the file."""
    title = "".join(filter(str.isprintable, file.stem)).strip()[:_LETTERS_MAX] or "?"
    found = []
    for name in NAMES:
        source = Source(read_text(Path(__file__).parent / f"starts/{name}.toml"))
        source.set(("name",), title[0].upper() + title[1:])
        found.append({"key": name, "text": source.text, "svg": render(draw(drawable(source.text)))})
    return found
