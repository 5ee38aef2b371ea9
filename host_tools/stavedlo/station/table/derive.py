"""Derives the interlocking table from a layout."""

from collections.abc import Iterable
from dataclasses import replace

from stavedlo.station.plan.checks import announced_signal
from stavedlo.station.plan.keys import Lamp
from stavedlo.station.plan.layout import Layout, Leg, Signal
from stavedlo.station.table.ab import with_ab
from stavedlo.station.table.approach import approach_area
from stavedlo.station.table.effort import Effort
from stavedlo.station.table.flank import protect
from stavedlo.station.table.model import Area, LineEntry, Reversal, Route, SignalEntry, Step, Table
from stavedlo.station.table.offers import Offer, Offers
from stavedlo.station.table.paths import Path, speed_over
from stavedlo.station.table.reversals import reversals
from stavedlo.station.table.speeds import LOWER_LAMPS, speed_step
from stavedlo.station.table.train_stops import train_stops


def derive_table(layout: Layout) -> Table:
    effort = Effort(layout)
    routes: list[Route] = []
    turns: list[Reversal] = []
    signals: dict[str, SignalEntry] = {}
    offers = Offers(layout, effort)
    for signal in layout.signals.values():
        own: list[Route] = []
        for offer in offers.of(signal):
            effort.spend(signal, 10 * len(offer.path.moves), routes=1)
            own.append(_route(offer, layout, effort))
            for reversal in reversals(offer.path, own[-1], layout):
                effort.spend(signal, len(reversal.gap) + len(reversal.steps))
                turns.append(reversal)
        signals[signal.name] = _signal_entry(signal, own, layout, effort)
        routes += own
    offers.check_every_correction_is_used()
    for name in (name for name, entry in signals.items() if entry.kind == "group"):
        served = (signals[route.start] for route in routes if name in route.groups)
        signals[name] = replace(signals[name], lamps=_lamps_of_group(served))
    keys = layout.keys
    return Table(
        name=keys.name,
        bar_name=keys.abbreviation or keys.name,
        etcs=keys.etcs,
        electronic=keys.interlocking == "electronic",
        rbc_inputs=keys.rbc_inputs,
        speed=keys.speed,
        timing=keys.timing,
        sections=layout.sections,
        neighbours=_neighbours(layout),
        points=layout.points,
        signals=signals,
        routes=with_ab(routes, layout),
        exclusions=tuple((fouling.leg, fouling.fouls) for fouling in layout.fouling),
        reversals=tuple(dict.fromkeys(turns)),
        train_stops=train_stops(layout),
        lines={
            name: LineEntry(
                name,
                line.entry_signal,
                line.sections,
                line.open_sections,
                line.consent,
                line.next_signal,
                line.block,
            )
            for name, line in layout.lines.items()
        },
        posts=layout.posts,
        crossings=layout.crossings,
        accessories=keys.accessories,
        removed=offers.removed,
        block_lines=tuple(layout.block_lines),
        alarm=keys.alarm,
    )


