"""What the console says unasked: top-bar lines that change, notices, and a fault."""

from array import array

from stavedlo_board.console.outbox import Outbox
from stavedlo_board.console.readings import Readings
from stavedlo_board.console.top_bar import TopBar
from stavedlo_board.console.words import Words
from stavedlo_board.controller import Controller


class Announcer:
    """Its items are the bars, then the notices."""

    def __init__(self, controller: Controller, words: Words, outbox: Outbox, coloured: bool) -> None:
        self.bar, self.coloured = TopBar(words.catalogue), coloured
        self._controller, self._words, self._outbox = controller, words, outbox
        self._notices = array("i", words.catalogue["notices"])
        self.readings = Readings(controller, self._notices)
        self.said = array("i", self.readings.now)
        """The reading last announced of each item."""
        self._next = 0
        self._fault_said = ""

    def notice_changes(self) -> None:
        """Call once a cycle."""
        self.readings.take()
        if self._controller.fault != self._fault_said:
            self._fault_said = self._controller.fault
            self._outbox.line("FAULT " + self._words.message("safe state", self._fault_said))

    def step(self) -> bool:
        """Says one line. False when there is nothing more to say in this cycle."""
        now, said, bars = self.readings.now, self.said, self.bar.count
        if now == said:
            self._next = 0
            return False
        at = self._next  # A round that ran out of time goes on, so that every item has its turn.
        while now[at] == said[at]:
            at = (at + 1) % len(now)
        said[at], self._next = now[at], (at + 1) % len(now)
        if at < bars:
            self._outbox.line(self.bar.line(at, now[at], self.coloured))
        elif now[at]:
            self._outbox.line("NOTE " + self._words.describe(self._notices[at - bars] ^ 1)[0])
        return True
