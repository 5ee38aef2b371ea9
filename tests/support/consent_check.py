"""Every state that two stations can reach over a faulty link, with trains and restarts.

First one end, the compiled image itself, is explored against all that a neighbour could show it. What can be
seen of it from outside is its `Face`. Then two such faces are joined. That allows all that two real ends can
do, and more, as an end may forget what its face does not show.

The link between them loses, repeats and delays without limit, but keeps the order, as `session_check` shows
that a real one does. It may say anything at all about the neighbour's part of the line being clear.
"""

from array import array
from collections import defaultdict, deque
from itertools import product
from typing import NamedTuple

from stavedlo.interlocking.indications import Indications
from stavedlo_board.controller import fastest_channel
from stavedlo_board.image import PRESET_MS, new_words
from stavedlo_board.names import fold

STATION = """
name = "End"
detection = "PCN"
tracks = ["| 1K L1> AK SK <S TK @Line"]
lines.Line.consent = true
timing.clear_delay = 0
"""
HANDSHAKE = ("request", "grant", "refusal")
SILENT = None
_MUTABLE = (array, bytearray, list)
# Where our departing train is. One that has seen proceed is `committed`: it may pass the signal even at Stop.
JOURNEY = ("committed", "AK", "AK SK", "SK", "SK TK", "TK", "their TK", "none")
COMMANDS = ("START", "ZTS Line", "UTS Line", "VC L1 Line", "OTS Line", "RC L1", "STUJ L1", "DN L1")
# A cycle ends every short timer and no long one. A wait ends them all, and stops a train short of Stop.
CYCLE_MS, WAIT_MS = 2000, 600_000


class Face(NamedTuple):
    levels: tuple
    locked: bool
    proceed: bool
    train: str

    @property
    def departs(self):
        return self.proceed or self.train != "none"

    def __str__(self):
        shown = [name for name, level in zip(HANDSHAKE, self.levels, strict=True) if level]
        return " ".join(
            [*shown, *["locked"] * self.locked, *["PROCEED"] * self.proceed, f"train:{self.train}"]
        )


class _Logic:
    """Channel A as a function. A memory is a number that stands for all that the next scan can depend on."""

    def __init__(self, image):
        self._channel, self._shape = fastest_channel()(image, 0), image.shape
        self._program = new_words(image.shape.word_type, image.shape.words)
        image.read_program(0, 0, self._program)
        self._inputs, self._outputs = image.catalogue["inputs"], image.catalogue["outputs"]
        self._commands = {words: image.catalogue[f"command {fold(words)}"][0] for words in COMMANDS}
        self._indications = Indications(image)
        self._indications.cells = self._channel.cells
        self._snapshots, self._numbers, self._scans = [], {}, {}
        self.at_start = self._memory()

    def _memory(self):
        channel, shape = self._channel, self._shape
        for timer, time in enumerate(channel.times):
            if time > 1:
                channel.times[timer] = self._program[shape.presets_at + timer] * PRESET_MS + 1
        carried = [channel.cells[cell] for cell in self._program[shape.runs_at : shape.outputs_at]]
        key = (*carried, *(time * runs for time, runs in zip(channel.times, carried, strict=False)))
        if key not in self._numbers:
            self._numbers[key] = len(self._snapshots)
            parts = vars(channel).items()
            self._snapshots.append([(name, part[:]) for name, part in parts if isinstance(part, _MUTABLE)])
        return self._numbers[key]

    def scan(self, *arguments):
        if arguments not in self._scans:
            self._scans[arguments] = self._scan(*arguments)
        return self._scans[arguments]

    def _scan(self, memory, true_inputs, command, elapsed_ms):
        channel = self._channel
        for name, part in self._snapshots[memory]:
            getattr(channel, name)[:] = part
        channel.reading[:] = bytes(name in true_inputs for name in self._inputs)
        for words, number in self._commands.items():
            channel.give(number, words == command)
        channel.evaluate(elapsed_ms, 0, 0)
        outputs = dict(zip(self._outputs, channel.outputs, strict=False))
        levels = tuple(outputs[f"Line.our_{name}"] for name in HANDSHAKE)
        return self._memory(), levels, self._indications.holds("SK", "locked"), bool(outputs["L1.proceed"])