def _route(offer: Offer, layout: Layout, effort: Effort) -> Route:
    path, legs, corrected = offer
    speed = min(layout.keys.speed, corrected.speed or speed_over(path, layout))
    protection = protect(path, speed, corrected.needs, layout, effort)
    own = path.sections
    on_line = layout.lines[path.line].open_sections if path.line else ()
    way = [*own, *(section for section in on_line if section not in own)][: len(own) + 1]
    passed = {*own, *(layout.lines[path.line].first_block if path.line else ())}
    steps = []
    for index, section in enumerate(own):
        is_last = index == len(own) - 1
        own_legs = tuple(leg for leg in path.legs if layout.points[leg.point].section == section)
        entered = next(move.entered for move in path.moves if move.out.node.section == section)
        steps.append(
            Step(
                section=section,
                before=own[index - 1] if index else layout.section_beyond(path.start.behind),
                way_in=f"{entered.node.name} {entered.side}",
                after=way[index + 1] if index + 1 < len(way) else None,
                legs=own_legs,
                flank=tuple(leg for leg in dict.fromkeys(protection[section].legs) if leg not in own_legs),
                hazards=tuple(dict.fromkeys(protection[section].hazards)),
                is_destination=is_last and not path.line,
                witness=next((name for name in way[index + 1 :] if layout.sections[name].detected), None),
                line=path.line if is_last else None,
                held=path.held if is_last else (),
            )
        )
    return Route(
        kind=path.kind,
        start=path.start.name,
        target=path.target,
        via=legs,
        steps=tuple(steps),
        flank_signals=tuple(dict.fromkeys(name for s in own for name in protection[s].signals)),
        end_signal=path.end_signal,
        line=path.line,
        speed=speed,
        crossings=tuple(c.name for c in layout.crossings.values() if not passed.isdisjoint(c.sections)),
        drops_at=corrected.drops_at if path.kind == "VC" and corrected.drops_at != own[0] else None,
        unsecured=corrected.unsecured and path.kind == "PC",
        groups=_groups_passed(path, layout),
        corrections=tuple(layout.line_of(("routes", entry.words)) for entry in corrected.by),
    )


def _groups_passed(path: Path, layout: Layout) -> tuple[str, ...]:
    passed = (layout.signal_opposing(move.out) for move in path.moves)
    return tuple(signal.name for signal in passed if signal and signal.kind == "group")


def _lamps_of_group(served: Iterable[SignalEntry]) -> tuple[Lamp, ...]:
    lamps = dict.fromkeys(lamp for signal in served for lamp in signal.lamps)
    return tuple(lamp for lamp in lamps if lamp != "blue" or "red" not in lamps)


def _signal_entry(signal: Signal, routes: list[Route], layout: Layout, effort: Effort) -> SignalEntry:
    areas = {kind: approach_area(signal, kind, layout, effort) for kind in sorted({r.kind for r in routes})}
    announced = announced_signal(signal, layout) if signal.kind in ("distant", "repeater") else None
    lamps = _needed_lamps(signal, routes, layout) if signal.keys.lamps is None else signal.keys.lamps
    return SignalEntry(
        name=signal.name,
        kind=signal.kind,
        before=layout.section_beyond(signal.behind),
        beyond=layout.section_beyond(signal.ahead),
        lamps=tuple(dict.fromkeys(lamps)),
        lamp_proving=signal.keys.lamp_proving,
        may_darken=signal.keys.may_darken,
        train_area=areas.get("VC", Area()),
        shunt_area=areas.get("PC", Area()),
        announces=announced.name if announced else None,
    )


_USUAL_LAMPS: dict[str, list[Lamp]] = {
    "main": ["red"],
    "shunt": ["blue", "white"],
    "distant": ["yellow", "green"],
    "repeater": ["yellow", "green", "white"],
    "marker": [],
    "block": ["red", "yellow", "green"],
    "group": [],
}


def _needed_lamps(signal: Signal, routes: list[Route], layout: Layout) -> list[Lamp]:
    lamps = list(_USUAL_LAMPS[signal.kind])
    for route in routes if signal.kind == "main" else []:
        if route.kind == "VC":
            lamps += ["yellow", "green"] if route.end_signal or route.line else ["yellow"]
            lamps += LOWER_LAMPS[speed_step(route.speed, layout.keys.speed)]
        lamps.append("white")
    return lamps


def _neighbours(layout: Layout) -> dict[str, dict[str, Leg | None]]:
    found: dict[str, dict[str, Leg | None]] = {name: {} for name in layout.sections}
    for end in layout.joints:
        section = end.node.section
        if section and (beyond := layout.section_beyond(end)) and beyond != section:
            *_, (point, side) = layout.plain_track(end)
            leg = Leg(point.name, side) if point.section == beyond and (side == "+" or side == "-") else None
            # Two sections that meet twice are joined however that point lies.
            found[section][beyond] = None if beyond in found[section] else leg
    return found
