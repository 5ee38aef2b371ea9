"""Thousands of random operators side by side, one to each bit of a number, to find reachable states.

These only guide the search for lemmas. Poor samples make a proof slow, never wrong.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import reduce
from operator import and_
from random import Random
from typing import NamedTuple

from stavedlo.proof.lemmas.loosening import Loose
from stavedlo.proof.lemmas.lures import Lures
from stavedlo.proof.lemmas.straight_line import straight_line
from stavedlo.proof.model import Model
from stavedlo.proof.regions import Regions
from stavedlo.proof.system import System
from stavedlo.proof.terms import Chance, Term

LANES = 8192
_MASKS = 61
_TRUE_AT_REST = ("clear", "plug_in", "key_in", "sound", "barriers_down", "alive", "powered", "block")
_EVERYDAY_VERBS = {
    "START": 1,
    "VC": 1,
    "PC": 2,
    "RC": 3,
    "DN": 1,
    "NUZ": 4,
    "RNZ": 3,
    "ZAV<": 3,
    "ZTS": 1,
    "UTS": 1,
    "AB>": 3,
}
"""With the rarity of each."""
_ROUTE_VERBS = ("VC", "PC", "PN", "PP")
"""The logic takes it that a cycle has at most one of these verbs, however far apart."""
_SHORT_TIME_MS = 2000


class _Rarity(NamedTuple):
    mood: int
    """Of the mood in which it happens at all."""
    usual: int
    lured: int = 0


_EVENTS = {
    "strays": _Rarity(1, 5),
    "begins": _Rarity(0, 3),
    "appears": _Rarity(0, 4, 2),
    "goes": _Rarity(1, 5, 2),
    "passes": _Rarity(0, 2),
    "runs": _Rarity(0, 1),
    "clears": _Rarity(0, 1),
    "halts": _Rarity(2, 2),
    "blades": _Rarity(0, 1),
    "starts_minus": _Rarity(0, 1),
    "contact_fails": _Rarity(3, 5),
    "key": _Rarity(1, 2),
    "ghost": _Rarity(2, 8, 2),
    "dropout": _Rarity(2, 1),
    "noise": _Rarity(0, 2),
}


class Operators:
    """A rarity of n is a chance of one in 2 ** n.

    Each has moods, in which it leaves out whole kinds of command or fault. Without them, every run would
    soon be stuck under emergency locks.
    """

    def __init__(
        self,
        model: Model,
        observed: list[Term],
        seed: int = 0,
        lures: Lures | None = None,
        is_ordinary: bool | None = False,
        loose: Mapping[Term, Loose] | None = None,
        lanes: int = LANES,
        regions: Regions | None = None,
    ) -> None:
        """With None for `is_ordinary`, some runs are so for a while.

        With `regions`, those that are far apart get commands in the same cycle, or a large station would
        hardly be stirred. No console does that, so a claim that such a run breaks may still be true.
        """
        self._model, self._random, lures = model, Random(seed), lures or {}
        self._lanes, self._every = lanes, (1 << lanes) - 1
        offered = {number: model.offered(words) for number, words in enumerate(model.commands.words) if words}
        roots = [
            *observed,
            *offered.values(),
            *model.outputs.values(),
            *model.readings.values(),
            *lures.values(),
            ~model.is_ordinary,
        ]
        pinned = {} if is_ordinary is None else {model.is_ordinary: is_ordinary}
        self.system = system = System(
            roots, pinned, [*(loose or ()), *model.commands.chosen, model.commands.none]
        )
        self._loose = {bit: kind for bit, kind in (loose or {}).items() if bit in system}
        self._lures = {lured: system.literal(term) for lured, term in lures.items()}
        self._commands: dict[str, dict[int, list[tuple[Term, int, int]]]] = defaultdict(
            lambda: defaultdict(list)
        )
        """By verb and region: each command, with the literals that it is offered and that it is lured."""
        self._neighbours = regions.neighbours() if regions else [[0]]
        for number, term in offered.items():
            verb, signal, *more = *model.commands.words[number].split(), ""
            if system.literal(term) and not (is_ordinary and number in model.commands.risky):
                lure = self._lures.get(signal, 1) if verb in ("VC", "PC") else 1
                region = regions.number_of(regions.home_of(" ".join([signal, *more]))) if regions else 0
                self._commands[verb][region].append(
                    (model.commands.chosen[number], system.literal(term), lure)
                )
        self._chances = [free for free in system.free if isinstance(free, Chance)]
        self._masks = [[self._random.getrandbits(self._lanes) for _ in range(_MASKS)]]
        self._moods: dict[str, int] = {}
        self._inputs = {name: free for name, free in model.inputs.items() if free in system}
        self._upset = dict.fromkeys(self._inputs, 0)
        self._in_minus: dict[str, int] = {}
        wanted = [0, 1, *map(system.literal, roots), *system.next]
        self._evaluate, self._values = straight_line(system, wanted), dict.fromkeys(wanted, 0)
        self._rises = [0] * len(system.states)

    def run(self, cycles: int, *, spread_the_rare: bool = True) -> Iterator[dict[int, int]]:
        """The value of each observed term's literal, in each cycle from start-up."""
        system, earlier = self.system, [0] * len(self.system.states)
        for cycle in range(cycles):
            state = [self._values[literal] for literal in system.next]
            if cycle % 16 == 0:
                self._moods.clear()
            self._moods["traffic"] = self._moods.get("traffic", 0) ^ self._chance(3)
            chosen = self._time() | self._read_inputs() | self._give_commands() | self._events(cycle)
            free = [chosen[free] for free in system.free]
            if spread_the_rare and cycle % 3 == 2:
                state = earlier = self._spread_the_rare(state, earlier)
            self._values = self._evaluate(free, state, self._every)
            yield self._values

    def _spread_the_rare(self, state: list[int], earlier: list[int]) -> list[int]:
        """Copies the runs in which the bits have just risen that seldom do, over some others."""
        risen = [now & ~before for now, before in zip(state, earlier, strict=True)]
        self._rises = [count + lanes.bit_count() for count, lanes in zip(self._rises, risen, strict=True)]
        rare = 0
        for _, lanes in sorted(zip(self._rises, risen, strict=True), key=lambda pair: pair[0]):
            if (rare := rare | lanes).bit_count() > self._lanes // 6:
                break
        shift = self._random.randrange(1, self._lanes)

        def turned(lanes: int) -> int:
            return (lanes << shift | lanes >> self._lanes - shift) & self._every

        taken = turned(rare) & ~rare
        kept = taken ^ self._every
        self._in_minus = {
            name: lanes & kept | turned(lanes) & taken for name, lanes in self._in_minus.items()
        }
        kept &= ~self._chance(6)
        return [lanes and lanes & kept | turned(lanes) & taken for lanes in state]

    def _chance(self, rarity: int) -> int:
        if not rarity:
            return self._every
        half, pick = (rarity + 1) // 2, self._random.random
        while len(self._masks) < half:
            self._masks.append([mask & self._random.getrandbits(self._lanes) for mask in self._masks[-1]])
        lanes = self._masks[half - 1][int(pick() * _MASKS)]
        return lanes & self._masks[rarity - half - 1][int(pick() * _MASKS)] if rarity > 1 else lanes

    def _mood(self, kind: str, rarity: int) -> int:
        if kind not in self._moods:
            self._moods[kind] = self._chance(rarity)
        return self._moods[kind]

    def _time(self) -> dict[Term, int]:
        model = self._model
        values: dict[Term, int] = {model.slow_flash: self._chance(1), model.fast_flash: self._chance(1)}
        for name, timer in model.timers.items():
            if timer.preset_ms <= _SHORT_TIME_MS:
                values[timer.ends] = self._chance(1) | self._mood("hurry", 1)
            else:
                values[timer.ends] = self._chance(2) & self._mood(name.rpartition(".")[2], 1) | self._chance(
                    4
                )
        return values

    def _events(self, cycle: int) -> dict[Term, int]:
        values: dict[Term, int] = {}
        for chance in self._chances:
            rarity = _EVENTS[chance.kind]
            lanes, lured = self._chance(rarity.usual), self._values[self._lures.get(chance, 0)]
            mood = self._mood(chance.kind, rarity.mood)
            if chance.kind in ("blades", "runs", "clears", "passes"):
                lanes &= ~self._mood(f"slow {chance.kind}", 3) | self._chance(2)
            elif chance.kind in ("contact_fails", "ghost", "dropout"):
                lanes |= (
                    self._mood(f"{chance.kind} {chance.element}", 2)
                    & (lured if chance.kind == "ghost" else self._every)
                    & self._mood("stuck", 1)
                )
            lanes |= lured and lured & self._chance(rarity.lured)
            values[chance] = lanes & mood | (lanes & lured if chance.kind == "goes" else 0)
        for bit, (fact, usually) in self._loose.items():
            odd = self._mood("busy", 1) if usually is None else self._mood(f"odd {fact}", 4)
            values[bit] = odd & self._chance(2) ^ (self._every if usually else 0)
        if cycle == 0:
            values[self._model.strays] = self._chance(1)
        return values

    def _read_inputs(self) -> dict[Term, int]:
        values: dict[Term, int] = {}
        for name, free in self._inputs.items():
            element, _, fact = name.rpartition(".")
            upset = self._upset[name] & self._chance(1)
            if fact in ("plus", "minus"):
                usual = self._blades_in_minus(element) ^ (self._every if fact == "plus" else 0)
                upset |= self._mood("contacts", 2) & (self._chance(4) | self._mood(name, 4))
            elif fact == "clear":
                usual = self._every
                was_occupied = usual ^ self._values[self.system.literal(self._model.readings[name])]
                upset = was_occupied & (self._chance(1) | self._mood("slow", 1) & self._chance(1))
                upset |= self._moods["traffic"] & (self._chance(5) | self._mood(name, 1) & self._chance(2))
                upset |= self._mood("wagons", 1) & self._mood(f"wagons on {element}", 3)
            elif fact in ("their_grant", "their_request", "their_refusal"):
                usual = self._neighbour(element, fact)
                upset |= self._mood("fickle", 2) & self._chance(3)
            elif fact.endswith(_TRUE_AT_REST):
                usual = self._every
                upset |= self._mood(fact, 2) & self._chance(3)
            else:
                usual, upset = 0, self._upset[name] ^ self._chance(3)
            self._upset[name], values[free] = upset, usual ^ upset
        return values

    def _neighbour(self, line: str, level: str) -> int:
        """It grants what we ask for, unless it is in the mood to send trains itself."""
        sends, asked = self._mood(f"{line} sends", 1), self._model.outputs[f"{line}.our_request"]
        granted = self._values[self.system.literal(asked)]
        return {"their_request": sends, "their_grant": granted}.get(level, 0)

    def _blades_in_minus(self, point: str) -> int:
        drives = (self._model.outputs.get(f"{point}.drive_{position}") for position in ("plus", "minus"))
        to_plus, to_minus = (
            0 if drive is None else self._values[self.system.literal(drive)] for drive in drives
        )
        self._in_minus[point] = self._in_minus.get(point, 0) & ~to_plus | to_minus
        return self._in_minus[point]

    def _give_commands(self) -> dict[Term, int]:
        """Each run picks a verb, and then one of its commands that the console offers."""
        commands, values = self._model.commands, self._values
        given: dict[Term, int] = dict.fromkeys(commands.chosen, 0)
        awake, routing = self._every ^ self._chance(3), 0
        idle = [awake] * len(self._neighbours)
        for verb in self._random.sample(list(self._commands), len(self._commands)):
            if verb in _EVERYDAY_VERBS:
                keen = (self._every ^ self._mood(verb, 2)) & self._chance(_EVERYDAY_VERBS[verb])
            else:
                keen = self._mood(verb, 4 if verb == "ZAV>" else 2) & self._chance(3)
            keen &= ~routing if verb in _ROUTE_VERBS else self._every
            # What is refused now may be allowed by the next cycle's inputs.
            hopeful = self._chance(6)
            aimless = self._mood("aimless", 2) | values[self.system.literal(~self._model.is_ordinary)]
            for region in self._random.sample(list(self._commands[verb]), len(self._commands[verb])):
                own = self._commands[verb][region]
                self._random.shuffle(own)
                rarity, left = max(1, len(own).bit_length() - 4), keen & idle[region]
                at_first = left
                for bit, offered, lure in own:
                    lanes = (at_first if verb == "NUZ" else left) & (values[offered] | hopeful)
                    given[bit] = lanes & self._chance(rarity) & (values[lure] | aimless)
                    left ^= left & given[bit]
                taken = at_first ^ left
                routing |= taken if verb in _ROUTE_VERBS else 0
                for other in self._neighbours[region]:
                    idle[other] &= ~taken
        return given | {commands.none: reduce(and_, idle) | self._every ^ awake}


def at_rest(model: Model, system: System) -> list[int]:
    """The value of every literal once a station has been left alone for long enough."""
    true = {free for name, free in model.inputs.items() if name.endswith((*_TRUE_AT_REST, ".plus"))}
    true |= {free for free in system.free if isinstance(free, Chance) and free.kind == "begins"}
    ends, state = {timer.ends for timer in model.timers.values()}, [0] * len(system.states)
    for time_passes in (True, True, True, True, True, True, True, False):
        values = system.evaluate(
            [int(free in true or (time_passes and free in ends)) for free in system.free], state
        )
        state = [values[literal] for literal in system.next]
    return values
