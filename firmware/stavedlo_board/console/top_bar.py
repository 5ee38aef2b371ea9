"""The top-bar lines of annex D of letter 17526/2024."""

from stavedlo_board.controller import Controller

DARK_BLUE, WHITE, YELLOW, PLAIN = "\x1b[48;5;17m", "\x1b[97m", "\x1b[93m", "\x1b[0m"
_WORD, _SHOWN, _COUNTING, _PARTS = 0, 1, 2, 3


class TopBar:
    """A line's reading is one small integer, so that watching for a change allocates nothing."""

    def __init__(self, controller: Controller) -> None:
        self._controller, self._catalogue = controller, controller.image.catalogue
        self.title: str = self._catalogue["station"][0]
        self._bars = [
            tuple(map(tuple, times)) for times in self._catalogue["bars"]
        ]  # Half the size of lists.
        self.count = len(self._bars)

    def showing_cells(self) -> "list[int]":
        """While these stand still, no line gains or loses a time."""
        return [time[_SHOWN] >> 1 for times in self._bars for time in times]

    def reading(self, signal: int) -> int:
        """0 without a time. Else seconds times 8, plus 4 if counting, plus 1 + which time it is."""
        channel = self._controller.a
        cells, which = channel.cells, 0
        if self._controller.fault:
            return 0
        for time in self._bars[signal]:
            which += 1  # noqa: SIM113 (enumerate would allocate)
            if cells[time[_SHOWN] >> 1] != time[_SHOWN] & 1:
                left_ms = 0
                for at in range(_PARTS, len(time), 2):
                    if cells[time[at] >> 1] != time[at] & 1:
                        left_ms += channel.time_left_ms(time[at + 1])
                counting: int = cells[time[_COUNTING] >> 1] ^ time[_COUNTING] & 1
                return (left_ms + 999) // 1000 << 3 | counting << 2 | which
        return 0

    def line(self, signal: int, reading: int, coloured: bool) -> str:
        name, time = "%s %s" % (self.title, self._catalogue["bar %d" % signal]), ""
        if reading:
            minutes, seconds = divmod(reading >> 3, 60)
            time = " %s %d:%02d" % (self._bars[signal][(reading & 3) - 1][_WORD], minutes, seconds)
        if not coloured:
            return name + time
        return DARK_BLUE + WHITE + name + (YELLOW if reading and not reading & 4 else "") + time + PLAIN
