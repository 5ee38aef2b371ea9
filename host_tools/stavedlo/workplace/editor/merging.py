"""Brings the editor's changes and those that another program made to the file together."""

from difflib import SequenceMatcher
from typing import NamedTuple

SET_ASIDE = "# Not saved, as the file was changed here too: "


class Merged(NamedTuple):
    text: str
    has_clash: bool


def _unchanged(base: list[str], other: list[str]) -> dict[int, int]:
    """For each line of `base` that `other` still has, where it has it."""
    blocks = SequenceMatcher(None, base, other, autojunk=False).get_matching_blocks()
    return {at + step: there + step for at, there, size in blocks for step in range(size)}


def merge(base: str, ours: str, theirs: str) -> Merged:
    """Where both changed the same lines, the file's count, and the editor's follow them as comments."""
    old, mine, other = (text.split("\n") for text in (base, ours, theirs))
    in_mine, in_other = _unchanged(old, mine), _unchanged(old, other)
    anchors = [(at, in_mine[at], in_other[at]) for at in sorted(in_mine.keys() & in_other.keys())]
    lines, has_clash, (a, b, c) = list[str](), False, (0, 0, 0)
    for to_a, to_b, to_c in [*anchors, (len(old), len(mine), len(other))]:
        was, we_have, they_have = old[a:to_a], mine[b:to_b], other[c:to_c]
        # Neighbouring lines that were each changed by one side are no clash.
        is_aligned = len(was) == len(we_have) == len(they_have)
        pieces = (
            [([x], [y], [z]) for x, y, z in zip(was, we_have, they_have, strict=True)] if is_aligned else []
        )
        for before, our_lines, their_lines in pieces or [(was, we_have, they_have)]:
            lines += our_lines if their_lines == before else their_lines
            if before not in (our_lines, their_lines) and our_lines != their_lines:
                has_clash = True
                lines += [
                    SET_ASIDE + it.strip()
                    for it in our_lines
                    if it.strip() and it not in before + their_lines
                ]
        lines += old[to_a : to_a + 1]
        a, b, c = to_a + 1, to_b + 1, to_c + 1
    return Merged("\n".join(lines), has_clash)
