"""All that happens outside the signal box: trains, neighbours, local staff, and faults."""

from contextlib import suppress

from campaigns.traffic.shift import Shift
from stavedlo.proof.trains.track import Track, is_guarded
from stavedlo.sim.trains import NotPossible, Train
from stavedlo.station.plan.layout import Crossing, Line
from stavedlo_board.interfaces import CYCLE_MS

_DROPOUT_MS_MAX = 500


class World:
    def __init__(self, shift: Shift) -> None:
        self._shift, self._random, self._side = shift, shift.random, shift.board.trackside
        self._until: dict[int, int] = {}
        """For each input that is forced, the cycle in which that ends."""
        self._next_dropout = 0
        trusted = {f"{name}.clear" for name in Track(shift.layout).trusted_detectors()}
        self._fallible = [name for name in self._side.input_index if name not in trusted]
        events = {self._arrival: 5, self._driver: 20, self._dropout: 15, self._fault: 1, self._neighbour: 3}
        events |= {self._local_switch: 8, self._hand_points: 4, self._crane: 1, lambda: None: 50}
        self.act = shift.habit(events)
        shift.board.before_cycle.append(self._end_faults)
        no_standing: list[Line | Crossing] = [*shift.layout.lines.values(), *shift.layout.crossings.values()]
        for section in self._random.sample(
            list(shift.layout.sections), min(self._random.randint(1, 6), len(shift.layout.sections))
        ):
            if not any(section in place.sections for place in no_standing):
                with suppress(NotPossible):
                    train = shift.traffic.place(section, self._random.choice(["left", "right"]))
                    shift.note(
                        f"train {train.name} stands in {section}, entered from the {train.head[0].side}"
                    )

    def _arrival(self) -> None:
        if (lines := list(self._shift.layout.lines)) and not self._shift.signals_passed_unseen():
            line = self._random.choice(lines)
            layout, traffic = self._shift.layout, self._shift.traffic
            # On a guarded line our grant is all that the neighbour needs, and nobody telephones.
            has_grant = is_guarded(layout.lines[line], layout) and self._side.output(f"{line}.our_grant")
            send = traffic.arrive if has_grant else traffic.enter
            with suppress(NotPossible):
                train = send(line, self._random.choice([15, 60, 120, 400]))
                self._shift.counts["arrivals"] += 1
                self._shift.note(f"train {train.name} of {train.length} m comes from {line}")

    def _driver(self) -> None:
        """Mostly turns back where no signal is ahead, but may stop or turn back almost anywhere."""
        if trains := list(self._shift.traffic.trains.values()):
            train = self._random.choice(trains)
            is_lost = not (train.speed or self._shift.signal_ahead(train))
            usual = train.reverse if is_lost and not train.is_held else train.go
            deed = self._random.choices([usual, train.reverse, train.stop], [60, 2, 1])[0]
            if deed == train.reverse and self._shares_a_line(train):
                return
            if deed != train.go or train.is_held:
                self._shift.note(f"train {train.name} in {' '.join(train.sections)}: {deed.__name__}")
            deed()

    def _shares_a_line(self, train: Train) -> bool:
        """Block signals let trains follow each other. No signal could keep one from turning back there."""
        line_at = self._shift.layout.line_at

        def lines(one: Train) -> set[str]:
            return {line_at[name].name for name in one.sections if name in line_at}

        return any(
            lines(train) & lines(other) for other in self._shift.traffic.trains.values() if other is not train
        )

    def _crane(self) -> None:
        """Keeps the station from choking."""
        if standing := [train for train in self._shift.traffic.trains.values() if not train.speed]:
            self._shift.note(f"train {standing[0].name} is lifted off")
            self._shift.traffic.remove(standing[0])

    def _force(self, name: str, value: bool, cycles: int) -> None:
        index = self._side.input_index.get(name)
        if index is not None and index not in self._until:
            self._side.forced[index], self._until[index] = value, self._shift.board.cycles + cycles
            self._shift.note(f"{name} reads {value} for {cycles} cycles")

    def _end_faults(self) -> None:
        for index in [index for index, cycle in self._until.items() if cycle <= self._shift.board.cycles]:
            del self._until[index], self._side.forced[index]

    def _dropout(self) -> None:
        """No longer than the station's filter is meant to ride out."""
        longest = min(_DROPOUT_MS_MAX, int(self._shift.table.timing.clear_delay * 1000)) // CYCLE_MS
        under = [section for train in self._shift.traffic.trains.values() for section in train.sections]
        if longest and under and self._shift.board.cycles >= self._next_dropout:
            self._force(f"{self._random.choice(under)}.clear", True, self._random.randint(1, longest))
            self._next_dropout = self._shift.board.cycles + longest + 1
            self._shift.counts["dropouts"] += 1

    def _fault(self) -> None:
        """One at a time, an input fails to its restrictive side. A detector next to track without detection
        does not, as nothing could tell that from a movement."""
        if not self._until and self._fallible:
            self._force(self._random.choice(self._fallible), False, self._random.randint(1, 80))
            self._shift.counts["faults"] += 1

    def _neighbour(self) -> None:
        for neighbour in self._side.neighbours.values():
            neighbour.wants = self._random.random() < 0.5
            neighbour.alive = self._random.random() < 0.9
            neighbour.answer = self._random.choice(["grants", "grants", "grants", "refuses", "ignores"])
            neighbour.entry_signal = self._random.choice([None, "40", "80", "line"])

    def _is_under_a_train(self, point: str) -> bool:
        section = self._shift.layout.points[point].section
        return any(section in train.sections for train in self._shift.traffic.trains.values())

    def _local_switch(self) -> None:
        points, sections = self._shift.layout.points, self._shift.layout.sections
        for name in (name for post in self._shift.layout.posts.values() for name in post.frees):
            moved = (points[leg.point] for leg in points[name].legs_in("+"))
            if all(sections[p.section].detected or not self._is_under_a_train(p.name) for p in moved):
                self._force(f"{name}.local_{self._random.choice(['plus', 'minus'])}", True, 1)

    def _hand_points(self) -> None:
        """A released key is taken and its points are thrown. Later they go back, and so does the key."""
        by_key: dict[str, list[str]] = {}
        for point in self._shift.layout.points.values():
            if point.key_lock and not point.has_motor:
                by_key.setdefault(point.key_lock, []).append(point.name)
        for key, names in by_key.items():
            is_in = self._side.points[names[0]].position == "+"
            if (self._side.output(f"{key}.release") or not is_in) and not any(
                map(self._is_under_a_train, names)
            ):
                self._side.set(f"{key}.key_in", not is_in)
                self._shift.note(f"the key of {key} is {'taken' if is_in else 'returned'}")
                for name in names:
                    self._side.points[name].position = "-" if is_in else "+"

    def mend_all(self) -> None:
        """Takes every train away, and leaves nothing wrong outside."""
        for train in list(self._shift.traffic.trains.values()):
            self._shift.traffic.remove(train)
        self._until.clear()
        self._side.forced.clear()
        for neighbour in self._side.neighbours.values():
            neighbour.wants, neighbour.alive, neighbour.answer = False, True, "grants"
        for point in self._shift.layout.points.values():
            if not point.has_motor:
                self._side.points[point.name].position = "+"
                self._side.set(f"{point.key_lock}.key_in", True)
