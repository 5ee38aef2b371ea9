"""Approach areas: the track behind a signal on which a train may already rely on it."""

from dataclasses import dataclass, replace

from stavedlo.station.files.problems import BadInput
from stavedlo.station.plan.layout import End, Kind, Layout, Leg, Signal
from stavedlo.station.table.effort import Effort
from stavedlo.station.table.model import Area, AreaPart, Previous, RouteKind

AUTHORITY_EXTENSION_S = 22  # Letter 17526/2024, 3.1 c


@dataclass(frozen=True)
class _Place:
    """How far back the walk has come."""

    entered: End
    legs: tuple[Leg, ...] = ()
    behind: tuple[str, ...] = ()
    sections: tuple[str, ...] = ()
    past_signal: bool = False
    """A section behind the previous main signal has been taken in."""
    metres: float = 0
    """Taken in so far; in a relay station without approach_length, only those of the extension."""
    previous: tuple[Previous, ...] = ()

    @property
    def tokens(self) -> int:
        """At least so many lie behind it. A point's section comes with the point."""
        return max(len(self.sections), len(self.legs)) + len(self.behind)


class _Walk:
    def __init__(self, signal: Signal, kind: RouteKind, layout: Layout) -> None:
        self.signal, self.layout, self.is_train = signal, layout, kind == "VC"
        self.key = "approach" if self.is_train else "shunt_approach"
        self.listed: list[str] | None = getattr(signal.keys, self.key)
        self.length = signal.keys.approach_length if self.is_train else None
        keys = layout.keys
        is_extended = self.is_train and keys.etcs and keys.interlocking != "electronic"
        self.extension = keys.speed / 3.6 * AUTHORITY_EXTENSION_S if is_extended else 0
        self.parts: list[AreaPart] = []
        self.previous: dict[Previous, bool] = {}
        """Each with whether the area goes on from there to the line."""
        self.from_line: list[tuple[Leg, ...]] = []
        self.too_short = False

    def run(self, effort: Effort) -> Area:
        waiting = [_Place(self.layout.joints[self.signal.behind])]
        seen: set[_Place] = set()
        while waiting:
            place = waiting.pop()
            effort.spend(self.signal, 1 + len(place.sections) // 2)
            effort.check_length(self.signal, "the approach area", place.tokens)
            if place not in seen and place.entered.node is not self.signal.ahead.node:
                seen.add(place)
                waiting += self.visit(place)
        self.check_listed(self.key, self.listed)
        if self.is_train:
            self.check_listed("sighting", self.signal.keys.sighting)
        parts, from_line = tuple(dict.fromkeys(self.parts)), tuple(dict.fromkeys(self.from_line))
        previous = tuple(replace(one, area_reaches_line=reaches) for one, reaches in self.previous.items())
        return Area(parts, previous, from_line, self.too_short)

    def visit(self, place: _Place) -> list[_Place]:
        node, moves = place.entered.node, self.layout.moves(place.entered)
        signal = self.layout.signal_opposing(place.entered)
        if node.kind is Kind.LINE:
            self.reach_line_end(place)
        elif signal and signal.stops_trains:
            previous = Previous(signal.name, place.legs, place.behind)
            if not place.behind:
                self.previous.setdefault(previous, False)
            place = replace(place, behind=(*place.behind, signal.name), previous=(*place.previous, previous))
        elif place.entered.side in ("+", "-") and moves[0].leg:
            # A point that lies the other way keeps even its own section out of the area.
            place = self.with_leg(place, moves[0].leg)
        if node.section and place.sections[-1:] != (node.section,):
            taken = self.take(place, node.section)
            if taken is None:
                return []
            place = taken
        is_facing = place.entered.side == "tip"
        return [
            replace(
                self.with_leg(place, leg) if leg and is_facing else place, entered=self.layout.joints[out]
            )
            for out, leg in moves
        ]

    @staticmethod
    def with_leg(place: _Place, leg: Leg) -> _Place:
        return place if leg in place.legs else replace(place, legs=(*place.legs, leg))

    def wants(self, place: _Place, section: str | None) -> bool:
        """Whether the area, before any extension, goes on into `section`."""
        if self.listed is not None:
            return section in self.listed
        if self.length is not None:
            return place.metres < self.length + self.extension
        return not place.past_signal if self.is_train else not place.sections

    def take(self, place: _Place, section: str) -> _Place | None:
        if section in self.layout.line_sections and not place.behind:
            self.from_line.append(place.legs)
        is_extension = not self.wants(place, section)
        if section in place.sections or (is_extension and (self.length or place.metres >= self.extension)):
            return None
        if is_extension or self.length:
            metres = self.layout.sections[section].length
            if metres is None and self.extension:
                self.too_short = True
                return None
            if metres is None:
                cause = f"the approach area of {self.signal.name} needs the length of section {section}"
                fix = f"Add {section} = {{ length = … }} under [sections]"
                raise BadInput(
                    self.layout.problem(("signals", self.signal.name, "approach_length"), cause, fix)
                )
            place = replace(place, metres=place.metres + metres)
        self.add(place, section)
        if section in self.layout.line_sections:
            self.reach_line(place)
        return replace(place, sections=(*place.sections, section), past_signal=bool(place.behind))

    def add(self, place: _Place, section: str | None) -> None:
        if place.previous:
            self.previous.setdefault(place.previous[-1], False)
        sighting = self.signal.keys.sighting if self.is_train else None
        # A driver sees a signal from right in front of it, whatever the list says.
        in_sight = sighting is None or section in sighting or not place.sections
        self.parts.append(AreaPart(section, place.legs, place.behind, in_sight))

    def reach_line(self, place: _Place) -> None:
        if place.previous:
            self.previous[place.previous[0]] = True

    def reach_line_end(self, place: _Place) -> None:
        if not place.behind:
            self.from_line.append(place.legs)
        wanted = self.wants(place, None)
        if self.extension and (wanted or (not self.length and place.metres < self.extension)):
            self.too_short = True
        has_sections = self.layout.lines[place.entered.node.name].sections
        if wanted and (self.length or not has_sections):
            self.add(place, None)
            self.reach_line(place)

    def check_listed(self, key: str, listed: list[str] | None) -> None:
        reached = {part.section for part in self.parts}
        for section in listed or []:
            if section not in reached:
                cause = f"{section} is not reached by going back from {self.signal.name} through its area"
                fix = "List every section from the signal back to it"
                raise BadInput(self.layout.problem(("signals", self.signal.name, key), cause, fix))


def approach_area(signal: Signal, kind: RouteKind, layout: Layout, effort: Effort) -> Area:
    return _Walk(signal, kind, layout).run(effort)
