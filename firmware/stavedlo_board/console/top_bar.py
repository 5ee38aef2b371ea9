"""The top-bar lines of annex D of letter 17526/2024."""

from stavedlo_board.catalogue import Catalogue

DARK_BLUE, WHITE, YELLOW, PLAIN = "\x1b[48;5;17m", "\x1b[97m", "\x1b[93m", "\x1b[0m"


class TopBar:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self.title: str = catalogue["station"][0]
        self._words = [" ".join([time[0] for time in times]) for times in catalogue["bars"]]
        self.count = len(self._words)

    def line(self, signal: int, reading: int, coloured: bool) -> str:
        """readings.py describes a reading."""
        name, time = "%s %s" % (self.title, self._catalogue["bar %d" % signal]), ""
        if reading:
            minutes, seconds = divmod(reading >> 3, 60)
            time = " %s %d:%02d" % (self._words[signal].split()[(reading & 3) - 1], minutes, seconds)
        if not coloured:
            return name + time
        return DARK_BLUE + WHITE + name + (YELLOW if reading and not reading & 4 else "") + time + PLAIN
