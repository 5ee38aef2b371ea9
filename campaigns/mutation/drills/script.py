"""The words in which drills are written."""

from collections.abc import Iterable, Iterator

from stavedlo.proof.claims.flank import Flanks
from stavedlo.proof.ways import Way, choices, moved_with
from stavedlo.proof.witnesses import command_for
from stavedlo.station.plan.layout import Layout, Leg

Script = Iterator[str]
"""Scenario lines, with semicolons between them."""

FRESH = "<fresh board>"
OK, REFUSED = "expect reply OK", "expect reply REFUSED"
CONFIRMED = f"expect reply CONFIRM; ASDF; {OK}"
LONGEST_TIME, ETCS_DELAY = "wait 204", "wait 23"
THROW, CLEARING = "wait 3", "wait 1.5"
"""Long enough for a point to move, and for a section to count as clear."""


def each(verb: str, names: Iterable[object]) -> str:
    return "; ".join(f"{verb} {name}" for name in names)


def throw(leg: Leg) -> str:
    return f"S{leg.position} {leg.point}"


def lies(leg: Leg) -> str:
    return f"expect point {leg.point} {leg.position}"


def driven(leg: Leg) -> str:
    """Wants `on` or `off` after it."""
    return f"expect output {leg.point}.drive_{'plus' if leg.position == '+' else 'minus'}"


def lamps(signal: str, burning: str) -> str:
    """Through all the phases of the flashers."""
    return "; wait 0.2; ".join([f"expect lamps {signal} {burning}"] * 6)


class Route:
    def __init__(self, way: Way, order: str, layout: Layout) -> None:
        self.way, self.layout, self.signal = way, layout, way.start.name
        self.before = layout.section_beyond(way.start.behind)
        flanks = Flanks(way, layout)
        guards = [(guard, guard.leg) for guard in flanks.guards if guard.leg]
        self.flank = [
            leg for guard, leg in guards if flanks.is_certain(guard) and not flanks.is_contested(leg)
        ]
        self.motors = [leg for leg in (*way.legs, *self.flank) if not layout.points[leg.point].key_lock]
        """The points that it throws and locks, for its way or its flank."""
        self.may_need = {
            Leg(point, leg.position)
            for leg in (*way.legs, *(leg for _, leg in guards))
            for point in moved_with(leg.point, layout)
        }
        self.may_watch = {*way.sections, *(guard.entered.node.section for guard in flanks.guards)}
        """Sections whose occupation may concern it."""
        fouling = [pair for one in layout.fouling if (pair := {one.leg, one.fouls}) & {*way.legs}]
        self.may_watch |= {layout.points[leg.point].section for pair in fouling for leg in pair}
        self.may_watch |= {layout.points[leg.point].section for leg in self.may_need}
        self.may_watch |= {*(layout.lines[way.line].sections if way.line else ())}

        self.order = order
        self.emergency = f"{'PN' if way.is_train else 'PP'}{order.removeprefix(way.verb)}"
        self.shows = f"expect signal {self.signal} {'proceed' if way.is_train else 'shunt'}"
        self.stop = f"expect signal {self.signal} stop"
        self.locked = f"expect locked {' '.join(way.sections)}"
        self.released = f"expect released {' '.join(way.sections)}"
        needs_consent = way.line and layout.lines[way.line].consent
        self.consent = f"neighbour {way.line} grants; ZTS {way.line}; wait 3" if needs_consent else ""
        self.laid = f"wait {12 if layout.crossings else 4}"
        self.again = f"{self.order}; {OK}; {self.laid}; {self.shows}"
        self.set = f"{self.consent}; {self.again}"

    def seen(self, sections: Iterable[str | None]) -> list[str]:
        """Those that have detection."""
        return [name for name in sections if name and self.layout.sections[name].detected]

    def track(self) -> list[str]:
        """What a movement occupies in turn, from in front of the signal. Nothing if it cannot all be seen."""
        way = self.way
        on_line = self.layout.lines[way.line].open_sections[:1] if way.line else ()
        track = list(dict.fromkeys([self.before, *way.sections, *on_line]))
        return self.seen(track) if self.seen(track) == track and track[-1] not in way.to_be_passed else []


def routes_of(layout: Layout, commands: list[str]) -> list[Route]:
    """Those whose way the track plan leaves no doubt about."""
    return [
        Route(ways[0], command_for(ways[0], commands), layout) for ways in choices(layout) if len(ways) == 1
    ]
