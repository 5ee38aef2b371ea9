"""A random track plan, laid from left to right as parallel lanes that split, cross and merge."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from campaigns.stations.toml_text import Table

LANES_MAX = 4


@dataclass
class _Lane:
    tokens: list[str]
    """The string of `tracks` that is being written."""
    section: str | None = None
    """The section at its end, which what comes next may share."""


class RandomTracks:
    def __init__(self, random: Random, size: int) -> None:
        self.tracks: list[str] = []
        self.tables: dict[str, Table] = {name: {} for name in ("points", "derailers", "diamonds", "slips")}
        self.announcers: list[str] = []
        """The signals that must be declared distant signals or repeaters."""
        self._random = random
        self._counts: Counter[str] = Counter()
        ovals = [self._name("O") for _ in range(random.choice([0, 0, 0, 1, 1, 2]))]
        self._lanes = [_Lane([name]) for name in ovals] or [self._left_end()]
        if random.random() < 0.4:
            self._lanes.insert(0, self._left_end())
        for _ in range(size):
            self._grow(lanes_min=max(1, len(ovals)))
        self._close(ovals)

    def _chance(self, share: float) -> bool:
        return self._random.random() < share

    def _name(self, prefix: str) -> str:
        self._counts[prefix] += 1
        return f"{prefix}{self._counts[prefix]}"

    def _finish(self, lane: _Lane, *tokens: str) -> None:
        self.tracks.append(" ".join([*lane.tokens, *tokens]))

    def _line(self) -> list[str]:
        """From the outside in."""
        tokens = [
            "@" + self._name("Line"),
            *(self._name("T") for _ in range(self._random.choice([0, 1, 2, 2]))),
        ]
        if self._chance(0.3):
            self.announcers.append(self._name("Pr"))
            tokens.insert(self._random.randint(1, len(tokens)), self.announcers[-1] + ">")
        elif self._chance(0.08):
            return [*tokens, self._name("K")]
        tokens.append(self._name("L") + ">")
        if self._chance(0.1):
            tokens.append("<" + self._name("S"))
        if self._chance(0.85):
            tokens += [self._name("K"), *([self._name("Se") + ">"] if self._chance(0.7) else [])]
        return tokens

    def _siding(self) -> list[str]:
        """From the buffer stop in."""
        return [
            "|",
            self._name("K"),
            *([self._name(self._random.choice(["Se", "L"])) + ">"] * self._chance(0.8)),
        ]

    def _left_end(self) -> _Lane:
        return _Lane(self._line() if self._chance(0.85) else self._siding())

    def _grow(self, lanes_min: int) -> None:
        lanes, random = self._lanes, self._random
        at = random.randrange(len(lanes))
        steps: list[tuple[Callable[[int], None], int]] = [(self._track, 5), (self._derailer, 1)]
        if len(lanes) < LANES_MAX:
            steps += [(self._split, 5), (self._siding_begins, 1)]
        if at + 1 < len(lanes):
            steps += [(self._crossover, 4), (self._crossing, 3), (self._merge, 5 * (len(lanes) > lanes_min))]
        if len(lanes) > lanes_min:
            steps.append((self._siding_ends, 1))
        random.choices([step for step, _ in steps], [weight for _, weight in steps])[0](at)

    def _track(self, at: int) -> None:
        """A station track, with signals that mostly face out of it."""
        lane, random = self._lanes[at], self._random
        lane.tokens += random.choices([[], ["<" + self._name("S")], ["<" + self._name("Se")]], [1, 4, 1])[0]
        lane.section = self._name("K")
        lane.tokens += [*(self._name("K") for _ in range(self._chance(0.2))), lane.section]
        if self._chance(0.8):
            if self._chance(0.1):
                self.announcers.append(self._name("Pr"))
                lane.tokens += [self.announcers[-1] + ">", self._name("L") + ">"]
            else:
                lane.tokens.append(self._name("L" if self._chance(0.8) else "Se") + ">")
            lane.section = None

    def _element(self, table: str, prefix: str, *lanes: _Lane) -> tuple[str, str]:
        """Its name and its section, which is sometimes that of what lies before it."""
        sections = [lane.section for lane in lanes]
        shares = sections and all(sections) and self._chance(0.3)
        name, section = self._name(prefix), (shares and sections[0]) or self._name("V")
        self.tables[table][name] = {"section": section}
        return name, section

    def _derailer(self, at: int) -> None:
        lane = self._lanes[at]
        name, lane.section = self._element("derailers", "Vk", lane)
        lane.tokens.append(name)

    def _split(self, at: int) -> None:
        name, section = self._element("points", "", self._lanes[at])
        self._finish(self._lanes[at], name)
        self._lanes[at : at + 1] = [_Lane([name + leg], section) for leg in self._random.sample("+-", 2)]
        for lane in (at, at + 1):
            if self._chance(0.6):
                self._track(lane)

    def _merge(self, at: int) -> None:
        pair = self._lanes[at : at + 2]
        name, section = self._element("points", "", *pair)
        for lane, leg in zip(pair, self._random.sample("+-", 2), strict=True):
            self._finish(lane, name + leg)
        self._lanes[at : at + 2] = [_Lane([name], section)]

    def _crossover(self, at: int) -> None:
        leaves, joins = self._random.sample(self._lanes[at : at + 2], 2)
        facing, leaves.section = self._element("points", "")
        trailing, joins.section = self._element("points", "", joins)
        if self._chance(0.15):
            leaves.section = self.tables["points"][facing]["section"] = self._name("V")
            joins.section = self.tables["points"][trailing]["section"] = leaves.section
        if self._chance(0.6):
            self.tables["points"][facing]["coupled"] = trailing
        self._finish(leaves, facing)
        self._finish(joins, trailing + "+")
        self._finish(
            _Lane([facing + "-"]), *(self._name("K") for _ in range(self._chance(0.15))), trailing + "-"
        )
        leaves.tokens, joins.tokens = [facing + "+"], [trailing]

    def _crossing(self, at: int) -> None:
        upper, lower = self._lanes[at : at + 2]
        name, section = self._element(*self._random.choice([("diamonds", "X"), ("slips", "C")]), upper, lower)
        for lane in (upper, lower):
            lane.tokens.append(name)
            lane.section = section
        self._lanes[at : at + 2] = [lower, upper]

    def _siding_begins(self, at: int) -> None:
        self._lanes.insert(at + 1, _Lane(self._siding()))
        self._merge(at)

    def _siding_ends(self, at: int) -> None:
        self._finish(self._lanes.pop(at), *_mirrored(self._siding()))

    def _close(self, ovals: list[str]) -> None:
        while len(self._lanes) > max(2, len(ovals) + 1):
            self._merge(self._random.randrange(len(self._lanes) - 1))
        for name in reversed(ovals):
            self._track(-1)
            self._finish(self._lanes.pop(), name)
        if len(self._lanes) == 2 and self._chance(0.35):
            loop = self._name("R")
            for at in (0, 1):
                self._track(at)
                self._finish(self._lanes[at], loop)
            return
        if len(self._lanes) == 2 and self._chance(0.5):
            self._merge(0)
        for lane in self._lanes:
            self._finish(lane, *_mirrored(self._line() if self._chance(0.85) else self._siding()))


def _mirrored(tokens: list[str]) -> list[str]:
    return [
        "<" + token[:-1] if token[-1] == ">" else token[1:] + ">" if token[0] == "<" else token
        for token in reversed(tokens)
    ]
