"""All that the page shows of a text: its mistakes, its relief, and what each element offers."""

import math
import re
from functools import lru_cache

from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import BadInput, Doubt, Problem
from stavedlo.station.files.text import decode
from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.layout import Layout
from stavedlo.station.plan.reader import layout_of
from stavedlo.station.table.derive import derive_table
from stavedlo.station.warnings import warnings_of
from stavedlo.workplace.editor import edits, references, schema
from stavedlo.workplace.editor.czech import in_czech
from stavedlo.workplace.editor.draft import Draft
from stavedlo.workplace.editor.tracks import name_of
from stavedlo.workplace.relief.svg import render

Shown = dict[str, object]
_WORD = re.compile(r"""[^\s'",:;()]+""")


def as_read(text: str) -> str:
    """As it would be read back from a file. Raises BadInput."""
    return decode(text.encode("utf-8-sig", errors="replace"), "")


def checked_layout(text: str, file: str) -> Layout:
    """Raises BadInput."""
    return layout_of(Document(as_read(text), file))


@lru_cache(maxsize=4)
def review(text: str, file: str) -> Shown:
    """Without a relief while the tracks themselves make no sense: the page then keeps the last one."""
    counts = None
    try:
        layout = checked_layout(text, file)
        table = derive_table(layout)
        problems: list[Problem] = [*warnings_of(layout, table)]
        counts = [len(table.signals), len(table.points), len(table.routes)]
    except BadInput as error:
        problems = error.problems
    try:
        relief = _relief(Draft(as_read(text)))
    except BadInput:
        relief = None
    lines = text.split("\n")
    return {"problems": [_problem(each, lines) for each in problems], "counts": counts, "relief": relief}


def worded(problem: Problem) -> dict[str, str]:
    """In each language, without its place."""
    both = {"EN": (problem.cause, problem.fix), "CS": (in_czech(problem.cause), in_czech(problem.fix))}
    return {language: str(Problem("", 0, *texts)).removeprefix(": ") for language, texts in both.items()}


def _problem(problem: Problem, lines: list[str]) -> Shown:
    """`names` are the words by which the page finds it on the relief: the likeliest that it has."""
    line = lines[problem.line - 1].partition("#")[0] if 0 < problem.line <= len(lines) else ""
    in_cause, in_line = ([name_of(word) for word in _WORD.findall(it)] for it in (problem.cause, line))
    return {
        "line": problem.line,
        "is_warning": isinstance(problem, Doubt),
        "text": worded(problem),
        "names": [[name for name in in_cause if name in in_line], in_line, in_cause],
    }


def _relief(draft: Draft) -> Shown:
    kinds, source = edits.kinds(draft), draft.source
    lines = references.lines_about(source, kinds)
    for stretch in draft.tracks.stretches:
        for name in kinds.keys() & set(map(name_of, stretch.tokens)):
            item = source.item(("tracks", stretch.origin or 0))
            lines[name].append(source.text.count("\n", 0, item.start if item else 0) + 1)
    elements, forms = {}, {"": schema.form(()), "timing": schema.form(("timing",))}
    for name, kind in kinds.items():
        table, point = edits.table_of(draft, name, kind), draft.layout.points.get(name)
        if table and str(table[0]) not in forms:
            forms[str(table[0])] = schema.form(table)
        elements[name] = {
            "kind": "derailer" if point and point.is_derailer else "slip" if point and point.slip else kind,
            "own_name": point.slip if point and point.slip else name,
            "offers": edits.offers(draft, name, kind),
            "lines": sorted(set(lines[name])),
            "form": table and table[0],
            "values": _values(draft, table, forms[str(table[0])]) if table else {},
        }
    return {
        "svg": render(draft.drawing),
        "elements": elements,
        "forms": forms,
        "values": _values(draft, (), forms[""]),
        "timing": _values(draft, ("timing",), forms["timing"]),
    }


def _values(draft: Draft, table: KeyPath, form: list[Shown]) -> Shown:
    """What a form cannot show, such as a date, is a mistake that is reported at its line."""

    def is_plain(value: object) -> bool:
        if isinstance(value, list):
            return all(isinstance(item, str) for item in value)
        return isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))

    values = {str(field["key"]): draft.source.get(*table, str(field["key"])) for field in form}
    return {key: value for key, value in values.items() if is_plain(value)}
