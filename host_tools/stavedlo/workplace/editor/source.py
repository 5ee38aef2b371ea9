"""Changes valid TOML by splicing, so that all else stays letter for letter, and no comment is ever lost."""

import re
from collections.abc import Iterable
from typing import Any

from stavedlo.station.files.document import Document
from stavedlo.station.files.toml_lines import TOKEN, Item, KeyPath, items
from stavedlo.station.files.toml_values import spelt, spelt_key

_COMMA = re.compile(r"(?:\s|#[^\n]*)*,")
_REST_OF_LINE = re.compile(r"[ \t]*(#[^\n]*)?(\n|$)")


def _is_within(path: KeyPath, outer: KeyPath) -> bool:
    """Keywords may be in any letter case, and no two names differ by that alone."""
    return len(path) >= len(outer) and all(
        str(one).lower() == str(another).lower() for one, another in zip(path, outer, strict=False)
    )


class Source:
    """Raises BadInput if the text is not TOML."""

    def __init__(self, text: str) -> None:
        self._become(text if text.endswith("\n") else text + "\n")

    def _become(self, text: str) -> None:
        self.text, self._data, self.items = text, Document(text, "").data, items(text)

    def splice(self, changes: Iterable[tuple[int, int, str]]) -> None:
        """Each puts a text in place of a span. The spans must not overlap."""
        text = self.text
        for start, end, new in sorted(changes, reverse=True):
            text = text[:start] + new + text[end:]
        self._become(text)

    def get(self, *path: str | int) -> Any:
        """None if there is no such thing."""
        found: Any = self._data
        for part in path:
            if isinstance(found, dict):
                wanted = str(part).lower()
                found = next((value for key, value in found.items() if key.lower() == wanted), None)
            else:
                is_there = isinstance(found, list) and isinstance(part, int) and part < len(found)
                found = found[part] if is_there else None
        return found

    def item(self, path: KeyPath) -> Item | None:
        return next(
            (it for it in self.items if len(it.path) == len(path) and _is_within(it.path, path)), None
        )

    def set(self, path: KeyPath, value: object) -> None:
        """What is new goes to the end of its table, in the style in which that table is written."""
        if item := self.item(path):
            self.splice([(item.value_start, item.end, spelt(value))])
            return
        depth = next(depth for depth in reversed(range(len(path))) if self.get(*path[:depth]) is not None)
        for key in reversed(path[depth + 1 :]):
            value = {key: value}
        if depth == 0 and isinstance(value, dict):
            self._add_table(path[0], value)
        else:
            self._add_pair(path[:depth], path[depth], value)

    def _add_table(self, name: str | int, pairs: dict[Any, object]) -> None:
        lines = "".join(f"{spelt_key(key)} = {spelt(value)}\n" for key, value in pairs.items())
        self._become(f"{self.text.rstrip()}\n\n[{spelt_key(name)}]\n{lines}")

    def _add_pair(self, table: KeyPath, key: str | int, value: object) -> None:
        pair, own = f"{spelt_key(key)} = {spelt(value)}", self.item(table)
        # Written here, and not under a header of their own or in braces further in.
        others = [
            it
            for it in self.items
            if it.kind != "header" and it.keys and len(it.path) - len(it.keys) <= len(table) < len(it.path)
            if _is_within(it.path, table)
        ]
        if not table:  # A station's plain keys stand together, above its tracks.
            others = [it for it in others if self.text[it.value_start] not in "[{"] or others
        if others:
            last = others[-1]
            dotted = "".join(f"{spelt_key(part)}." for part in table[len(last.path) - len(last.keys) :])
            if last.kind == "line":
                self._add_line(last, dotted + pair)
            else:
                self.splice([(last.end, last.end, f", {dotted}{pair}")])
        elif own and own.kind == "header":
            self._add_line(own, pair)
        elif own:
            self.splice([(own.value_start, own.end, f"{{ {pair} }}")])
        else:
            self._become(f"{self.text.rstrip()}\n\n[{'.'.join(map(spelt_key, table))}]\n{pair}\n")

    def _indent(self, item: Item) -> str | None:
        """None unless it begins its line."""
        before = self.text[self.text.rfind("\n", 0, item.start) + 1 : item.start]
        return None if before.strip() else before

    def _add_line(self, after: Item, line: str) -> None:
        at = self.text.index("\n", after.end) + 1
        self.splice([(at, at, f"{self._indent(after) or ''}{line}\n")])

    def insert_after(self, path: KeyPath, value: object) -> None:
        """`path` is an item of an array."""
        item = self.item(path)
        assert item is not None
        comma, indent = _COMMA.match(self.text, item.end), self._indent(item)
        rest = _REST_OF_LINE.match(self.text, comma.end() if comma else item.end)
        if indent is not None and rest:
            new_line = (rest.end(), rest.end(), f"{indent}{spelt(value)},\n")
            self.splice([new_line, *([] if comma else [(item.end, item.end, ",")])])
        else:
            self.splice([(item.end, item.end, f", {spelt(value)}")])

    def remove(self, path: KeyPath) -> None:
        """With all that is in it, and any table that it leaves empty."""
        doomed = [it for it in self.items if _is_within(it.path, path)]
        outermost = [it for it in doomed if not any(o.start < it.start < o.end for o in doomed)]
        if len(outermost) > 1 and outermost[0].kind == "inline":  # Neighbours in braces share a comma.
            self.splice([self._cut(outermost[0])])
            self.remove(path)
            return
        self.splice(map(self._cut, outermost))
        if len(path) > 1 and self.get(*path[:-1]) == {}:
            self.remove(path[:-1])

    def _cut(self, item: Item) -> tuple[int, int, str]:
        text, start, end, indent = self.text, item.start, item.end, self._indent(item)
        if comma := item.kind == "inline" and _COMMA.match(text, end):
            end = comma.end()
        elif item.kind == "inline" and indent is None:
            start = len(text[:start].rstrip().removesuffix(","))
        rest = _REST_OF_LINE.match(text, end) if indent is not None else None
        if indent is not None and rest:
            start, end = start - len(indent), rest.end()
            start -= item.kind == "header" and text.endswith("\n\n", 0, start)
        elif comma:
            end += text[end] == " "
        comments = [token for token in TOKEN.findall(text[start:end]) if token[0] == "#"]
        return start, end, "".join(f"{indent or ''}{comment}\n" for comment in comments)
