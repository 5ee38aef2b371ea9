"""What the console says unasked: top-bar lines that change, notices, and a fault."""

from array import array

from stavedlo_board import kernels
from stavedlo_board.console.outbox import Outbox
from stavedlo_board.console.top_bar import TopBar
from stavedlo_board.console.words import Words
from stavedlo_board.controller import Controller

_DUE = b"\1"


class Announcer:
    """Its items are the bars, then the notices. Interpreted code is slow, so it looks at few in a cycle:
    at the bars that show a time, and at the rest only when a cell that they hang on has changed."""

    def __init__(self, controller: Controller, words: Words, outbox: Outbox, coloured: bool) -> None:
        self.bar, self.coloured = TopBar(controller), coloured
        self._controller, self._words, self._outbox = controller, words, outbox
        self._notices = array("i", words.catalogue["notices"])
        self.said = array("i", [0] * (self.bar.count + len(self._notices)))
        """The reading last announced of each item."""
        self._notice_cells = [(token >> 1) % controller.image.shape.cells for token in self._notices]
        self._watched = array(controller.image.shape.word_type, self.bar.showing_cells() + self._notice_cells)
        self._seen, self._seen_before = bytearray(len(self._watched)), bytearray(len(self._watched))
        self._all = bytearray(_DUE * len(self.said))
        self._due = bytearray(self._all)
        self._next = 0
        self._fault_said = ""

    def notice_changes(self) -> None:
        """Call once a cycle."""
        controller = self._controller
        if self._due.find(_DUE, self._next) < 0:
            self._next = 0  # A round that ran out of time goes on instead, so that every item has its turn.
        self._seen, self._seen_before = self._seen_before, self._seen
        kernels.gather(controller.a.cells, self._watched, len(self._watched), self._seen)
        if controller.fault != self._fault_said:
            self._fault_said = controller.fault
            self._outbox.line("FAULT " + self._words.message("safe state", controller.fault))
        elif self._seen == self._seen_before:
            return
        kernels.copy(self._all, self._due, len(self._all), 0)

    def step(self) -> bool:
        """Checks on until it has said one line. False when there is nothing more to check in this cycle."""
        due, said, bars = self._due, self.said, self.bar.count
        while (at := due.find(_DUE, self._next)) >= 0:
            self._next = at + 1
            now = self.bar.reading(at) if at < bars else self._notice_holds(at - bars)
            due[at] = at < bars and now > 0
            if now != said[at]:
                said[at] = now
                if at < bars:
                    self._outbox.line(self.bar.line(at, now, self.coloured))
                elif now:
                    self._outbox.line("NOTE " + self._words.describe(self._notices[at - bars] ^ 1)[0])
                return True
        return False

    def _notice_holds(self, index: int) -> int:
        holds = self._controller.a.cells[self._notice_cells[index]] ^ self._notices[index] & 1
        return 0 if self._controller.fault else holds