def _events(face, commands):
    """What can happen in one cycle: its name, the command, the time it takes, and where the train then is."""
    yield "cycle", None, CYCLE_MS, face.train
    stops = face.train == "committed" and not face.proceed
    yield "long wait", None, WAIT_MS, "none" if stops else face.train
    if face.train != "none":
        yield "train moves", None, CYCLE_MS, JOURNEY[JOURNEY.index(face.train) + 1]
    for command in commands:
        # By confirming START, the operator says that no train holds an authority to pass a signal.
        if (command, face.train) != ("START", "committed"):
            yield command, command, CYCLE_MS, face.train


def _surroundings(their_clear):
    """What we hear, whether their train is on our part of the line, and the inputs that are then true."""
    for incoming in (False, True):
        track = {"AK.clear", "SK.clear"} | (set() if incoming else {"TK.clear"})
        yield SILENT, incoming, frozenset(track)
        for *heard, clear in product((0, 1), (0, 1), (0, 1), their_clear):
            levels = zip((*HANDSHAKE, "clear", "alive"), (*heard, clear, 1), strict=True)
            yield (
                tuple(heard),
                incoming,
                frozenset(track | {f"Line.their_{n}" for n, level in levels if level}),
            )


def explore_one_end(image, is_whole):
    """For a face, what it hears and whether their train is coming in: each next face, with its event."""
    logic, moves = _Logic(image), defaultdict(dict)
    surroundings = list(_surroundings((0, 1) if is_whole else (1,)))
    commands = COMMANDS if is_whole else COMMANDS[:4]
    inputs_with = {
        train: [
            inputs - {f"{name}.clear" for name in train.split() if train != "their TK"}
            for *_, inputs in surroundings
        ]
        for train in JOURNEY
    }
    seen = {(logic.at_start, _restarted(train)) for train in JOURNEY}
    waiting = list(seen)
    while waiting:
        memory, face = waiting.pop()
        for event, command, elapsed_ms, train in _events(face, commands):
            for (heard, incoming, _), inputs in zip(surroundings, inputs_with[train], strict=True):
                next_memory, levels, locked, proceed = logic.scan(memory, inputs, command, elapsed_ms)
                after = Face(levels, locked, proceed, "committed" if proceed and train == "none" else train)
                moves[face, heard, incoming].setdefault(after, event)
                if (next_memory, after) not in seen:
                    seen.add((next_memory, after))
                    waiting.append((next_memory, after))
    return moves, len(seen)


def _restarted(train):
    return Face((0, 0, 0), False, False, train)


class End(NamedTuple):
    face: Face
    arriving: tuple
    """The levels that it may still hear, oldest first. Empty until the neighbour echoes its session."""


def _shown(face, to):
    """`to`, once `face` has been sent to it."""
    if not to.arriving or to.arriving[-1] == face.levels:
        return to
    return End(to.face, (*to.arriving, face.levels))


def _steps(moves, us, them):
    incoming = them.face.train == "their TK"
    for skipped, heard in [(0, SILENT), *enumerate(us.arriving)]:
        for face, event in moves[us.face, heard, incoming].items():
            yield event, End(face, us.arriving[skipped:]), _shown(face, them)
    face = _restarted(us.face.train)
    yield "restart", End(face, ()), _shown(face, them)
    if not them.arriving:
        # From here on we hear nothing of their earlier sessions.
        ours = End(us.face, us.arriving[-1:])
        yield "echoes the new session", ours, End(them.face, (us.face.levels,))


class Verdict(NamedTuple):
    states_of_one_end: int
    pairs: set
    counterexample: list
    """The shortest way to a departure at both ends; empty if there is none."""


def check(image, is_whole=True):
    """A part of the search is quicker, and enough where a counterexample is expected."""
    moves, states_of_one_end = explore_one_end(image, is_whole)
    start = (End(_restarted("none"), ()),) * 2
    came_from, waiting = {start: None}, deque([start])
    while waiting:
        pair = a, b = waiting.popleft()
        if a.face.departs and b.face.departs:
            return Verdict(states_of_one_end, set(came_from), _way_to(pair, came_from))
        steps = [("A", event, (us, them)) for event, us, them in _steps(moves, a, b)]
        steps += [("B", event, (them, us)) for event, us, them in _steps(moves, b, a)]
        for who, event, after in steps:
            if after not in came_from:
                came_from[after] = (pair, f"{who} {event}")
                waiting.append(after)
    return Verdict(states_of_one_end, set(came_from), [])


def _way_to(pair, came_from):
    lines = []
    while came_from[pair]:
        before, event = came_from[pair]
        lines.insert(0, f"{event:26} A: {pair[0].face!s:40} B: {pair[1].face}")
        pair = before
    return lines
