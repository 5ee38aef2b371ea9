"""Moves train numbers along as sections are occupied and cleared. Nothing here allocates.

It goes by the track and the points, so it follows any movement: on a route or not, in a block, or past a
signal at Stop. Routes only settle which of two neighbours a movement came from.
"""

from array import array

from stavedlo_board.aids.places import CLEAR, JOINED, LINE, NOWHERE, OCCUPIED, ROUTE_IN, ROUTE_OUT, Places

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

PLACES_A_TRAIN_MAX = 8
# A neighbour's claim to be the other end of a movement is the sum of what speaks for it.
_FOR_A_ROUTE, _FOR_OCCUPATION, _FOR_HIDING, _BARELY = 8, 4, 2, 1


class Train:
    """Its lists keep their lengths, so that changing them allocates nothing."""

    def __init__(self, number: int, place: int, came_from: int, arrived: int) -> None:
        self.number, self.came_from, self.arrived = number, came_from, arrived
        self.path = [place] + [NOWHERE] * PLACES_A_TRAIN_MAX
        """From its head back. The last is always NOWHERE. With no head, the train has gone."""

    def length(self) -> int:
        return self.path.index(NOWHERE)

    def cut(self, length: int) -> None:
        for at in range(length, len(self.path)):
            self.path[at] = NOWHERE

    def turn(self) -> None:
        path, last = self.path, self.length() - 1
        for at in range((last + 1) // 2):
            path[at], path[last - at] = path[last - at], path[at]


class Follower:
    def __init__(self, places: Places, on_move: "Callable[[Train], None]") -> None:
        self.trains: list[Train] = []
        self.came_from = array("h", [NOWHERE] * len(places.names))
        """For each place, where its last movement came from, with a number or without."""
        self.moves = 0
        self._places, self._on_move = places, on_move
        self._now = bytearray(places.states)
        self._is_routed = False

    def tick(self) -> None:
        places, now = self._places, self._now
        if not places.have_changed():
            return
        for place in range(len(now)):
            now[place] = places.state_now(place)
        # A fast engine may enter a section in the very cycle in which it leaves the last. And sections
        # that share a detector are all entered at once, so each waits for the one before it.
        while self._enter_all(True):
            pass
        self._enter_all(False)
        for train in self.trains:
            self._draw_tail(train)
        for place in range(len(now)):
            places.states[place] = now[place]

    def _enter_all(self, needs_source: bool) -> bool:
        """True if any place was."""
        states, has_entered = self._places.states, False
        for place in range(len(states)):
            if self._now[place] == OCCUPIED != states[place]:
                source = self._likeliest(place, True, NOWHERE)
                if source != NOWHERE or not needs_source:
                    self._enter(place, source)
                    states[place], has_entered = OCCUPIED, True
        return has_entered

    def _enter(self, place: int, source: int) -> None:
        if left_behind := self.train_at(place):
            if not self._is_routed:
                return  # The detector had only lost it for a while.
            self._move(left_behind, NOWHERE, 0)
        self.came_from[place] = source
        if train := self._leaving(source, place):
            if train.path[0] != source:
                train.turn()
            self._move(train, place, PLACES_A_TRAIN_MAX - 1 if self._places.states[source] == OCCUPIED else 0)

    def _draw_tail(self, train: Train) -> None:
        """It keeps the foremost unbroken stretch that is still occupied, and so leaves any wagons behind."""
        path, length, first = train.path, train.length(), 0
        while first < length and self._now[path[first]] != OCCUPIED:
            first += 1
        end = first
        while end < length and self._now[path[end]] == OCCUPIED:
            end += 1
        if end - first == length or (first == length and self._places.states[path[0]] != OCCUPIED):
            return
        train.cut(end if first < length else 1)
        if first == length:
            if (target := self._likeliest(path[0], False, train.came_from)) != NOWHERE:
                self._move(train, target, 0)
                train.cut(self._now[target] != LINE)
        elif first:
            train.turn()  # It has backed out of where its head was.
            train.cut(end - first)
        self._on_move(train)

    def _move(self, train: Train, place: int, keeping: int) -> None:
        self.moves += 1
        train.came_from, train.arrived = train.path[0], self.moves
        train.cut(keeping)
        train.path.pop()
        train.path.insert(0, place)
        self._on_move(train)

    def _likeliest(self, place: int, is_entered: bool, came_from: int) -> int:
        """The neighbour from which a movement has come into `place`, or to which it has left."""
        places, best = self._places, NOWHERE
        best_claim = at = 0
        self._is_routed = False
        while at < len(places.joints[place]):
            at = places.look_along(place, at)
            other, is_routed = places.other, bool(places.found & (ROUTE_IN if is_entered else ROUTE_OUT))
            if not places.found & JOINED:
                continue
            if is_entered:
                claim = self._as_source(other, place)
            else:
                claim = self._as_target(other, place, is_routed, came_from)
            claim += _FOR_A_ROUTE if claim and is_routed else 0
            if claim > best_claim:
                best, best_claim, self._is_routed = other, claim, is_routed
            elif claim == best_claim and other != best and is_entered:
                best = NOWHERE  # No number is better than a wrong one, and it can still follow later.
        return best

    def _as_source(self, other: int, place: int) -> int:
        state = self._places.states[other]
        if state != OCCUPIED and not self.train_at(other):
            return 0 if state == CLEAR else _BARELY  # Anything may come from where nothing is seen.
        if self.came_from[other] == place:
            return _BARELY  # It would have had to turn back.
        return _FOR_OCCUPATION if state == OCCUPIED else _FOR_HIDING

    def _as_target(self, other: int, place: int, is_routed: bool, came_from: int) -> int:
        """Without a route, a train that vanishes must not be taken for the one ahead or behind."""
        if self._now[other] != OCCUPIED:
            return _FOR_HIDING if self._now[other] != CLEAR and (is_routed or other != came_from) else 0
        is_anothers = self.train_at(other) or NOWHERE != self.came_from[other] != place
        return _FOR_OCCUPATION if is_routed or not is_anothers else 0

    def _leaving(self, source: int, place: int) -> "Train | None":
        """Of several on one track, the last that came in by this end, or else the first that came."""
        chosen, nearest = None, 0
        for train in self.trains:
            if source != NOWHERE and (train.path[0] == source or train.path[train.length() - 1] == source):
                nearness = train.arrived if train.came_from == place else -train.arrived
                if chosen is None or nearness > nearest:
                    chosen, nearest = train, nearness
        return chosen

    def train_at(self, place: int) -> "Train | None":
        for train in self.trains:
            if place in train.path:
                return train
        return None
