"""The operator's aids: the route stack, train numbers, and labels.

None is vital. They read channel A's cells, and act only by giving ordinary commands. Each is imported when
it is first used, and none allocates in a cycle without console traffic.
"""

import gc

from stavedlo_board.catalogue import ALL, CALLED, NOT
from stavedlo_board.console.orders import NEXT_CYCLE, WORDS, Orders, Rejected, accepted, is_risky
from stavedlo_board.console.words import Words
from stavedlo_board.controller import Controller
from stavedlo_board.interfaces import Notebook

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from stavedlo_board.console.orders import Command, Job, Sentences

# An aid is not loaded into less heap than this: the console needs room to work in afterwards.
_FREE_BYTES_MIN = 20_000
_MODULES = {"numbers": ("places", "following", "numbers")}


def is_true(expression: "Sequence[int]", cells: "bytearray", count: int, values: bytearray) -> int:
    """As `evaluate`, but with no reasons, and so with no allocation. `values` is room to work in."""
    depth = 0
    for token in expression:
        if token >= 0:
            values[depth] = cells[(token >> 1) % count] ^ token & 1
            depth += 1
        elif token == NOT:
            values[depth - 1] ^= 1
        elif token == CALLED:
            depth -= 1
        else:
            for _ in range(ALL - token - 1):
                depth -= 1
                values[depth - 1] &= values[depth]
    return values[0]


def _failing(error: Exception) -> "Job":
    yield None
    raise error


class Aid:
    def __init__(self, aids: "Aids") -> None:
        self.aids, self.words, self.orders = aids, aids.words, aids.orders
        self.has_changed = True
        """`rows` would differ from what WATCH has last sent."""

    def load(self) -> "Job":
        """Reads what it needs, piece by piece."""
        yield None

    def obey(self, verb: str, typed: "list[str]", owner: str) -> "Job":
        """Answers one of its own verbs. The operands are as they were typed."""
        raise NotImplementedError

    def tick(self) -> "Job | None":
        """Called after each scan. May return work for the console to do when it is free."""
        return None

    def has_issued(self, command: "Command") -> None:
        """The logic has accepted this."""

    def about(self, element: str) -> "list[str]":
        """What it adds to STATUS and WHY; for "" that is everything."""
        return []

    def rows(self) -> "list[str]":
        """Its whole state, for WATCH."""
        raise NotImplementedError


class Aids:
    def __init__(self, controller: Controller, words: Words, orders: Orders, notebook: Notebook) -> None:
        self.controller, self.words, self.orders, self.notebook = controller, words, orders, notebook
        self.loaded: dict[str, Any] = {}
        self.job: Job | None = None
        """Work of their own, which the console takes from here."""
        self._all: list[Aid] = []

    def load(self, name: str) -> "Job":
        if name not in self.loaded:
            for part in _MODULES.get(name, (name,)):
                yield NEXT_CYCLE  # On a Pico each import needs much of a cycle's spare time.
                if free_bytes := getattr(gc, "mem_free", None):
                    gc.collect()
                    if free_bytes() < _FREE_BYTES_MIN:
                        raise Rejected("REFUSED " + self.words.message("no room"))
                module = __import__("stavedlo_board.aids." + part, None, None, ("__name__",))
            aid = module.AID(self)
            yield from aid.load()
            self._all.append(aid)
            self.loaded[name] = aid

    def tick(self) -> None:
        if self.controller.fault:
            return
        for aid in self._all:
            try:
                self.job = aid.tick() or self.job
            except MemoryError:
                pass  # The stack tries again in the next cycle.
            except Exception as error:
                # An aid must never stop a station. It stops following, and the console says why.
                self._all.remove(aid)
                self.job = _failing(error)

    def have_changed(self) -> bool:
        """Since `frame_lines` was last asked."""
        for aid in self._all:  # noqa: SIM110 (a generator would allocate)
            if aid.has_changed:
                return True
        return False

    def frame_lines(self, in_full: bool) -> "list[str]":
        lines = []
        for name in sorted(self.loaded):
            aid = self.loaded[name]
            if in_full or aid.has_changed:
                aid.has_changed = False
                lines += ["AID " + name] + ["ROW " + row for row in aid.rows()]
        return lines

    def texts(self, verb: str, commands: "list[Command]") -> "list[str]":
        """The labels, STIT, or the exclusions, VYL, that these commands would meet."""
        return self.loaded["labels"].met_by(verb, commands) if "labels" in self.loaded else []

    def give(self, commands: "list[Command]", owner: str) -> "Job":
        """In the place of `Orders.give`."""
        stack = self.loaded.get("stack")
        if stack and stack.takes(commands):
            return stack.add(commands, owner)  # type: ignore[no-any-return]

        def act() -> "Job":
            yield accepted((yield from self.issue(commands)))

        return self.with_care(commands, owner, act)

    def with_care(self, commands: "list[Command]", owner: str, act: "Callable[[], Job]") -> "Job":
        """`act` waits for ASDF if the commands are risky, or an exclusion makes them so."""

        def check() -> "Sentences":
            warnings = yield from self.orders.check(commands)
            return self.texts("VYL", commands) + self.texts("STIT", commands) + warnings

        if is_risky(commands[0]) or self.texts("VYL", commands):
            return self.orders.ask(owner, self.orders.consequence(commands), check, act)
        return act()

    def issue(self, commands: "list[Command]") -> "Sentences":
        remarks = yield from self.orders.issue(commands)
        for command in commands:
            for aid in self._all:
                aid.has_issued(command)
        return remarks + self.texts("STIT", commands)

    def explain(self, verb: str, operands: "list[str]") -> "Job":
        """What they add to the answer of STATUS or WHY."""
        if verb == "WHY" and len(operands) > 1 and self.words.catalogue.get("verb " + operands[0]):
            commands = yield from self.orders.find(operands)
            sentences = self.texts("VYL", commands) + self.texts("STIT", commands)
            for command in commands if "stack" in self.loaded else ():
                sentences += self.loaded["stack"].about_command(command[WORDS])
        else:
            element = self.words.catalogue.get("element " + " ".join(operands))
            name = element[1] if element else "." * len(operands)
            sentences = [sentence for aid in self._all for sentence in aid.about(name)]
        for sentence in sentences:
            yield "  " + sentence
