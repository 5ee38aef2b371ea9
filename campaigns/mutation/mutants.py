"""A station with one mistake in its compiled logic, made in both channels alike, or one in its table."""

import struct
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from random import Random
from typing import NamedTuple

from stavedlo.interlocking.build import Station
from stavedlo.interlocking.compiler.image import image_of, seal
from stavedlo.interlocking.rules import apply_rules
from stavedlo.proof.truth_tables import fixed
from stavedlo.station.table.model import Route, Step, Table
from stavedlo_board.image import COUNTS, GATE_INPUTS, GATE_WORDS, HEADER, INPUT_PATTERNS, TABLE_MASK


class Mutant(NamedTuple):
    what: str
    station: Station
    changes_a_time: bool = False


def with_words(station: Station, words: dict[int, int], channels: Sequence[int] = (0, 1)) -> Station:
    """Puts `words` into the programs, by their place. Channel B gets the dual of a truth table."""
    shape, body = station.open_image().shape, bytearray(station.image[struct.calcsize(HEADER) :])
    for channel in channels:
        for at, word in words.items():
            if channel and at < shape.runs_at and at % GATE_WORDS == GATE_INPUTS:
                word = sum((~word >> 15 - row & 1) << row for row in range(16))
            offset = struct.calcsize(COUNTS) + (channel * shape.words + at) * shape.word_bytes
            struct.pack_into(f"<{shape.word_type}", body, offset, word)
    return replace(station, image=seal(bytes(body)))


def with_table(station: Station, table: Table) -> Station:
    """A reversal goes with the last route that had its steps."""
    steps = {step for route in table.routes for step in route.steps}
    reversals = tuple(reversal for reversal in table.reversals if steps.issuperset(reversal.steps))
    return replace(station, image=image_of(apply_rules(replace(table, reversals=reversals))))


def with_step(table: Table, old: Step, new: Step) -> Table:
    def swapped(steps: tuple[Step, ...]) -> tuple[Step, ...]:
        return tuple(new if step == old else step for step in steps)

    return replace(
        table,
        routes=tuple(replace(route, steps=swapped(route.steps)) for route in table.routes),
        reversals=tuple(replace(reversal, steps=swapped(reversal.steps)) for reversal in table.reversals),
    )


def logic_mutant(station: Station, random: Random) -> Mutant:
    """Every gate and every timer is as likely to be hit."""
    image = station.open_image()
    shape, program = image.shape, image.program(0)
    gate = random.randrange(shape.gates + shape.timers)
    if (timer := gate - shape.gates) >= 0:
        at, name = shape.presets_at + timer, image.catalogue["timers"][timer]
        return Mutant(f"{name} is halved", with_words(station, {at: program[at] // 2}), program[at] > 0)
    at, cell = gate * GATE_WORDS + GATE_INPUTS, shape.first_gate + gate
    table = program[at]
    tables = {"inverted": table ^ TABLE_MASK}
    for place, pattern in enumerate(INPUT_PATTERNS):
        low, high = fixed(table, place, False), fixed(table, place, True)
        if low != high:
            tables[f"has input {place} stuck at 0"], tables[f"has input {place} stuck at 1"] = low, high
            tables[f"has input {place} inverted"] = low & pattern | high & ~pattern
    how = random.choice(list(tables))
    return Mutant(f"gate {cell} {how}", with_words(station, {at: tables[how]}))


def table_mutant(station: Station, random: Random) -> Mutant:
    table = station.table
    what, change = random.choice([*_step_mistakes(table), *_route_mistakes(table), *_other_mistakes(table)])
    return Mutant(what, with_table(station, change()), what.startswith("timing"))


_Mistakes = Iterator[tuple[str, Callable[[], Table]]]


def _each_left_out(items: tuple[object, ...]) -> Iterator[tuple[object, tuple]]:  # type: ignore[type-arg]
    return ((item, items[:at] + items[at + 1 :]) for at, item in enumerate(items))


def _step_mistakes(table: Table) -> _Mistakes:
    for step in dict.fromkeys(step for route in table.routes for step in route.steps):
        name = f"the step from {step.before} over {step.section} to {step.after}"
        changed = {f"lacks {leg}": replace(step, legs=rest) for leg, rest in _each_left_out(step.legs)}
        changed |= {
            f"lacks flank {leg}": replace(step, flank=rest) for leg, rest in _each_left_out(step.flank)
        }
        changed |= {f"lacks {one}": replace(step, hazards=rest) for one, rest in _each_left_out(step.hazards)}
        for at, leg in enumerate(step.legs):
            legs = (*step.legs[:at], leg.opposite, *step.legs[at + 1 :])
            changed[f"has {leg.opposite}"] = replace(step, legs=legs)
        if step.witness:
            changed["lacks its witness"] = replace(step, witness=None)
        yield from ((f"{name} {how}", partial(with_step, table, step, new)) for how, new in changed.items())


def _route_mistakes(table: Table) -> _Mistakes:
    for route, others in zip(table.routes, _each_left_out(table.routes), strict=True):
        changed: dict[str, Route] = {}
        for crossing, rest in _each_left_out(route.crossings):
            changed[f"lacks {crossing}"] = replace(route, crossings=rest)
        if route.kind == "VC":
            speed = 40 if route.speed == table.speed else table.speed
            changed[f"runs at {speed}"] = replace(route, speed=speed)
        if route.line:
            changed["ignores its line"] = replace(route, line=None)
        if route.kind == "VC" and route.end_signal:
            wrong = next(name for name in table.signals if name != route.end_signal)
            changed[f"announces {wrong}"] = replace(route, end_signal=wrong)
        yield f"{route.kind} {route.words} is missing", partial(replace, table, routes=others[1])
        for how, new in changed.items():
            yield f"{route.kind} {route.words} {how}", partial(replace, table, routes=(*others[1], new))


def _other_mistakes(table: Table) -> _Mistakes:
    for name, signal in table.signals.items():
        for key, area in (("train_area", signal.train_area), ("shunt_area", signal.shunt_area)):
            for part, (_, rest) in zip(area.parts, _each_left_out(area.parts), strict=True):
                new = replace(signal, **{key: replace(area, parts=rest)})  # type: ignore[arg-type]
                what = f"the {key} of {name} lacks {part.section}"
                yield what, partial(replace, table, signals=table.signals | {name: new})
    for pair, rest in _each_left_out(table.exclusions):
        yield f"the exclusion {pair} is missing", partial(replace, table, exclusions=rest)
    for reversal, (_, rest) in zip(table.reversals, _each_left_out(table.reversals), strict=True):
        what = f"{reversal.kind} to {reversal.steps[-1].section} has no reversal at {reversal.signal}"
        yield what, partial(replace, table, reversals=rest)
    for key in ("train_cancel", "shunt_cancel", *(["etcs_delay"] if table.etcs else [])):
        timing = table.timing.model_copy(update={key: getattr(table.timing, key) - 1})
        yield f"timing.{key} is 1 s short", partial(replace, table, timing=timing)
