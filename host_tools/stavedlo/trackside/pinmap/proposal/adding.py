"""Adds keys to a TOML text, and leaves its comments, order and spelling as they are."""

import json
import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from typing import Any

import tomlkit

from stavedlo.station.files.document import lower_booleans
from stavedlo.station.files.text import plain
from stavedlo_board.names import fold

_KEY, _HEADER, _NO_KEY = re.compile(r'\s*["\w]'), re.compile(r"\s*\["), re.compile(r"\s*(#|$)")


def with_keys(text: str, keys: Mapping[tuple[str, ...], object], remarks: Mapping[str, str]) -> str:
    """A list is added to the end of one that is there. A new table starts with its line of `remarks`."""
    tree: dict[str, Any] = {}
    for (*tables, key), value in keys.items():
        branch = tree
        for table in tables:
            branch = branch.setdefault(table, {})
        branch[key] = value
    document = tomlkit.parse(_readable(text).rstrip("\n") + "\n")
    for name in sorted(tree, key=list(remarks).index):
        if isinstance(tree[name], dict) and _spelling(name, document) is None:
            document[name] = tomlkit.table()
            if remarks[name]:
                document[name].add(tomlkit.comment(remarks[name]))
        _merge({name: tree[name]}, document)
    return _as_first_written(tomlkit.dumps(document), text)


def _readable(text: str) -> str:
    return lower_booleans(plain(text))


def _spelling(key: str, table: Any) -> str | None:
    return key if key in table else next((known for known in table if fold(known) == fold(key)), None)


def _merge(new: dict[str, Any], table: Any) -> None:
    for key, value in new.items():
        known = _spelling(key, table)
        if known is None:
            table[key] = tomlkit.value(_written(key, value))
        elif isinstance(value, dict):
            _merge(value, table[known])
        elif isinstance(value, list):
            table[known].extend(value)


def _written(key: str, value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{name} = {_written(name, item)}" for name, item in value.items()) + " }"
    return f"{value:#04x}" if key == "address" else json.dumps(value, ensure_ascii=False)


def _as_first_written(text: str, first: str) -> str:
    """The lines that have not changed get back what `_readable` took from them."""
    lines, originals = text.split("\n"), first.split("\n")
    matcher = SequenceMatcher(None, [_readable(line) for line in originals], lines, autojunk=False)
    result: list[str] = []
    for change, start, end, new_start, new_end in matcher.get_opcodes():
        at = len(result)
        # tomlkit counts the comment above a table to the table before it, and adds keys below that.
        if change == "insert" and _KEY.match(lines[new_start]) and _HEADER.match(lines[new_end % len(lines)]):
            while at and _NO_KEY.match(result[at - 1]):
                at -= 1
        result[at:at] = originals[start:end] if change == "equal" else lines[new_start:new_end]
    return "\n".join(result)
