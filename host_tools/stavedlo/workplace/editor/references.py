"""Follows a renamed or deleted element through every key that speaks of it, whichever keys there are."""

import re
from collections.abc import Collection, Iterator, Mapping

from stavedlo.station.files.toml_lines import KeyPath, Span
from stavedlo.station.files.toml_values import spelt, spelt_key
from stavedlo.workplace.editor.schema import is_named_by_user, is_required, may_hold_names
from stavedlo.workplace.editor.source import Source


def _pattern(names: Collection[str]) -> re.Pattern[str]:
    """A name stands alone, as a leg such as 1+, among the words of a route, or before a fact as in L.red."""
    any_name = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.compile(rf"(?<![^\s(!~])(?:{any_name})(?=[+-]?(?:$|[\s)])|\.[a-z_0-9]+(?:$|[\s)]))")


def _mentions(source: Source) -> Iterator[tuple[KeyPath, Span, str, bool]]:
    """Each text that may name an element: its path, place and words, and whether it is a key."""
    for item in source.items:
        for path, span in item.keys:
            if is_named_by_user(path):
                yield path, span, str(path[-1]), True
        if may_hold_names(item.path) and isinstance(value := source.get(*item.path), str):
            yield item.path, (item.value_start, item.end), value, False


def lines_about(source: Source, names: Collection[str]) -> dict[str, list[int]]:
    """For each name, the lines outside the tracks that mention it."""
    lines: dict[str, list[int]] = {name: [] for name in names}
    pattern = _pattern(names)
    for _, (start, _), words, _ in _mentions(source):
        for name in pattern.findall(words):
            lines[name].append(source.text.count("\n", 0, start) + 1)
    return lines


def rename(source: Source, new_names: Mapping[str, str]) -> None:
    pattern, changes = _pattern(new_names), []
    for _, span, words, is_key in _mentions(source):
        if (new := pattern.sub(lambda found: new_names[found[0]], words)) != words:
            changes.append((*span, spelt_key(new) if is_key else spelt(new)))
    source.splice(changes)


def forget(source: Source, names: Collection[str]) -> None:
    """Removes the least that leaves no mention of them: an item of a list, a key, or a whole entry."""
    pattern = _pattern(names)
    while names and (found := next((it for it in _mentions(source) if pattern.search(it[2])), None)):
        path = found[0]
        if isinstance(path[-1], int) and len(source.get(*path[:-1])) == 1:
            path = path[:-1]
        source.remove(path[:-1] if is_required(path) else path)
