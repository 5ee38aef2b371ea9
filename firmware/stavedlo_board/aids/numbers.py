"""Train numbers: VLAK, and telling the next station which train is coming."""

from stavedlo_board.aids import Aid
from stavedlo_board.aids.following import Follower, Train
from stavedlo_board.aids.places import CLEAR, LINE, NOWHERE, OCCUPIED, Places
from stavedlo_board.console.orders import WORDS, Rejected, accepted
from stavedlo_board.interfaces import TRAIN_NUMBER_MAX
from stavedlo_board.names import fold

TYPE_CHECKING = False
if TYPE_CHECKING:
    from stavedlo_board.console.orders import Command, Job

TRAINS_MAX = 32
# After these, the operator has said that nothing stands in the section.
_EMPTYING = ("RBP", "ZSKU")


class Numbers(Aid):
    def load(self) -> "Job":
        places = self._places = Places(self.aids.controller)
        yield from places.load()
        self._follower = Follower(places, self._has_moved)
        self._announced: list[Train | None] = [None] * len(places.names)
        """For each line, the train that the next station has been told of."""

    def tick(self) -> None:
        self._follower.tick()

    def _has_moved(self, train: Train) -> None:
        """A train is announced while its head is in the last section, on its way out."""
        self.has_changed = True
        places, field, head = self._places, self.aids.controller.field, train.path[0]
        is_inside = head != NOWHERE and places.states[head] != LINE
        line = places.line_beyond(head) if is_inside and train.came_from != NOWHERE else NOWHERE
        if train in self._announced and (told := self._announced.index(train)) != line:
            self._announced[told] = None
            if is_inside:
                field.announce(places.names[told], 0)
        if line != NOWHERE and line != train.came_from:  # A tuple of them would allocate.
            self._announced[line] = train
            field.announce(places.names[line], train.number)

    def obey(self, verb: str, typed: "list[str]", owner: str) -> "Job":
        name = self.orders.element(fold(typed[0]))[1] if typed else ""
        if len(typed) > 2 or (name and name not in self._places.names):
            raise self.orders.usage(verb)
        if len(typed) < 2:
            yield "OK"
            for sentence in self.about(name) or [self.words.message("no trains")]:
                yield "  " + sentence
            return
        place, digits = self._places.names.index(name), typed[1]
        if digits == "-":
            self._forget(place)
            yield "OK"
        elif not digits.strip("0123456789") and 0 < int(digits) <= TRAIN_NUMBER_MAX:
            self.orders.refuse_if_faulted()
            yield accepted(self._give(place, int(digits)))
        else:
            raise Rejected("ERROR " + self.words.message("bad number", TRAIN_NUMBER_MAX))

    def _give(self, place: int, number: int) -> "list[str]":
        """The train there gets the number, and any other that had it loses it."""
        places, follower, message = self._places, self._follower, self.words.message
        if places.states[place] == CLEAR:
            raise Rejected("REFUSED " + message("nothing there", places.names[place]))
        trains = follower.trains = [train for train in follower.trains if train.length()]
        train, remarks = follower.train_at(place), []
        for other in [each for each in trains if each.number == number]:
            if place in other.path:
                return []
            if places.states[place] == LINE and places.states[other.path[0]] == OCCUPIED:
                raise Rejected("REFUSED " + self._sentence(other))  # The neighbour's news comes late.
            remarks.append(message("number moved", number, places.names[other.path[0]]))
            self._drop(other)
        if train is None:
            if len(trains) - len(remarks) >= TRAINS_MAX:
                raise Rejected("REFUSED " + message("too many trains", TRAINS_MAX))
            train = Train(number, place, follower.came_from[place], follower.moves)
            trains.append(train)
        train.number = number
        self._has_moved(train)
        return remarks

    def _drop(self, train: Train) -> None:
        train.cut(0)
        self._has_moved(train)

    def _forget(self, place: int) -> None:
        while train := self._follower.train_at(place):
            self._drop(train)

    def has_issued(self, command: "Command") -> None:
        verb, _, name = command[WORDS].partition(" ")
        if verb in _EMPTYING and name in self._places.names:
            self._forget(self._places.names.index(name))

    def _names(self, train: Train) -> "list[str]":
        return [self._places.names[place] for place in train.path[: train.length()]]

    def _sentence(self, train: Train) -> str:
        state = self._places.states[train.path[0]]
        key = "train expected" if state == LINE else "train lost" if state == CLEAR else "train"
        return self.words.message(key, train.number, ", ".join(self._names(train)))

    def about(self, element: str) -> "list[str]":
        trains = [train for train in self._follower.trains if train.length()]
        return [self._sentence(train) for train in trains if not element or element in self._names(train)]

    def rows(self) -> "list[str]":
        trains = [train for train in self._follower.trains if train.length()]
        return ["%d %s" % (train.number, " ".join(self._names(train))) for train in trains]


AID = Numbers
