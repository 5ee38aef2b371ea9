"""An operator who tries anything, and leaves it to the interlocking to refuse."""

from collections.abc import Iterable

from campaigns.traffic.shift import Shift
from stavedlo.proof.trains.track import is_guarded
from stavedlo.station.table.model import Route


class Operator:
    """Unless reckless, confirms no risky command and sees to what no interlocking could know: a vehicle that
    stays on track without detection, a train on a line that is not guarded, and a true report for the RBC."""

    def __init__(self, shift: Shift, *, is_reckless: bool) -> None:
        self._shift, self._is_reckless = shift, is_reckless
        table = self._table = shift.table
        self._others = [
            *(f"{verb} {name}" for name in table.sections for verb in ("NUZ", "ZSKU")),
            *(f"{verb} {name}" for name in table.points for verb in ("NS+", "NS-", "ZAV<", "ZAV>")),
            *(f"{'PN' if route.kind == 'VC' else 'PP'} {route.words}" for route in table.routes),
            *(f"{verb} {name}" for name in table.signals for verb in ("RNZ", "DN", "PPN", "AB>", "AB<")),
            *(f"{verb} {name}" for name in table.sections for verb in ("NUZ<", "RBP")),
        ]
        key_locks = sorted({point.key_lock for point in table.points.values() if point.key_lock})
        self._seldom = [
            *(f"{verb} {name}" for name in key_locks for verb in ("UK", "ZUK", "ZUK")),
            *(f"{verb} {name}" for name in table.posts for verb in ("PST>", "PST<", "PST<", "NPST")),
            *(f"{verb} {name}" for name in table.crossings for verb in ("UZ", "ZUZ", "NOT>", "NOT<")),
            *(
                f"{verb} {name}"
                for name in shift.board.trackside.neighbours
                for verb in ("ZTS", "UTS", "OTS")
            ),
            *(
                f"RBC {n} {word}"
                for n, s in table.signals.items()
                if s.may_darken
                for word in ("DARK", "LIT")
            ),
        ]
        deeds = {self._route_for_a_train: 10, self._any_route: 1, self._take_back: 1, self._make_room: 3}
        self._do_something = shift.habit(
            deeds | {self._throw: 4, self._report_for_rbc: 1, self._anything_else: 3}
        )

    def act(self) -> None:
        for name in self._shift.signals_passed_unseen():
            self._give([f"STUJ {name}"])
        self._do_something()

    def _give(self, commands: list[str]) -> None:
        if not commands:
            return
        shift, command = self._shift, self._shift.random.choice(commands)
        shift.note(command)
        place = len(shift.log) - 1
        word = shift.board.command(command).word
        if word == "CONFIRM" and self._is_reckless:
            word = shift.board.command("ASDF").word
        shift.counts["commands"] += 1
        shift.counts["commands accepted"] += word == "OK"
        if word != "OK":
            del shift.log[place]

    def _route_for_a_train(self) -> None:
        """From the signal that a train is coming to, or from one at which the route from there may end."""
        shift = self._shift
        starts = set(map(shift.signal_ahead, shift.traffic.trains.values()))
        routed = {name for name in starts if name and shift.board.indications.holds(name, "routed")}
        if shift.random.random() < 0.2:
            starts = {route.end_signal for route in self._table.routes if route.start in routed}
        self._set_one_of(route for route in self._table.routes if route.start in starts - routed)

    def _any_route(self) -> None:
        self._set_one_of(self._table.routes)

    def _set_one_of(self, routes: Iterable[Route]) -> None:
        self._give([f"{route.kind} {route.words}" for route in routes if self._may_set(route)])

    def _take_back(self) -> None:
        self._give([f"{verb} {name}" for name in self._routed() for verb in ("RC", "RC", "STUJ", "DN")])

    def _make_room(self) -> None:
        """Cancels a route that no train is coming to, and clears again a signal that one waits at."""
        shift = self._shift
        awaited = set(map(shift.signal_ahead, shift.traffic.trains.values()))
        self._give([f"{'DN' if name in awaited else 'RC'} {name}" for name in self._routed()])

    def _routed(self) -> list[str]:
        """Signals with a route, less those with an unseen vehicle ahead, which may outstay the time of RC."""
        holds = self._shift.board.indications.holds
        unseen = set() if self._is_reckless else self._shift.assumptions.unseen_vehicles()
        in_use = {route.start for route in self._table.routes if unseen.intersection(route.sections)}
        return [name for name in self._table.signals if holds(name, "routed") and name not in in_use]

    def _throw(self) -> None:
        self._give([f"S{leg} {name}" for name in self._table.points if self._may_move(name) for leg in "+-"])

    def _report_for_rbc(self) -> None:
        traffic = self._shift.traffic
        standing = [
            traffic.driver.signal_at_head(train) for train in traffic.trains.values() if not train.speed
        ]
        self._give([f"RBC {signal.name} STOPPED" for signal in standing if signal and self._table.etcs])

    def _anything_else(self) -> None:
        self._give(self._shift.random.choice([self._others, self._seldom]))

    def _vehicles_that_stay(self) -> set[str]:
        return set() if self._is_reckless else self._shift.assumptions.vehicles_that_stay()

    def _may_move(self, name: str) -> bool:
        points = self._table.points
        return (
            not {points[leg.point].section for leg in points[name].legs_in("+")} & self._vehicles_that_stay()
        )

    def _is_refused_by_telephone(self, line: str) -> bool:
        layout = self._shift.layout
        return not is_guarded(layout.lines[line], layout) and self._shift.traffic.is_on_line(line)

    def _may_set(self, route: Route) -> bool:
        if route.line and not self._is_reckless and self._is_refused_by_telephone(route.line):
            return False
        fouling = [entry.leg for entry in self._shift.layout.fouling if entry.fouls in route.legs]
        fouling += [entry.fouls for entry in self._shift.layout.fouling if entry.leg in route.legs]
        points = (leg.point for leg in (*route.legs, *route.flank, *fouling))
        return all(map(self._may_move, points)) and not self._vehicles_that_stay() & set(route.sections)
