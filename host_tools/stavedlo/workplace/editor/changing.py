"""Renaming, turning and deleting what is there."""

from stavedlo.station.files.document import Document
from stavedlo.station.plan.notation import Names
from stavedlo.workplace.editor import references
from stavedlo.workplace.editor.draft import Draft
from stavedlo.workplace.editor.tracks import BUFFER, Refusal, Side, Stretch, name_of, turned
from stavedlo_board.names import fold

_SIDES: tuple[Side, ...] = ("left", "right")


def rename(draft: Draft, old: str, new: str) -> str:
    """A point's own section V1 follows it, and so do the halves of a slip."""
    judge = Document("", "")
    Names(judge).claim(new, "", ())
    if judge.problems:
        raise Refusal("bad_name")
    point = draft.layout.points.get(old)
    slip = point.slip if point else None
    names = {slip + half: new + half for half in ("", "a", "b")} if slip else {old: new}
    if any(not draft.is_free(name) and fold(name) != fold(before) for before, name in names.items()):
        raise Refusal("name_taken")
    if point and point.section == f"V{old}" and new.isdigit() and draft.is_free(f"V{new}"):
        names[point.section] = f"V{new}"
    for stretch in draft.tracks.stretches:
        stretch.tokens = [
            it.replace(name_of(it), names.get(name_of(it), name_of(it))) for it in stretch.tokens
        ]
    references.rename(draft.source, names)
    return names[old]


def turn_signal(draft: Draft, name: str) -> None:
    for stretch in draft.tracks.stretches:
        stretch.tokens = [turned(token) if name_of(token) == name else token for token in stretch.tokens]


def flip_branch(draft: Draft, point: str) -> None:
    """Draws its slanting leg on the other side."""
    symbol = next(it for it in draft.drawing.symbols if it.element == ("point", point))
    for hint in ("up", "down"):
        others = [name for name in draft.source.get("relief", hint) or () if name != point]
        if wanted := [*others, point] if (hint == "up") == (symbol.slant == 1) else others:
            draft.source.set(("relief", hint), wanted)
        else:
            draft.source.remove(("relief", hint))


def delete(draft: Draft, name: str) -> None:
    layout, point = draft.layout, draft.layout.points.get(name)
    if point and not (point.is_derailer or point.slip):
        _delete_point(draft, name)
    elif name in layout.lines:
        stretch = draft.tracks.holding(f"@{name}")[0]
        stretch.tokens[stretch.tokens.index(f"@{name}")] = BUFFER
    elif point or name in layout.signals or name in layout.sections:
        if name in layout.sections:
            draft.place(name)
        _remove_token(draft, point.slip if point and point.slip else name)
    else:
        references.forget(draft.source, [name])


def _remove_token(draft: Draft, name: str) -> None:
    for stretch in draft.tracks.stretches:
        kept = [token for token in stretch.tokens if name_of(token) != name]
        is_doubled = [it == before != BUFFER for before, it in zip(["", *kept], kept, strict=False)]
        stretch.tokens = [token for token, doubled in zip(kept, is_doubled, strict=True) if not doubled]


def whole_track(draft: Draft, section: str) -> Stretch | None:
    """The string that holds it, if that can go and leave the rest in one piece: no end of it is a tip."""
    stretch, *others = draft.tracks.holding(section)
    is_branch = all(stretch.end(side)[-1] in "+-|" or stretch.end(side)[0] == "@" for side in _SIDES)
    return stretch if is_branch and not others and len(draft.tracks.stretches) > 1 else None


def is_crossover(draft: Draft, point: str) -> bool:
    (branch,) = draft.tracks.holding(f"{point}-")
    return all(branch.end(side)[-1] == "-" for side in _SIDES) and not draft.sections & set(branch.tokens)


def delete_track(draft: Draft, stretch: Stretch) -> None:
    """With its signals, and the points by which it branches off."""
    draft.tracks.stretches.remove(stretch)
    for crossed in {*draft.layout.keys.diamonds, *draft.layout.keys.slips} & set(stretch.tokens):
        _remove_token(draft, crossed)
    legs = [stretch.end(side) for side in _SIDES if stretch.end(side)[-1] in "+-"]
    if len(legs) == 2 and legs[0][:-1] == legs[1][:-1]:  # A reversing loop.
        _stop_at(draft, legs[0][:-1])
        return
    for leg in legs:
        _straighten(draft, leg[:-1], "+" if leg[-1] == "-" else "-")


def _delete_point(draft: Draft, name: str) -> None:
    """The track over its plus leg stays. The other goes too, unless it can be reached from its far end."""
    (branch,) = draft.tracks.holding(f"{name}-")
    if is_crossover(draft, name) or BUFFER in branch.tokens:
        delete_track(draft, branch)
    else:
        _stop_at(draft, f"{name}-")
        _straighten(draft, name, "+")


def _stop_at(draft: Draft, token: str) -> None:
    stretch, _ = _end(draft, token)
    stretch.tokens[stretch.tokens.index(token)] = BUFFER


def _straighten(draft: Draft, point: str, kept_leg: str) -> None:
    draft.tracks.join(*_end(draft, point), *_end(draft, point + kept_leg))


def _end(draft: Draft, token: str) -> tuple[Stretch, Side]:
    (stretch,) = draft.tracks.holding(token)
    return stretch, "left" if stretch.end("left") == token else "right"
