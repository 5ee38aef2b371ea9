"""The sections and lines as train numbers see them. Nothing here allocates once it is loaded."""

from array import array

from stavedlo_board import kernels
from stavedlo_board.aids import is_true
from stavedlo_board.controller import Controller

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

NOWHERE = -1
# What a place can be. The first two are the bit that says whether it is occupied.
CLEAR, OCCUPIED, UNSEEN, LINE = 0, 1, 2, 3
# What `Places.look_along` finds.
JOINED, ROUTE_IN, ROUTE_OUT = 1, 2, 4


class Places:
    """`interlocking/guide/places.py` of the host describes the records."""

    def __init__(self, controller: Controller) -> None:
        self._catalogue, self._shape = controller.image.catalogue, controller.image.shape
        self._cells = controller.a.cells
        self.names: list[str] = self._catalogue["places"]
        self.states = bytearray(len(self.names))
        """As they were when their last change was dealt with."""
        self.joints: list[array[int]] = []
        self.other = self.found = 0
        """The results of `look_along`."""
        self._occupied: list[tuple[int, ...]] = []

    def load(self) -> "Iterator[None]":
        shape, watched = self._shape, set()
        for place in range(len(self.names)):
            occupied, is_line, joints = self._catalogue["place %d" % place]
            self.states[place] = LINE if is_line else CLEAR if occupied else UNSEEN
            self.joints.append(array("H" if shape.cells < 0x8000 else "I", joints))
            self._occupied.append(tuple(occupied or ()))
            watched.update([(token >> 1) % shape.cells for token in occupied or () if token >= 0])
            yield None
        self._values = bytearray(max([len(each) for each in self._occupied]))
        self._watched = array(shape.word_type, sorted(watched))
        self._seen, self._seen_before = bytearray(len(watched)), bytearray(len(watched))
        self.have_changed()
        for place in range(len(self.names)):
            self.states[place] = self.state_now(place)

    def have_changed(self) -> bool:
        """Call once a cycle."""
        self._seen, self._seen_before = self._seen_before, self._seen
        kernels.gather(self._cells, self._watched, len(self._watched), self._seen)
        return self._seen != self._seen_before

    def state_now(self, place: int) -> int:
        occupied = self._occupied[place]
        return (
            is_true(occupied, self._cells, self._shape.cells, self._values)
            if occupied
            else self.states[place]
        )

    def look_along(self, place: int, at: int) -> int:
        """Reads the joint that begins at `at` into `other` and `found`. Returns where the next begins."""
        joints, cells = self.joints[place], self._cells
        self.other, self.found, part = joints[at], JOINED, JOINED
        while part <= ROUTE_OUT:
            at += 1
            literal = joints[at]
            if not literal:
                part <<= 1
            elif cells[literal >> 1] == literal & 1:
                self.found &= ~(part & JOINED)
            else:
                self.found |= part & ~JOINED
        return at + 1

    def line_beyond(self, place: int) -> int:
        at = 0
        while at < len(self.joints[place]):
            at = self.look_along(place, at)
            if self.states[self.other] == LINE and self.found & JOINED:
                return self.other
        return NOWHERE
