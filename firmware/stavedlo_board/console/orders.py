"""Commands to the interlocking: finds them, asks for ASDF, and reports what the logic did."""

from stavedlo_board.console.words import Words
from stavedlo_board.controller import Controller
from stavedlo_board.interfaces import ticks_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator
    from typing import Any, TypeAlias

    Job: TypeAlias = Generator[str | None, None, None]
    """Yields each line of its reply, None where it may be paused, or NEXT_CYCLE."""
    Sentences: TypeAlias = Generator[str | None, None, list[str]]
    """A part of a job that says nothing itself, and returns what there is to say."""
    Command: TypeAlias = list[Any]
    """Its words as the station spells them, then its record in the catalogue."""

NEXT_CYCLE = "\0next cycle"
WORDS, NUMBER, ALLOWED, UNREMARKABLE = 0, 1, 2, 3


class Rejected(Exception):
    """Its argument is the whole reply."""


def is_risky(command: "Command") -> bool:
    return len(command) > UNREMARKABLE


def accepted(remarks: "list[str]") -> str:
    return ("OK " + "; ".join(remarks)).rstrip()


class Orders:
    def __init__(self, controller: Controller, words: Words) -> None:
        self._controller, self._words, self._catalogue = controller, words, words.catalogue
        self._confirm_ms: int = self._catalogue["station"][1]
        self._risky: Any = None
        self._owner: str | None = None
        self._asked_ms = 0
        self._has_expired = False
        self._has_chosen = False
        """The routes of the last command were not all named, so its reply names them."""
        self.now_ms = 0

    def tick(self, now_ms: int) -> None:
        self.now_ms = now_ms
        if self._owner is not None and ticks_between(self._asked_ms, now_ms) > self._confirm_ms:
            self._has_expired = True

    def withdraw(self, owner: str) -> None:
        """ASDF must be its owner's very next command, queries aside."""
        if self._owner == owner:
            self._owner = None

    def give(self, commands: "list[Command]", owner: str) -> "Job":
        def act() -> "Job":
            yield accepted((yield from self.issue(commands)))

        if is_risky(commands[0]):
            return self.ask(owner, self.consequence(commands), lambda: self.check(commands), act)
        return act()

    def consequence(self, commands: "list[Command]") -> str:
        """What they will do. Where the catalogue has no sentence for the verb, its help stands in."""
        parts = [command[WORDS].partition(" ") for command in commands]
        verb, operands = parts[0][0], ", ".join([part[2] for part in parts])
        if self._catalogue.get("message will " + verb):
            return self._words.message("will " + verb, operands)
        return "%s %s: %s" % (verb, operands, self._catalogue["verb " + verb][2 + self._words.language])

    def ask(self, owner: str, will: str, check: "Callable[[], Sentences]", act: "Callable[[], Job]") -> "Job":
        """`act` waits for ASDF. `check` gives the warnings, now and again then, or raises Rejected."""
        yield NEXT_CYCLE  # Conditions read last scan's state, so let the last command settle.
        yield self._put(owner, will, check, act, (yield from check()))

    def _put(self, owner: str, will: str, check: object, act: object, warnings: "list[str]") -> str:
        self._risky, self._owner = (will, check, act, warnings), owner
        self._asked_ms, self._has_expired = self.now_ms, False
        prompt = self._words.message("confirm", self._confirm_ms // 1000)
        return "CONFIRM " + "; ".join([will] + warnings + [prompt])

    def confirm(self, owner: str) -> "Job":
        if self._owner != owner:
            raise Rejected("REFUSED " + self._words.message("nothing to confirm"))
        will, check, act, warned = self._risky
        self._owner = self._risky = None
        if self._has_expired:
            raise Rejected("REFUSED " + self._words.message("expired"))
        self._words.look()
        warnings = yield from check()
        if [warning for warning in warnings if warning not in warned]:
            # What the operator agreed to is no longer the whole story.
            yield self._put(owner, will, check, act, warnings)
        else:
            yield from act()

    def refuse_if_faulted(self) -> None:
        if self._controller.fault:
            raise Rejected("REFUSED " + self._words.message("safe state", self._controller.fault))

    def _must_be_allowed(self, commands: "list[Command]") -> "Generator[None, None, None]":
        self.refuse_if_faulted()
        unmet = yield from self._words.unmet([command[ALLOWED] for command in commands], True)
        if unmet is not None:
            raise Rejected("REFUSED " + "; ".join(unmet))

    def check(self, commands: "list[Command]") -> "Sentences":
        yield from self._must_be_allowed(commands)
        risks = [command[UNREMARKABLE] for command in commands if is_risky(command)]
        return (yield from self._words.unmet(risks)) or []

    def issue(self, commands: "list[Command]") -> "Sentences":
        """Hands them to the logic. Raises Rejected, or returns what the operator should know."""
        self.refuse_if_faulted()
        if len(commands) > 1:
            self._words.look()
            yield from self._must_be_allowed(commands)
        # The sections of a NUZ go together. A run of routes is set from its far end, so that no signal
        # clears towards a route that fails.
        for step in [commands] if is_risky(commands[0]) else [[each] for each in commands[::-1]]:
            self._controller.command = tuple([command[NUMBER] for command in step])
            yield NEXT_CYCLE
            try:
                yield from self._must_be_allowed(step)
            except Rejected as refusal:
                if done := ", ".join([each[WORDS] for each in commands[commands.index(step[-1]) + 1 :]]):
                    raise Rejected("%s; %s" % (refusal, self._words.message("done already", done)))
                raise
        remarks = (
            [", ".join([command[WORDS] for command in commands])] if self._has_chosen and commands[1:] else []
        )
        for command in commands:
            if needs := self._catalogue.get("lamps " + command[WORDS]):
                yield NEXT_CYCLE  # The aspect follows the route by a scan.
                if not self._words.evaluate(needs[0])[0]:
                    lacking = [lamp for lamp, is_sound in needs[2] if not self._words.evaluate(is_sound)[0]]
                    remarks.append(self._words.message("cannot clear", needs[1], ", ".join(lacking)))
        return remarks

    def find(self, typed: "list[str]") -> "Generator[str | None, None, list[Command]]":
        """Each command that the folded words stand for."""
        self._has_chosen = False
        if command := self.command(" ".join(typed)):
            return [command]
        verb, via = typed[0], typed.index("VIA") if "VIA" in typed else len(typed)
        yield from self._check_operands(verb, typed[1:via])
        if verb in ("VC", "PC", "PN", "PP"):
            from stavedlo_board.console.runs import routes_for

            keys = yield from routes_for(typed, self._words)
            self._has_chosen = len(keys) > len(typed) - 2
        elif self._catalogue["verb " + verb][0] == "section …":
            keys = [verb + " " + section for section in typed[1:]]
        else:
            keys = [" ".join(typed)]
        commands = []
        for key in keys:
            if (command := self.command(key)) is None:
                raise Rejected("REFUSED " + self._words.message("not offered", key))
            commands.append(command)
            yield None
        return commands

    def command(self, key: str) -> "Command | None":
        record = self._catalogue.get("command " + key)
        return [self._catalogue.get("spelt " + key) or key] + record if record else None

    def _check_operands(self, verb: str, operands: "list[str]") -> "Generator[None, None, None]":
        entry = self._catalogue.get("verb " + verb)
        if entry is None:
            raise Rejected("ERROR " + self._words.message("unknown verb", verb))
        kinds = entry[0].split()
        if kinds[-1:] == ["…"]:
            kinds = kinds[:-1] + kinds[-2:-1] * (len(operands) - len(kinds) + 1)
        if not kinds or len(kinds) != len(operands):
            raise self.usage(verb)
        for operand, kind in zip(operands, kinds):
            if (operand if kind == kind.upper() else self.element(operand)[0]) not in kind.split("/"):
                raise self.usage(verb)
            yield None

    def element(self, name: str) -> "Any":
        record = self._catalogue.get("element " + name)
        if record is None:
            raise Rejected("ERROR " + self._words.message("unknown element", name))
        return record

    def usage(self, verb: str) -> Rejected:
        form = "%s %s" % (verb, self._catalogue["verb " + verb][1].rstrip(" !"))
        return Rejected("ERROR " + self._words.message("usage", form.strip()))
