"""A TOML file in the making, laid out as a person would write it."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator

from stavedlo.station.files.toml_values import spelt, spelt_key

Row = dict[str, object]
_LINE_LETTERS_MAX = 110


class Sheet:
    def __init__(self, heading: str, *tables: str) -> None:
        self._heading = heading
        self.top: Row = {"format": 1}
        self.tables: dict[str, dict[str, object]] = {name: {} for name in tables}
        self.notes: list[str] = []
        """What was guessed or left out. Each is a comment in the file, and a line in the report."""
        self._comments: dict[tuple[str, str], list[str]] = defaultdict(list)

    def row(self, table: str, name: str) -> Row:
        row = self.tables[table].setdefault(name, {})
        assert isinstance(row, dict)
        return row

    def note(self, text: str, table: str = "", name: str = "") -> None:
        """It stands above that entry, or above the table, or else at the head of the file."""
        if text not in self.notes:
            self.notes.append(text)
            self._comments[table, name].append(text)

    def text(self) -> str:
        lines = list(_comment(self._heading))
        if self._comments["", ""]:
            lines += ["#", *(line for note in self._comments["", ""] for line in _comment(note))]
        for key, value in self.top.items():
            one_line = f"{key} = {spelt(value)}"
            if isinstance(value, list) and (key in ("tracks", "joints") or len(one_line) > _LINE_LETTERS_MAX):
                lines += ["", f"{key} = [", *(f"  {spelt(item)}," for item in value), "]"]
            else:
                lines.append(one_line)
        for table, rows in self.tables.items():
            if any(row != {} for row in rows.values()):
                lines += ["", *self._comments_on(table, ""), f"[{table}]"]
            for name, row in rows.items():
                if row != {}:
                    lines += [*self._comments_on(table, name), f"{spelt_key(name)} = {spelt(row)}"]
        return "\n".join(lines) + "\n"

    def _comments_on(self, table: str, name: str) -> Iterator[str]:
        return (line for text in self._comments[table, name] for line in _comment(text))


def listed(names: Iterable[object]) -> str:
    return ", ".join(map(str, names))


def _comment(text: str) -> Iterator[str]:
    return iter(textwrap.wrap(text, _LINE_LETTERS_MAX, initial_indent="# ", subsequent_indent="#   "))
