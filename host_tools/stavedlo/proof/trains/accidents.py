"""What must never happen to a train. A danger counts from the moment that a driver is let towards it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product

from stavedlo.proof.claims.aspects import shows_more_than
from stavedlo.proof.claims.observer import Claim, Symptoms
from stavedlo.proof.terms import NEVER, Term, some
from stavedlo.proof.trains.equipment import is_driven_away
from stavedlo.proof.trains.scene import Scene
from stavedlo.proof.trains.track import Course, Rails, Stage
from stavedlo.proof.ways import track_speed
from stavedlo.station.plan.layout import Leg, Point


@dataclass(frozen=True, eq=False)
class Accident(Claim):
    section: str
    """Where it happens."""
    beside: str | None = None
    """Where the vehicle is that is struck side on."""


def accidents(scene: Scene) -> list[Claim]:
    dangers = _Dangers(scene)
    topics = (
        dangers.meetings,
        dangers.obstacles,
        dangers.fouling,
        dangers.points,
        dangers.curves,
        dangers.crossings,
    )
    return [accident for topic in topics for accident in topic() if accident.broken is not NEVER]


class _Dangers:
    def __init__(self, scene: Scene) -> None:
        self._scene, self._layout, self._track = scene, scene.layout, scene.track
        self._expects = {
            course: scene.relies[aspect] & scene.lie(course.way.legs)
            for aspect, courses in scene.courses.items()
            for course in courses
        }
        """A driver who has not yet passed its signal counts on it."""
        self._over: dict[Stage, list[Course]] = {stage: [] for stage in scene.held}
        for course in self._expects:
            for stage in course.stages:
                self._over[stage].append(course)
        self._expected = {stage: self._any_of(courses) for stage, courses in self._over.items()}
        self._needed = {stage: scene.held[stage] | expected for stage, expected in self._expected.items()}

    def _any_of(self, courses: Iterable[Course]) -> Term:
        return some(self._expects[course] for course in courses)

    def _standing(self, places: Iterable[Rails]) -> Term:
        scene = self._scene
        return some(scene.stands[rails] | scene.trails[rails] for rails in places if rails in scene.stands)

    def _on(self, leg: Leg) -> tuple[list[Stage], list[Rails]]:
        section = self._layout.points[leg.point].section
        places = [rails for rails, passage in self._track.places[section].items() if leg in passage.legs]
        return [stage for stage in self._scene.stages[section] if leg in stage.passage.legs], places

    def _accident(self, text: str, section: str, happens: Term, outputs: Symptoms | None = None) -> Accident:
        """A scenario shows it by these outputs, or by the signals that lead there."""
        courses = (course for stage in self._scene.stages[section] for course in self._over[stage])
        names = dict.fromkeys(course.way.start.name for course in courses)
        signals = {f"expect signal {name} stop": self._scene.observer.is_off[name] for name in names}
        return Accident(text, happens, (outputs or {}) | signals, section)

    def meetings(self) -> Iterator[Accident]:
        scene, track = self._scene, self._track
        for section, stages in scene.stages.items():
            spots = {stage: track.spots(stage.passage.rails) for stage in stages}
            groups = dict.fromkeys(
                tuple(s for s in stages if spot in spots[s]) for own in spots.values() for spot in own
            )
            yield self._accident(
                f"two movements can meet in {section}", section, some(map(self._two_need, groups))
            )
            against = some(
                self._expected[stage] & scene.rolls[other]
                for stage, other in product(stages, stages)
                if other.is_last
                and other.passage.way_in != stage.passage.way_in
                and not spots[stage].keys().isdisjoint(spots[other])
            )
            text = f"a movement is sent against one that is still running in {section}"
            yield self._accident(text, section, against)

    def _two_need(self, stages: tuple[Stage, ...]) -> Term:
        """A movement into the very next section may be followed on sight from before its signal."""
        movements: dict[Stage | str, list[Term]] = defaultdict(list)
        for stage in stages:
            mover = stage.start if stage.start and stage.ends == "shunting" else stage
            movements[mover].append(self._scene.held[stage])
            for course in self._over[stage]:
                movements[course.way.start.name].append(self._expects[course])
        one, two = NEVER, NEVER
        for movement in map(some, movements.values()):
            one, two = one | movement, two | (one & movement)
        return two

    def obstacles(self) -> Iterator[Accident]:
        """Shunting is done on sight, and may end at vehicles."""
        scene = self._scene
        for section, stages in scene.stages.items():
            hits, come = [], []
            for stage in stages:
                places = self._track.in_the_way_of(stage.passage)
                if stage.ends != "shunting":
                    hits.append(self._expected[stage] & self._standing(places))
                come.append(self._needed[stage] & some(scene.appears.get(rails, NEVER) for rails in places))
            yield self._accident(
                f"a movement can run into vehicles that stand in {section}", section, some(hits)
            )
            yield self._accident(
                f"vehicles can come into {section} in front of a movement", section, some(come)
            )

    def fouling(self) -> Iterator[Accident]:
        """A movement over both legs does not foul itself."""
        pairs = [(entry.leg, entry.fouls) for entry in self._layout.fouling]
        for own, other in (*pairs, *(pair[::-1] for pair in pairs)):
            (ours, _), (theirs, places), meets = self._on(own), self._on(other), []
            for stage in ours:
                with_it = {each for course in self._over[stage] for each in course.stages}
                others = some(self._needed[each] for each in theirs if each not in with_it)
                own_rails = {each.passage.rails for each in with_it}
                meets.append(
                    self._needed[stage] & (others | self._standing(r for r in places if r not in own_rails))
                )
            text = f"a movement over {own} can strike a vehicle on {other} side on"
            section, beside = (self._layout.points[leg.point].section for leg in (own, other))
            yield replace(self._accident(text, section, some(meets)), beside=beside)

    def points(self) -> Iterator[Accident]:
        scene = self._scene
        for point in self._layout.points.values():
            yield from self._point(point)
        for (signal, is_train), courses in scene.courses.items():
            is_astray = scene.relies[signal, is_train] & ~some(
                scene.lie(course.way.legs) for course in courses
            )
            text = f"a movement past {signal} can run into a point or derailer that does not lie for it"
            yield self._accident(text, courses[0].stages[0].section, is_astray)

    def _point(self, point: Point) -> Iterator[Accident]:
        scene, legs = self._scene, (Leg(point.name, "+"), Leg(point.name, "-"))
        what, drives = (
            f"{'derailer' if point.is_derailer else 'point'} {point.name}",
            scene.observer.drives(point.name),
        )
        moves = some(drives.values())
        if point.has_motor:
            moves = some(is_driven_away(leg, scene) & ~scene.lies[leg.opposite] for leg in legs)
            is_under = self._standing(rails for leg in legs for rails in self._on(leg)[1])
            yield self._accident(f"{what} moves under a vehicle", point.section, moves & is_under, drives)
        is_needed = some(self._needed[stage] for leg in legs for stage in self._on(leg)[0])
        yield self._accident(
            f"{what} moves under or in front of a movement", point.section, moves & is_needed, drives
        )

    def curves(self) -> Iterator[Accident]:
        observer = self._scene.observer
        for course, expects in self._expects.items():
            way = course.way
            is_too_fast = shows_more_than(track_speed(way, self._layout), way, observer)
            is_shown = observer.model.output(way.start.name, "proceed")
            section = next((stage for stage in course.stages if stage.passage.legs), course.stages[0]).section
            yield self._accident(
                f"a train can take {way} too fast", section, expects & is_shown & is_too_fast
            )

    def crossings(self) -> Iterator[Accident]:
        scene, model = self._scene, self._scene.model
        for name, crossing in self._layout.crossings.items():
            is_closed = model.has_lasted(
                model.output(name, "close"), crossing.warning_time, name, "warning_time"
            )
            for section in crossing.sections:
                is_needed = some(self._needed[stage] for stage in scene.stages[section])
                text = f"a movement can meet crossing {name} before it has closed"
                yield self._accident(text, section, is_needed & ~is_closed, scene.observer.off(name, "close"))
