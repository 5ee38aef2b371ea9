"""Gives each simulated train its name as its number, with VLAK, as an operator would."""

from collections.abc import Mapping

from stavedlo.sim.board import SimulatedBoard
from stavedlo.sim.processor import ShowsAids
from stavedlo.sim.trains.train import Train
from stavedlo_board.interfaces import TRAIN_NUMBER_MAX

# No person is meant to read the replies.
_TAG = "@=trains"


class Numbering:
    """It does so once. From then on the board follows the train by itself, and may be seen to fail."""

    def __init__(self, board: SimulatedBoard, trains: Mapping[str, Train]) -> None:
        self._board, self._trains = board, trains
        self._waiting: list[Train] = []

    def add(self, train: Train) -> None:
        if train.name.isdecimal() and 0 < int(train.name) <= TRAIN_NUMBER_MAX:
            self._waiting.append(train)

    def tick(self) -> None:
        self._waiting = [t for t in self._waiting if self._trains.get(t.name) is t and not self._number(t)]

    def _number(self, train: Train) -> bool:
        """False while the board cannot see it yet."""
        if (section := self._seen_in(train)) is None or not isinstance(self._board.processor, ShowsAids):
            return section is not None
        known = self._board.processor.aids_state()
        shown = known.trains_in(section)
        # Put on the track right beside another, it looks like that one moving on.
        other = self._trains.get(str(shown[0])) if shown else None
        if other and other is not train and (beside := self._seen_in(other)):
            self._type(f"{section} -", f"{beside} {other.name}", f"{section} {train.name}")
        elif not shown and int(train.name) not in known.trains:  # Else it came with a number.
            self._type(f"{section} {train.name}")
        return True

    def _seen_in(self, train: Train) -> str | None:
        sections, holds = self._board.station.table.sections, self._board.indications.holds
        return next((s for s in train.sections if not sections[s].detected or holds(s, "occupied")), None)

    def _type(self, *operands: str) -> None:
        self._board.type("".join(f"{_TAG} VLAK {each}\n" for each in operands).encode())
