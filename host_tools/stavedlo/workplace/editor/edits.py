"""The edits that the page can ask for, and which of them each element offers."""

import contextlib
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictBool, StrictInt

from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.files.text import plain
from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.keys import StationKeys
from stavedlo.workplace.editor import adding, changing, schema
from stavedlo.workplace.editor.draft import SWITCHES, Draft, drawable
from stavedlo.workplace.editor.tracks import BUFFER, Refusal, Side

Word = Annotated[str, Field(max_length=200)]
_AT_AN_END = {
    "point": adding.point,
    "siding": adding.siding,
    "section": adding.section,
    "derailer": adding.derailer,
    "line": adding.line,
}
_TO_A_TARGET = {"crossover": adding.crossover, "link": adding.link}
_ON_ANY_TRACK = ["track", "siding", "point", "crossover", "section", "main", "shunt", "derailer", "crossing"]
_TABLES = {
    "section": "sections",
    "signal": "signals",
    "line": "lines",
    "crossing": "crossings",
    "post": "local_control",
    "accessory": "accessories",
}


class Edit(BaseModel):
    """Sides are as the relief shows them."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    verb: Word
    name: Word = ""
    """The element. None for a setting of the whole station."""
    side: Literal["left", "right"] = "right"
    facing: Literal["left", "right"] = "right"
    target: Word = ""
    """The other section, or the new name."""
    key: list[Word] = []
    value: StrictBool | StrictInt | float | Word | list[Word] | None = None


def kinds(draft: Draft) -> dict[str, str]:
    """Of every element that can be clicked."""
    labelled = {label.element.name: label.element.kind for label in draft.drawing.labels}
    return dict.fromkeys(draft.layout.sections, "section") | labelled


def table_of(draft: Draft, name: str, kind: str) -> KeyPath | None:
    """Where its settings are, or would be."""
    if point := draft.layout.points.get(name):
        own = point.slip or name
        return next((table, own) for table in SWITCHES if own in getattr(draft.layout.keys, table))
    return (_TABLES[kind], name) if kind in _TABLES else None


def offers(draft: Draft, name: str, kind: str) -> list[str]:
    """Verbs, with the side after those that are for a dead end."""
    point = draft.layout.points.get(name)
    if kind == "section":
        if not (stretches := draft.tracks.holding(name)):
            return ["rename", "crossing"]
        sides: list[Side] = ["left", "right"]
        dead_ends = [side for side in sides if stretches[0].end(draft.written(name, side)) == BUFFER]
        at_dead_ends = [f"{verb} {side}" for verb in ("link", "line") for side in dead_ends]
        whole = ["delete_track"] if changing.whole_track(draft, name) else []
        return ["rename", *_ON_ANY_TRACK, *at_dead_ends, "delete", *whole]
    if point and not (point.is_derailer or point.slip):
        return ["rename", "flip", "delete_crossover" if changing.is_crossover(draft, name) else "delete"]
    return ["rename", "turn", "delete"] if kind == "signal" else ["rename", "delete"]


def apply(text: str, edit: Edit) -> tuple[str, str | None]:
    """The new text, and the element to select. Raises Refusal, and BadInput for a value that is wrong."""
    try:
        draft = Draft(text)
    except BadInput as error:
        raise Refusal("mend_first") from error
    kind = kinds(draft).get(edit.name, "")
    if edit.verb == "set":
        return _set(draft, table_of(draft, edit.name, kind) if edit.name else (), edit), edit.name or None
    if not kind or not {edit.verb, f"{edit.verb} {edit.side}"} & set(offers(draft, edit.name, kind)):
        raise Refusal("not_offered")
    selected = _change(draft, edit)
    if edit.verb == "rename":
        return draft.finish(renames=True), selected
    _share_power(draft, edit.name, drawable(draft.finish()).sections.keys() - draft.sections)
    return draft.source.text, selected


def _share_power(draft: Draft, section: str, new_sections: set[str]) -> None:
    """New track is taken to hang on the booster of the section at which it was added."""
    for district in draft.layout.keys.power:
        if section in (fed := draft.source.get("power", district, "sections")):
            for at, name in enumerate(sorted(new_sections), len(fed) - 1):
                draft.source.insert_after(("power", district, "sections", at), name)


def _change(draft: Draft, edit: Edit) -> str | None:
    verb, name = edit.verb, edit.name
    match verb:
        case "rename":
            return changing.rename(draft, name, plain(edit.target).strip())
        case "turn" | "flip":
            (changing.turn_signal if verb == "turn" else changing.flip_branch)(draft, name)
            return name
        case "delete" | "delete_crossover":
            changing.delete(draft, name)
            return None
        case "delete_track":
            changing.delete_track(draft, draft.tracks.holding(name)[0])
            return None
        case "track" | "crossing":
            return (adding.track if verb == "track" else adding.crossing)(draft, name)
    side = draft.written(name, edit.side)
    if verb in _AT_AN_END:
        return _AT_AN_END[verb](draft, name, side)
    if verb not in _TO_A_TARGET:
        return adding.signal(draft, name, side, draft.written(name, edit.facing), verb == "shunt")
    if edit.target not in draft.sections or not draft.tracks.holding(edit.target):
        raise Refusal("no_target")
    return _TO_A_TARGET[verb](draft, name, side, edit.target, draft.written(edit.target, edit.side))


def _set(draft: Draft, table: KeyPath | None, edit: Edit) -> str:
    """No value gives the default back."""
    path = (*(table or ()), *edit.key)
    if table is None or not edit.key or path[-1] not in (field["key"] for field in schema.form(path[:-1])):
        raise Refusal("not_offered")
    before = _wrong_values(draft.source.text)
    if edit.value is None:
        draft.source.remove(path)
    else:
        draft.source.set(path, plain(edit.value) if isinstance(edit.value, str) else edit.value)
    if new := [problem for cause, problem in _wrong_values(draft.source.text).items() if cause not in before]:
        raise BadInput(*new)
    return draft.source.text


def _wrong_values(text: str) -> dict[str, Problem]:
    document = Document(text, "")
    with contextlib.suppress(BadInput):
        document.validate(StationKeys)
    return {problem.cause: problem for problem in document.problems}
