"""Why an aspect is safe for trains: its route stays until its driver has passed it or stopped."""

from itertools import product

from stavedlo.proof.lemmas.hints import Hints
from stavedlo.proof.lemmas.section_hints import is_sound
from stavedlo.proof.terms import NEVER, Term
from stavedlo.proof.trains.scene import Aspect, Scene
from stavedlo.proof.trains.track import Course


class AspectHints:
    def __init__(self, aspect: Aspect, scene: Scene, hints: Hints) -> None:
        name, is_train = aspect
        self._name, self._scene, self._hints, self._courses = name, scene, hints, scene.courses[aspect]
        self._signal, self._first = scene.layout.signals[name], self._courses[0].stages[0]
        self._behind = scene.layout.section_beyond(self._signal.behind)
        self._firsts = list(dict.fromkeys(course.stages[0] for course in self._courses))
        relies, shown, used = scene.relies[aspect], scene.shows(aspect), scene.bit(name, f"used{is_train:d}")
        inviting = hints.all_of(f"{name}.inviting{is_train:d}", [shown], [used])
        offers = hints.any_of(f"{name}.offers{is_train:d}", [relies, inviting])
        self._relies, self._shown, self._used = relies.was, shown.was, used.was
        self._inviting, self._offers = inviting.was, offers.was
        self.offered = {
            course: hints.all_of(
                f"{name}.offered{is_train:d}_{n}", [offers, *(scene.lies[leg] for leg in course.way.legs)]
            )
            for n, course in enumerate(self._courses)
        }
        """For each course: a driver relies on it, or may begin to."""

    def describe(self) -> None:
        self._has_its_route()
        self._is_not_entered()
        self._is_waited_at()
        for course, offered in self.offered.items():
            self._is_not_left(course, offered.was)
            self._is_noticed(course)
        if not self._first.is_detected:
            self._leads_out_of_sight()

    def _bit(self, fact: str) -> Term:
        return self._hints.bit(self._name, fact)

    def _has_its_route(self) -> None:
        hints, routes = self._hints, self._hints.routes[self._name]
        for course, each in self.offered.items():
            hints.never(each.was, *(route for route in routes if route not in hints.routes_over(course.way)))
        hints.hints.append((self._offers, *(~each.was for each in self.offered.values())))
        hints.never(self._offers, ~self._bit("routed"))
        hints.never(self._relies, ~self._bit("approach_occupied"), self._used)
        hints.never(self._used, ~self._shown)
        own = [route for course in self._courses for route in hints.routes_over(course.way)]
        hints.never(self._shown, *(route for route in routes if route not in own))

    def _signs_of_entry(self) -> list[Term]:
        first = self._first.section
        return [self._bit("entered"), *(self._hints.bit(first, fact) for fact in ("run_over", "holds_rear"))]

    def _is_not_entered(self) -> None:
        hints, layout, first = self._hints, self._scene.layout, self._first.section
        hints.hints += [(self._offers, sign, is_sound(first, self._scene)) for sign in self._signs_of_entry()]
        for other in layout.signals.values():
            if (layout.section_beyond(other.behind), layout.section_beyond(other.ahead)) == (
                first,
                self._behind,
            ):
                hints.never(self._offers, hints.bit(other.name, "reversing"))

    def _marks_before(self) -> list[Term] | None:
        """That no vehicle is in the section before the signal, if a detector would know."""
        scene = self._scene
        if (waiting := scene.before(self._signal)) is None:
            return None
        places, stages = waiting
        return [*(~scene.stands[each].was for each in places), *(~scene.under[each].was for each in stages)]

    def _is_waited_at(self) -> None:
        """While the driver is further back, the section before the signal is empty."""
        scene, hints, none_waits = self._scene, self._hints, self._marks_before()
        if none_waits is None:
            return
        if not self._first.is_detected:
            none_waits.append(~scene.has_left[self._name].was)
        for stage in (stage for stage in self._firsts if stage.is_last or not stage.is_detected):
            hints.hints.append((scene.held[stage].was, *none_waits))
        if self._name not in scene.layout.entry_signals or self._first.is_last:
            is_far_off, occupied = (self._relies, *none_waits), hints.bit(self._behind or "", "occupied")
            hints.hints.append((*is_far_off, self._bit("entered")))
            hints.hints.append((*is_far_off, occupied, is_sound(self._behind, scene)))

    def _is_not_left(self, course: Course, offered: Term) -> None:
        hints, first = self._hints, self._first.section
        hints.never(offered, hints.bit(course.way.line or "", "departure_reached"))
        passed = course.stages if course.way.is_train else course.stages[:-1]
        if len({stage.section for stage in passed if stage.is_detected}) > 1:
            hints.never(offered, hints.bit(first, "left"), *hints.timer(first, "passage_time")[:1])
        elif len(course.stages) > 1 or course.way.line:
            hints.never(offered, hints.bit(first, "holds_rear"))

    def _unnoticed(self) -> tuple[Term, Term]:
        return ~self._bit("entered"), ~self._bit("swamped")

    def _is_noticed(self, course: Course) -> None:
        """What is past a signal that still has its route has entered that, or been taken for a fault."""
        scene, hints, unnoticed = self._scene, self._hints, self._unnoticed()
        hints.hints.append((scene.held[course.stages[0]].was, *unnoticed))
        hints.never(scene.held[course.stages[0]].was, ~self._bit("routed"))
        if not all(stage.is_detected for stage in course.stages):
            for route, stage in product(hints.routes_over(course.way), course.stages[1:]):
                hints.hints.append((route, scene.held[stage].was, *unnoticed))
        if not all(stage.is_detected for stage in course.stages[:-1]):
            is_called_again = (self._bit("swamped"), self._bit("called"), ~self._bit("permits"))
            hints.hints += [(route, *is_called_again) for route in hints.routes_over(course.way)]
        sections = (*(stage.section for stage in course.stages), self._behind)
        first, *others = (~is_sound(section, scene) for section in sections)
        hints.never(first, *(other for other in others if other is not first))

    def _leads_out_of_sight(self) -> None:
        """The driver counts on the aspect until a detector shows him, though the board may see him go."""
        scene, hints, first = self._scene, self._hints, self._first.section
        has_left, is_gone = scene.has_left[self._name].was, self._bit("out_of_sight")
        for sign in (*self._signs_of_entry(), hints.bit(first, "left")):
            hints.hints += [(self._relies, sign, ~has_left), (self._inviting, sign)]
        hints.never(
            self._offers,
            hints.model.unfit_timers.get((scene.has_left[self._name], f"{first}.tail_time"), NEVER),
        )
        if not (self._behind and scene.is_detected(self._behind)):
            return
        hints.hints.append((self._relies, has_left, ~hints.bit(self._behind, "occupied"), ~is_gone))
        use = (hints.observer.reads_clear(self._behind), f"{first}.passage_time")
        on_it = [scene.held[stage].was for stage in self._firsts]
        hints.hints += [(held, hints.bit(first, "left"), ~has_left) for held in on_it]
        hints.never(hints.model.unfit_timers.get(use, NEVER), self._offers, *on_it)
        for course in self._courses:
            for stage in [stage for stage in course.stages if stage.is_detected][:1]:
                has_come = (is_gone, hints.bit(stage.section, "occupied"), *self._unnoticed())
                hints.hints += [(route, *has_come) for route in hints.routes_over(course.way)]
