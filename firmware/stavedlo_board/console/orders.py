"""Commands to the interlocking: finds them, asks for ASDF, and reports what the logic did."""

from stavedlo_board.console.words import Words
from stavedlo_board.controller import Controller
from stavedlo_board.interfaces import ticks_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any, TypeAlias

    Job: TypeAlias = Generator[str | None, None, None]
    """Yields each line of its reply, None where it may be paused, or NEXT_CYCLE."""

NEXT_CYCLE = "\0next cycle"
_NUMBER, _ALLOWED, _UNREMARKABLE = 0, 1, 2


class Rejected(Exception):
    """Its argument is the whole reply."""


class Orders:
    def __init__(self, controller: Controller, words: Words) -> None:
        self._controller, self._words, self._catalogue = controller, words, words.catalogue
        self._confirm_ms: int = self._catalogue["station"][1]
        self._risky: list[Any] = []
        self._owner: str | None = None
        self._warned: list[str] = []
        self._asked_ms = 0
        self._has_expired = False
        self.now_ms = 0

    def tick(self, now_ms: int) -> None:
        self.now_ms = now_ms
        if self._owner is not None and ticks_between(self._asked_ms, now_ms) > self._confirm_ms:
            self._has_expired = True

    def withdraw(self, owner: str) -> None:
        """ASDF must be its owner's very next command, queries aside."""
        if self._owner == owner:
            self._owner = None

    def give(self, typed: "list[str]", owner: str) -> "Job":
        commands = yield from self.find(typed)
        self._refuse_if_faulted()
        if len(commands[0]) > _UNREMARKABLE:
            yield NEXT_CYCLE  # Conditions read last scan's state, so let the last command settle.
            warnings = yield from self._check(commands)
            yield self._ask(commands, warnings, owner)
            return
        if len(commands) > 1:
            self._words.look()
            yield from self._must_be_allowed(commands)
        # A run of routes is set from its far end, so that no signal clears towards a route that fails.
        for command in commands[::-1]:
            yield from self._issue([command])
        yield "OK"

    def confirm(self, owner: str) -> "Job":
        if self._owner != owner:
            raise Rejected("REFUSED " + self._words.message("nothing to confirm"))
        self._owner = None
        if self._has_expired:
            raise Rejected("REFUSED " + self._words.message("expired"))
        self._refuse_if_faulted()
        self._words.look()
        warnings = yield from self._check(self._risky)
        if [warning for warning in warnings if warning not in self._warned]:
            # What the operator agreed to is no longer the whole story.
            yield self._ask(self._risky, warnings, owner)
        else:
            yield from self._issue(self._risky)
            yield "OK"

    def _refuse_if_faulted(self) -> None:
        if self._controller.fault:
            raise Rejected("REFUSED " + self._words.message("safe state", self._controller.fault))

    def _must_be_allowed(self, commands: "list[Any]") -> "Generator[None, None, None]":
        unmet = yield from self._words.unmet([command[_ALLOWED] for command in commands])
        if unmet is not None:
            raise Rejected("REFUSED " + "; ".join(unmet))

    def _check(self, commands: "list[Any]") -> "Generator[None, None, list[str]]":
        yield from self._must_be_allowed(commands)
        warnings = yield from self._words.unmet([command[_UNREMARKABLE] for command in commands])
        return warnings or []

    def _ask(self, commands: "list[Any]", warnings: "list[str]", owner: str) -> str:
        self._risky, self._warned, self._owner = commands, warnings, owner
        self._asked_ms, self._has_expired = self.now_ms, False
        return "CONFIRM " + "; ".join(warnings + [self._words.message("confirm", self._confirm_ms // 1000)])

    def _issue(self, commands: "list[Any]") -> "Job":
        self._controller.command = tuple([command[_NUMBER] for command in commands])
        yield NEXT_CYCLE
        self._refuse_if_faulted()
        yield from self._must_be_allowed(commands)

    def find(self, typed: "list[str]") -> "Generator[None, None, list[Any]]":
        """The catalogue's record of each command that the folded words stand for."""
        record = self._catalogue.get("command " + " ".join(typed))
        if record:
            return [record]
        verb, via = typed[0], typed.index("VIA") if "VIA" in typed else len(typed)
        yield from self._check_operands(verb, typed[1:via])
        if verb == "NUZ":
            keys = ["NUZ " + section for section in typed[1:]]
        elif via == len(typed) > 3:
            keys = self._run_of_routes(typed)
        else:
            keys = [" ".join(typed)]
        records = []
        for key in keys:
            records.append(self._catalogue.get("command " + key))
            if records[-1] is None:
                problem = "no route" if verb in ("VC", "PC", "PN", "PP") else "not offered"
                raise Rejected("REFUSED " + self._words.message(problem, key))
            yield None
        return records

    def _run_of_routes(self, typed: "list[str]") -> "list[str]":
        keys, signal = [], typed[1]
        for target in typed[2:]:
            keys.append("%s %s %s" % (typed[0], signal, target))
            signal = self._catalogue.get("after " + keys[-1]) or target
        return keys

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
