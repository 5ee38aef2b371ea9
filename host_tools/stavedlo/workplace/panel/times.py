"""Every time that is running on a board, as the panel lists it beside the top bar.

Any timer of the logic is listed, so a new rule needs nothing here. Without a word of its own, it goes by
its sentence in the wording.
"""

import math
import re
from typing import NamedTuple

from stavedlo.protocol.client import Client
from stavedlo.workplace.panel.replica import Replica
from stavedlo_board.catalogue import LANGUAGES
from stavedlo_board.image import Image

# A shorter time is gone before it could be read, unless it has a word: a model may shorten any of those.
_LISTED_FROM_MS = 5000
_WORDS = {
    "nuz_time": ("NUZ", "NUZ"),
    "start_up_time": ("start-up", "náběh"),
    "etcs_delay": ("ETCS", "ETCS"),
    "warning_time": ("warning", "výstraha"),
    "report_life": ("RBC NOTRAIN", "RBC NOTRAIN"),
    "call_on_delay": ("ETCS after PN", "ETCS po PN"),
    "standstill_time": ("coming to rest", "dojezd"),
    "run_out_time": ("running out", "výjezd"),
    "annulment_time": ("annulment", "anulace"),
    "on_time": ("on", "zapnuto"),
    "tail_time": ("unseen tail", "konec vlaku"),
}
# The top bar's own line has the first three. The others only filter what detectors and points report.
_UNLISTED = re.compile("(train|shunt)_cancel_time|call_on_time|timeout|clear_delay|passage_time|.*_filter")
_NAMES_MAX = 6


class _Timer(NamedTuple):
    element: str
    fact: str


class Times:
    def __init__(self, image: Image, replica: Replica, client: Client) -> None:
        self._replica, self._client = replica, client
        self._title: str = image.catalogue["station"][0]
        self._station: list[str] = image.catalogue["all station"]
        timers = (_Timer(*name.rpartition(".")[::2]) for name in image.catalogue["timers"])
        self._timers = {
            number: timer
            for number, timer in enumerate(timers)
            if not _UNLISTED.fullmatch(timer.fact)
            and (timer.fact in _WORDS or replica.whole_time_ms(number) >= _LISTED_FROM_MS)
        }
        self._sentences: dict[_Timer, list[str]] = {}

    def running(self) -> list[dict[str, object]]:
        """Each has its line in every language, and the elements that it is about."""
        counting = {name: bar.text for name, bar in self._client.bars.items() if bar.colour == "white"}
        lines = [([name], [text] * len(LANGUAGES)) for name, text in counting.items()]
        together: dict[tuple[str, int], list[_Timer]] = {}
        for number, left_ms in sorted(self._client.times_left_ms.items()):
            timer = self._timers.get(number)
            if timer and not (timer.fact == "etcs_delay" and timer.element in counting):
                sort = timer.fact if timer.fact in _WORDS else str(timer)
                together.setdefault((sort, math.ceil(left_ms / 1000)), []).append(timer)
        for (_, seconds), timers in together.items():
            time = f"{seconds // 60}:{seconds % 60:02}"
            lines.append(([timer.element for timer in timers], [f"{it} {time}" for it in self._say(timers)]))
        return [{"elements": names, **dict(zip(LANGUAGES, texts, strict=True))} for names, texts in lines]

    def _say(self, timers: list[_Timer]) -> list[str]:
        first = timers[0]
        if first.fact in _WORDS:
            names = [timer.element for timer in timers if timer.element not in self._station]
            names[_NAMES_MAX:] = ["…"] * (len(names) > _NAMES_MAX)
            return [" ".join([self._title, *names, word]) for word in _WORDS[first.fact]]
        if first not in self._sentences:
            self._sentences[first] = [f"{self._replica.denial(*first, each)}:" for each in LANGUAGES]
        return self._sentences[first]
