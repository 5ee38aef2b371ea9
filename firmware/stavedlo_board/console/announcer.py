"""What the console says unasked: top-bar lines that change, notices, and a fault."""

from array import array

from stavedlo_board.console.outbox import Outbox
from stavedlo_board.console.top_bar import TopBar
from stavedlo_board.console.words import Words
from stavedlo_board.controller import Controller


class Announcer:
    def __init__(self, controller: Controller, words: Words, outbox: Outbox, coloured: bool) -> None:
        self.bar, self.coloured = TopBar(controller), coloured
        self._controller, self._words, self._outbox = controller, words, outbox
        shape = controller.image.shape
        self._notices = array("i", words.catalogue["notices"])
        self._said = array("i", [0] * (self.bar.count + len(self._notices)))
        self._next = self._unchecked = 0
        self._fault_said = False
        self._cell_count = shape.cells
        # Bars and notices follow from the cells and the timers; while those stand still, so do they.
        self._seen_cells, self._seen_times = bytearray(controller.a.cells), array("i", controller.a.times)

    def notice_changes(self) -> None:
        """Call once a cycle."""
        controller = self._controller
        if controller.fault and not self._fault_said:
            self._fault_said = True
            self._outbox.line("FAULT " + self._words.message("safe state", controller.fault))
        elif not controller.a.has_changed(self._seen_cells, self._seen_times):
            return
        self._unchecked = len(self._said)

    def step(self) -> bool:
        """Checks on until it has said one line. False when there is nothing more to check."""
        said, bars = self._said, self.bar.count
        while self._unchecked:
            self._unchecked -= 1
            at = self._next
            self._next = (at + 1) % len(said)
            now = self.bar.reading(at) if at < bars else self._notice_holds(at - bars)
            if now != said[at]:
                said[at] = now
                if at < bars:
                    self._outbox.line(self.bar.line(at, now, self.coloured))
                elif now:
                    self._outbox.line("NOTE " + self._words.describe(self._notices[at - bars] ^ 1)[0])
                return True
        return False

    def _notice_holds(self, index: int) -> int:
        token = self._notices[index]
        holds = self._controller.a.cells[(token >> 1) % self._cell_count] ^ token & 1
        return 0 if self._controller.fault else holds
