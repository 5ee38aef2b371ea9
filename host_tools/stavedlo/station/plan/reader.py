"""Reads a station file into a layout, or reports every mistake in it."""

import re
from collections.abc import Mapping
from pathlib import Path

from stavedlo.station.files import shipped
from stavedlo.station.files.computer import command_line
from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.station.plan.block_finding import find_block_lines
from stavedlo.station.plan.checks import check_geometry, check_lengths, check_references, parse_leg
from stavedlo.station.plan.corrections import corrections_of
from stavedlo.station.plan.keys import SectionKeys, SignalKeys, StationKeys
from stavedlo.station.plan.layout import (
    Crossing,
    End,
    Fouling,
    Kind,
    Layout,
    Line,
    Post,
    Section,
    Signal,
)
from stavedlo.station.plan.notation import Names, Plan
from stavedlo.station.plan.points import points_of

_UNDETECTED_TAIL_S = 10
_SHUNT_NAME = re.compile(r"Se|(?i:se)[\W_]?\d")
_OTHER_KINDS = {"board": ("a pinmap", "check STATION --pinmap"), "stations": ("a line file", "line")}
"""By the key that gives each away."""


def read_layout(station: str | Path, overrides: Mapping[str, object] | None = None) -> Layout:
    """`station` is a file or a shipped name; `overrides` replace its top-level keys."""
    document = Document.read(shipped.find("stations", station))
    document.override(overrides or {})
    return layout_of(document)


def layout_of(document: Document) -> Layout:
    _refuse_other_kinds(document)
    keys = document.validate(StationKeys)
    names = Names(document)
    _claim_declared_names(keys, names)
    plan = Plan(keys, document, names)
    check_references(keys, plan, document)
    points = points_of(keys, document)
    corrections = corrections_of(keys, plan, points, document)
    keys.relief.check_names(plan.points.keys() - keys.derailers.keys(), plan.sections, document)
    document.raise_problems()

    layout = Layout(
        file=document.file,
        keys=keys,
        line_of=document.line,
        joints=plan.joints,
        across=plan.across,
        sections={name: _section(name, keys) for name in plan.sections},
        points=points,
        point_nodes=plan.points,
        signals={name: _signal(name, ahead, keys) for name, ahead in plan.signals.items()},
        lines={},
        fouling=[Fouling(parse_leg(entry.leg), parse_leg(entry.fouls)) for entry in keys.fouling],
        posts={
            name: Post(name, tuple(post.sections), tuple(map(parse_leg, post.holds)), tuple(post.frees))
            for name, post in keys.local_control.items()
        },
        crossings={
            name: Crossing(name, tuple(crossing.sections), crossing.warning_time, crossing.feedback)
            for name, crossing in keys.crossings.items()
        },
        corrections=corrections,
    )
    check_lengths(layout, document)
    layout.block_lines = find_block_lines(layout, document)
    layout.lines = {name: _line(name, end, layout) for name, end in plan.lines.items()}
    check_geometry(layout, plan, document)
    document.raise_problems()
    return layout


def _refuse_other_kinds(document: Document) -> None:
    given = {key.lower() for key in document.data}
    for key, (kind, use) in _OTHER_KINDS.items():
        if key in given and "tracks" not in given:
            fix = f"Give it like this: stavedlo {use} {command_line(document.file)}"
            raise BadInput(
                Problem(document.file, document.line((key,)), f"this is {kind}, not a station", fix)
            )


def _claim_declared_names(keys: StationKeys, names: Names) -> None:
    for table in ("points", "derailers", "diamonds", "slips"):
        for name, element in getattr(keys, table).items():
            names.claim(name, table[:-1], (table, name))
            names.claim(element.section, "section", (table, name, "section"), shared=True)
            if key_lock := getattr(element, "key_lock", None):
                names.claim(key_lock, "key lock", (table, name, "key_lock"), shared=True)
    for name in keys.slips:
        for half in "ab":
            names.claim(name + half, "half of a slip", ("slips", name))
    for name in keys.local_control:
        names.claim(name, "local control post", ("local_control", name))
    for name in keys.power:
        names.claim(name, "power district", ("power", name))
    for name in keys.accessories:
        names.claim(name, "free output or input", ("accessories", name))
    for name in keys.crossings:
        names.claim(name, "crossing", ("crossings", name))


def _section(name: str, keys: StationKeys) -> Section:
    own = keys.sections.get(name, SectionKeys())
    detection = own.detection or keys.detection
    tail_time = keys.timing.tail_time if own.tail_time is None else own.tail_time
    if tail_time is None:
        tail_time = _UNDETECTED_TAIL_S if detection == "none" else 0
    return Section(
        name,
        detection,
        own.possession_plug,
        own.length,
        own.speed,
        own.one_way,
        tail_time=tail_time,
        occupy_filter=keys.timing.occupy_filter if own.occupy_filter is None else own.occupy_filter,
        district=next((booster for booster, fed in keys.power.items() if name in fed.sections), None),
    )


def _signal(name: str, ahead: End, keys: StationKeys) -> Signal:
    own = keys.signals.get(name, SignalKeys())
    return Signal(name, own.kind or ("shunt" if _SHUNT_NAME.match(name) else "main"), ahead, own)


def _line(name: str, end: End, layout: Layout) -> Line:
    own = layout.keys.lines.get(name)
    block = next((line for line in layout.block_lines if line.line == name), None)
    options = (own.consent, own.next_signal, block) if own else (False, False, block)
    sections: list[str] = []
    open_sections: list[str] | None = None
    for entered in layout.plain_track(end):
        inward, outward = layout.signal_facing(entered), layout.signal_opposing(entered)
        if inward and inward.is_main:
            beyond = sections if open_sections is None else open_sections
            return Line(name, end, inward.name, _outwards(sections), _outwards(beyond), *options)
        if outward and outward.is_main and open_sections is None:
            open_sections = list(sections)
        if entered.node.kind is Kind.TRACK:
            sections.append(entered.node.name)
        elif entered.node.kind is not Kind.SIGNAL:
            break
    in_blocks = block.outward.sections if block else ()
    return Line(name, end, None, in_blocks, in_blocks, *options)


def _outwards(sections: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(reversed(sections)))
