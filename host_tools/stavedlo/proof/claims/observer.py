"""What someone who knows the track plan can tell from a board's inputs, outputs and commands."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from stavedlo.proof.model import Model
from stavedlo.proof.terms import NEVER, Term, constant, every, since, some
from stavedlo.proof.ways import Way, choices, moved_with
from stavedlo.station.plan.layout import Layout, Leg
from stavedlo_board.names import fold

Symptoms = dict[str, Term]
"""Scenario lines, each with when it fails."""


@dataclass(frozen=True, eq=False)
class Claim:
    text: str
    """What has happened if it is broken."""
    broken: Term
    symptoms: Symptoms


def never(text: str, symptoms: Symptoms, when: Term) -> Claim:
    """No symptom may show `when` this holds."""
    return Claim(text, some(symptoms.values()) & when, symptoms)


class Observer:
    def __init__(self, layout: Layout, model: Model) -> None:
        self.layout, self.model, self.timing = layout, model, layout.keys.timing
        usual_nuz = self.timing.train_cancel + (self.timing.etcs_delay if layout.keys.etcs else 0)
        self.nuz_seconds = usual_nuz if self.timing.nuz is None else self.timing.nuz
        self.named: dict[str, Term] = {}
        """Some of what it remembers, for the search's hints."""
        self.given = model.commands.starting
        self.choices = choices(layout)
        self.ways = [way for choice in self.choices for way in choice]
        self.ways_from: dict[str, list[Way]] = {name: [] for name in layout.signals}
        self.ways_through: dict[str, list[Way]] = {name: [] for name in layout.sections}
        for way in self.ways:
            self.ways_from[way.start.name].append(way)
            for name in dict.fromkeys(way.sections):
                self.ways_through[name].append(way)
        output = model.output
        self.lets_train = {
            name: output(name, "proceed") | output(name, "authority") for name in layout.signals
        }
        self.is_off = {name: self.lets_train[name] | output(name, "shunt") for name in layout.signals}
        """The signal allows a movement under its own protection, which a call-on does not."""
        self.detected = {
            leg: self._detected(leg) for name in layout.points for leg in (Leg(name, "+"), Leg(name, "-"))
        }
        self.lies = {way: every(self.detected[leg] for leg in way.legs) for way in self.ways}
        self.leads = {way: some(self.aspect(way).values()) & self.lies[way] for way in self.ways}
        """Its signal allows a movement, and the points take that this way."""
        self.under_ab = {way: self._under_ab(way) for way in self.ways}
        """The board shows a route between its ends to be under AB. `ab` ties that to the commands."""
        self.had_any_ab = some(is_on.was for is_on in self.under_ab.values())
        self.taken = {way: self._taken(way) for way in self.ways}
        self.is_set = {
            way: since(self.taken[way], during=every(map(self.locked, way.sections))) for way in self.ways
        }
        """From its command until any of it is released."""

    def _detected(self, leg: Leg) -> Term:
        """`described` bounds what a filter may hide."""
        if self.layout.points[leg.point].point_filter:
            return self.model.indication(leg.point, "in_plus" if leg.position == "+" else "in_minus")
        return self.contacts(leg)

    def contacts(self, leg: Leg) -> Term:
        point = self.layout.points[leg.point]
        if point.key_lock and not point.has_motor:
            return self.model.input(point.key_lock, "key_in") & constant(leg.position == "+")
        plus, minus = self.model.input(leg.point, "plus"), self.model.input(leg.point, "minus")
        return plus & ~minus if leg.position == "+" else minus & ~plus

    def _under_ab(self, way: Way) -> Term:
        return self._automatic_routes.get(fold(f"{way.verb} {way.start.name} {way.target}"), NEVER)

    @cached_property
    def _automatic_routes(self) -> dict[str, Term]:
        found: dict[str, Term] = {}
        for words in self.model.commands.words:
            if words.startswith("VC "):
                ends = " ".join(words.split()[:3])
                found[ends] = found.get(ends, NEVER) | self.model.indication(words, "automatic")
        return found

    def _taken(self, way: Way) -> Term:
        """A command or AB asks, and of all that it could mean, just these sections become locked."""
        rivals = [other for other in self.ways_from[way.start.name] if other.target == way.target]
        sections = dict.fromkeys(name for other in rivals for name in other.sections)
        rises = {name: self.locked(name).rises for name in sections}
        exactly = every(rise if name in way.sections else ~rise for name, rise in rises.items())
        return (self.given(way.verb, way.start.name, way.target) | self.may_repeat(way)) & exactly

    def may_repeat(self, way: Way) -> Term:
        """It is under AB, and no route is asked for by a command."""
        return self.under_ab[way].was & ~self.given("VC") & ~self.given("PC")

    def name(self, element: str, fact: str, term: Term) -> Term:
        return self.named.setdefault(f"{element}.{fact}", term)

    def locked(self, section: str) -> Term:
        return self.model.indication(section, "locked")

    def is_watched(self, section: str | None) -> bool:
        return section is not None and self.layout.sections[section].detected

    def occupied(self, section: str | None) -> Term:
        """`detection` ties this to the detector. Track without one counts as clear."""
        return self.model.indication(section, "occupied") if section and self.is_watched(section) else NEVER

    def reads_clear(self, section: str) -> Term:
        """Less noise and power cuts, where the station file speaks of them. `described` bounds both."""
        entry = self.layout.sections[section]
        if entry.occupy_filter or (entry.district and entry.detection == "KO"):
            return self.model.indication(section, "reads_clear")
        return self.model.input(section, "clear")

    def all_clear(self, sections: Iterable[str | None]) -> Term:
        return ~some(map(self.occupied, sections))

    def on(self, element: str, *outputs: str) -> Symptoms:
        return {f"expect output {element}.{name} off": self.model.output(element, name) for name in outputs}

    def off(self, element: str, output: str) -> Symptoms:
        return {f"expect output {element}.{output} on": ~self.model.output(element, output)}

    def aspect(self, way: Way) -> Symptoms:
        return self.on(way.start.name, *(("proceed", "authority") if way.is_train else ("shunt",)))

    def any_aspect(self, signal: str) -> Symptoms:
        return self.on(signal, "proceed", "authority", "shunt")

    def drives(self, point: str) -> Symptoms:
        """Whatever lets the blades move."""
        has_motor = self.layout.points[point].has_motor
        return self.on(point, "drive_plus", "drive_minus") if has_motor else self.key_release(point)

    def key_release(self, point: str) -> Symptoms:
        key_lock = self.layout.points[point].key_lock
        return self.on(key_lock, "release") if key_lock else {}

    def given_for_point(self, point: str, *verbs: str) -> Term:
        return some(self.given(verb, name) for verb in verbs for name in moved_with(point, self.layout))

    def is_meant(self, leg: Leg) -> Term:
        """The board shows the point so, or on its way there."""
        in_minus = self.model.indication(leg.point, "lies_minus")
        return in_minus if leg.position == "-" else ~in_minus

    def secured(self, leg: Leg) -> Term:
        """It is detected, locked, and left alone, and so is any point coupled to it."""
        return every(
            self.detected[moved]
            & self.model.indication(moved.point, "locked")
            & ~some((self.drives(moved.point) | self.key_release(moved.point)).values())
            for moved in self.layout.legs_with(leg)
        )
