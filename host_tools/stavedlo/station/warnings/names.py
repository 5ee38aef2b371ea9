"""Names that a space has split, and names that suggest another element than the one they make."""

import re
from collections.abc import Iterator
from itertools import pairwise

from stavedlo.station.files.problems import Doubt
from stavedlo.station.plan.layout import Layout, Signal

_WORD = re.compile(r"[^\W\d_]{3,}")
_LETTERS = re.compile(r"[^\W\d_]+")
_ADJECTIVE = re.compile(r".+[áéíý]", re.IGNORECASE)
_PREPOSITIONS = ("nad", "pod", "u", "na", "v", "ve")
_DERAILER = re.compile(r"Vk\d+", re.IGNORECASE)
_SUGGESTED_KINDS = {"distant": r"P[rř]\d?[LS]\w*", "repeater": r"OP[rř]\d?[LS]\w*", "shunt": r"[sS][eE][A-Z]"}


def doubts(layout: Layout) -> Iterator[Doubt]:
    for index, track in enumerate(layout.keys.tracks):
        tokens = track.split()
        for place, (one, another) in enumerate(pairwise(tokens)):
            after = tokens[place + 2] if place + 2 < len(tokens) else ""
            if stray := _split_off(one, another, after, layout):
                cause = f"'{one} {another}' is read as two names, and makes a section called {stray}"
                joint = "_" if one[-1].isalpha() and _WORD.match(another) else ""
                fix = f"A name has no spaces: write {one}{joint}{another}"
                yield layout.doubt(("tracks", index), cause, fix)
        for token in tokens:
            if token in layout.sections and _DERAILER.fullmatch(token):
                fix = f'For a derailer, add {token} = {{ section = "…" }} under [derailers]'
                yield layout.doubt(("tracks", index), f"{token} is read as a section", fix)
    for signal in layout.signals.values():
        if signal.keys.kind is None and (meant := _kind_meant(signal)):
            yield layout.doubt(
                ("tracks", signal.ahead.node.track),
                f"{signal.name} is read as a {signal.kind} signal",
                f'Say what it is under [signals], as in "{signal.name}" = {{ kind = "{meant}" }}',
            )


def _split_off(one: str, another: str, after: str, layout: Layout) -> str | None:
    """The section that two neighbouring tokens make, if they look like the halves of one name."""

    def is_unexplained(token: str) -> bool:
        """A section that the file mentions elsewhere is meant."""
        holds_a_point = any(point.section == token for point in layout.points.values())
        return token in layout.sections and token not in layout.keys.sections and not holds_a_point

    def is_word(token: str) -> bool:
        return bool(_WORD.fullmatch(token)) and token[-1].islower() and is_unexplained(token)

    if is_unexplained(another):
        if one[0] == "@" and (another in _PREPOSITIONS or is_word(another)):
            is_only_line_section = after not in layout.sections
            return None if is_only_line_section and not _ADJECTIVE.fullmatch(one) else another
        if another.isdigit() and _LETTERS.fullmatch(one.lstrip("<@")):  # <S 1, Kolej 1
            return another
        if is_word(one) and is_word(another) and (another.islower() or _ADJECTIVE.fullmatch(one)):
            return another
    if is_unexplained(one):
        if one.isdigit() and re.fullmatch(r"[a-z]?K|[LS]>", another):  # 1 K, 2 L>
            return one
        if _LETTERS.fullmatch(one) and re.fullmatch(r"\d+[a-z]?>", another):  # Se 1>
            return one
    return None


def _kind_meant(signal: Signal) -> str | None:
    if signal.kind == "shunt":
        return "main" if re.match(r"Se[^\W\d_A-Z]{2}", signal.name) else None
    return next((kind for kind, name in _SUGGESTED_KINDS.items() if re.fullmatch(name, signal.name)), None)
