"""All that is out on the track in one cycle. Each bit is defined by the module named beside it."""

from collections import defaultdict
from collections.abc import Iterable

from stavedlo.proof.claims.described import SETTLING_S
from stavedlo.proof.claims.observer import Observer
from stavedlo.proof.terms import ALWAYS, NEVER, Chance, Later, Term, every, some
from stavedlo.proof.trains.track import Course, Rails, Stage, Track
from stavedlo.station.plan.layout import Leg, Signal

Aspect = tuple[str, bool]
"""A signal, and whether it is its aspect for trains or that for shunting."""


class Scene:
    """There is no list of trains, only marks on the track, so they may be of any number and length."""

    def __init__(self, observer: Observer) -> None:
        self.observer, self.model, self.layout = observer, observer.model, observer.layout
        self.track = track = Track(self.layout)
        self.named: dict[str, Later] = {}
        self.chances: dict[tuple[str, str], Chance] = {}
        self.is_first_cycle = ~ALWAYS.was
        commands = self.model.commands
        is_ordered = ~commands.none & ~commands.starting("START")
        is_ordered |= some(observer.locked(name).was for name in self.layout.sections)
        self.has_begun = self.bit("@", "has_begun")
        """Until then, vehicles are put on the track by hand, and nothing moves."""
        self.define(self.has_begun, is_ordered | self.chance("begins", "@") | self.has_begun.was)

        legs = [Leg(name, position) for name in self.layout.points for position in ("+", "-")]
        self.lies = {leg: self.bit(leg.point, f"blades{leg.position}") for leg in legs}  # equipment

        self.courses: dict[Aspect, list[Course]] = defaultdict(list)
        for course in track.courses:
            if self.shows(aspect := (course.way.start.name, course.way.is_train)) is not NEVER:
                self.courses[aspect].append(course)
        self.relies = {
            aspect: self.bit(aspect[0], f"relies{aspect[1]:d}") for aspect in self.courses
        }  # drivers
        """A driver who has seen the aspect is on the way, and no detector past the signal has shown it."""
        self.has_left = {name: self.bit(name, "has_left") for name, _ in self.courses}
        """That movement has left the section before the signal for track without detection."""
        self.passes = {course: Later() for courses in self.courses.values() for course in courses}

        self.stages: dict[str, list[Stage]] = {name: [] for name in self.layout.sections}
        for stage in track.stages:
            self.stages[stage.section].append(stage)
        numbered = [(s, f"{name}%{n}") for name, own in self.stages.items() for n, s in enumerate(own)]
        self.held = {stage: self.bit(name, "held") for stage, name in numbered}  # movements
        """A movement past its signal is on it, or will run over it."""
        self.under = {
            stage: self.held[stage] if stage.start else self.bit(name, "under")
            for stage, name in numbered
            if stage.is_detected
        }
        self.still_seen: dict[Stage, dict[Stage, Later]] = {stage: {} for stage in self.held}
        """For a stage without a detector, by the last one with: its movement has not yet left that."""
        self.is_unseen: dict[Stage, Term] = {}
        """For the same stages: their tail_time may run."""
        self.tail_leaves = {stage: Later() for stage in self.under}
        self.ends_here = {stage: Later() for stage in self.under}
        """The movement stops being one, and what is on this stage stays there."""
        self.rolls = {stage: self.bit(name, "rolls") for stage, name in numbered if stage.is_last}
        """A movement has wholly arrived, and may still be running."""

        places = [
            (rails, f"{name}%{number}")
            for name, own in track.places.items()
            for number, rails in enumerate(own)
            if self.is_detected(name)
        ]
        self.stands = {rails: self.bit(name, "stands") for rails, name in places}  # vehicles
        self.stays = {rails: Later() for rails in self.stands}
        """What stood there in the last cycle still does."""
        self.appears = {rails: Later() for rails in self.stands}
        """Something comes without a signal: from a line, or under local control."""
        self.trails = {rails: self.bit(name, "trails") for rails, name in places}
        """Wagons that no detector sees may still be there."""
        self.vehicle = {name: self._vehicle(name) for name in self.layout.sections if self.is_detected(name)}

    def bit(self, element: str, fact: str) -> Later:
        return self.named.setdefault(f"{element}.{fact}", Later())

    def define(self, bit: Later, term: Term) -> None:
        """Once the assumptions are broken nothing is known of the trains, so the scene is emptied."""
        bit.define(term & self.model.is_ordinary)

    def chance(self, kind: str, element: str) -> Chance:
        return self.chances.setdefault((kind, element), Chance(kind, element))

    def is_detected(self, section: str | None) -> bool:
        return self.observer.is_watched(section)

    def is_live(self, section: str) -> Term:
        district = self.layout.sections[section].district
        if not district:
            return ALWAYS
        return self.model.has_lasted(
            self.model.input(district, "powered"), SETTLING_S, district, "settling_time"
        )

    def outlasts_the_filter(self, section: str) -> Term:
        """An occupation that goes on in this cycle is too long to be noise."""
        timer = self.model.timers.get(f"{section}.occupy_filter")
        return timer.done if timer and self.layout.sections[section].occupy_filter else ALWAYS

    def may_be_entered(self, section: str) -> Term:
        """Nothing moves without power. A vehicle counts as having come once it has outlasted the filter."""
        return self.is_live(section) & self.outlasts_the_filter(section)

    def shows(self, aspect: Aspect) -> Term:
        name, is_train = aspect
        return self.observer.lets_train[name] if is_train else self.model.output(name, "shunt")

    def lie(self, legs: Iterable[Leg]) -> Term:
        return every(self.lies[leg] for leg in legs)

    def lay(self, legs: Iterable[Leg]) -> Term:
        """In the last cycle."""
        return every(self.lies[leg].was for leg in legs)

    def _vehicle(self, section: str) -> Term:
        standing = (self.stands[rails] for rails in self.track.places[section])
        return some([*standing, *(self.under[stage] for stage in self.stages[section])])

    def was_occupied(self, section: str) -> Term:
        standing = (self.stands[rails].was for rails in self.track.places[section])
        return some([*standing, *(self.under[stage].was for stage in self.stages[section])])

    def before(self, signal: Signal) -> tuple[list[Rails], list[Stage]] | None:
        """Where a vehicle that can pass it next stands or runs. None where no detector would know."""
        end = self.track.last_node_before(signal)
        if end is None or not (section := end.node.section) or not self.is_detected(section):
            return None
        places = [
            rails
            for rails in self.track.places[section]
            if any(
                node is end.node and (leg is None or end.side not in "+-" or leg[1] == end.side)
                for node, leg in rails
            )
        ]
        return places, [stage for stage in self.stages[section] if stage.passage.moves[-1].out == end]
