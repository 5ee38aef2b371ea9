"""The route stack. In VZ, routes join its end, and its head is given as soon as the logic would accept it."""

from stavedlo_board.aids import Aid, Aids, is_true
from stavedlo_board.console.orders import ALLOWED, NEXT_CYCLE, WORDS, Rejected, accepted, is_risky
from stavedlo_board.names import fold

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from stavedlo_board.console.orders import Command, Job, Sentences

ENTRIES_MAX = 12
_VERBS = ("VC", "PC", "PN", "PP", "ZTS", "UTS")
# The cells show what a command did only one scan later, so one look could deceive.
_CYCLES_ALLOWED = 2


class Entry:
    def __init__(self, number: int, words: str, agreed: "list[Any]") -> None:
        self.number, self.words = number, words
        """It keeps its number while the stack moves up, so that an edit cannot hit its neighbour."""
        self.agreed = agreed
        """The exclusions as they were when the operator confirmed it."""


class Stack(Aid):
    def __init__(self, aids: Aids) -> None:
        super().__init__(aids)
        self._entries: list[Entry] = []
        self._is_on = self._is_busy = self._needs_upo = False
        self._head: Entry | None = None
        """The one whose wait has been announced."""
        self._allowed: list[int] = []
        self._values = bytearray()
        self._allowed_cycles = self._last_number = 0

    def takes(self, commands: "list[Command]") -> bool:
        return self._is_on and commands[0][WORDS].split()[0] in _VERBS

    def add(self, commands: "list[Command]", owner: str) -> "Job":
        def check() -> "Sentences":
            self.orders.refuse_if_faulted()
            if len(self._entries) + len(commands) > ENTRIES_MAX:
                raise Rejected("REFUSED " + self.words.message("stack full", ENTRIES_MAX))
            yield None
            return self.aids.texts("VYL", commands)

        def act() -> "Job":
            self._last_number = self._last_number if self._entries else 0
            remarks = []
            for command in commands:
                self._last_number += 1
                self._entries.append(Entry(self._last_number, command[WORDS], self._exclusions(command)))
                remarks.append(self.words.message("stacked", command[WORDS], self._last_number))
            self.has_changed = True
            yield accepted(remarks + self.aids.texts("STIT", commands))

        if (yield from check()):
            will = self.words.message("will stack", ", ".join([command[WORDS] for command in commands]))
            yield from self.orders.ask(owner, will, check, act)
        else:
            yield from act()

    def _exclusions(self, command: "Command") -> "list[Any]":
        labels = self.aids.loaded.get("labels")
        return labels.found("VYL", [command]) if labels else []

    def _command(self, entry: Entry) -> "Command":
        return self.orders.command(fold(entry.words)) or []

    def _is_for_operator(self, entry: Entry) -> bool:
        """Nothing that needs ASDF is ever given unasked."""
        command = self._command(entry)
        return is_risky(command) or any(each not in entry.agreed for each in self._exclusions(command))

    def tick(self) -> "Job | None":
        if self._is_busy or not (self._is_on and self._entries):
            return None
        if self._head is self._entries[0]:
            controller = self.aids.controller
            holds = is_true(self._allowed, controller.a.cells, controller.image.shape.cells, self._values)
            self._allowed_cycles = self._allowed_cycles + 1 if holds and not self._needs_upo else 0
            if self._allowed_cycles < _CYCLES_ALLOWED:
                return None
        job, self._is_busy = self._try_head(), True
        return job

    def reconsider(self) -> None:
        """An exclusion has come or gone."""
        self._head = None

    def _try_head(self) -> "Job":
        try:
            if self._is_on and self._entries:  # A command may have come in between.
                yield from self._try(self._entries[0])
        finally:
            self._is_busy, self._allowed_cycles = False, 0

    def _try(self, entry: Entry) -> "Job":
        command, message = self._command(entry), self.words.message
        self._head, self._needs_upo = entry, self._is_for_operator(entry)
        self._allowed, self._values = command[ALLOWED], bytearray(len(command[ALLOWED]))
        self.has_changed = True
        self.words.look()
        obstacles = yield from self._obstacles(entry)
        if not obstacles:
            try:
                remarks = yield from self.aids.issue([command])
            except Rejected as refusal:
                obstacles = [str(refusal).partition(" ")[2]]
            else:
                self._remove(entry)
                yield "NOTE " + "; ".join([message("stack gave", entry.words)] + remarks)
                return
        yield "NOTE " + message("stack waits", entry.words, "; ".join(obstacles))

    def _obstacles(self, entry: Entry) -> "Sentences":
        command = self._command(entry)
        unmet = yield from self.words.unmet([command[ALLOWED]], True)
        if self._is_for_operator(entry):
            return (unmet or []) + self.aids.texts("VYL", [command]) + [self.words.message("needs UPO")]
        return unmet or []

    def _remove(self, entry: Entry) -> None:
        self._entries.remove(entry)
        self.has_changed = True

    def obey(self, verb: str, typed: "list[str]", owner: str) -> "Job":
        if verb == "EZ" and not typed:
            yield from self._list()
            return
        self.orders.withdraw(owner)
        if verb == "UPO" and not typed:
            yield from self._give_head(owner)
            return
        if verb in ("VZ", "PV") and not typed:
            self._is_on, self._head = verb == "VZ", None
        elif verb == "EZ<" and [fold(word) for word in typed] == ["ALL"]:
            self._entries.clear()
        elif verb == "EZ<" and len(typed) == 1:
            self._remove(self._numbered(typed[0], verb))
        elif verb == "EZ" and len(typed) == 2:
            moved, before = self._numbered(typed[0], verb), self._numbered(typed[1], verb)
            if moved is not before:
                self._remove(moved)
                self._entries.insert(self._entries.index(before), moved)
        else:
            raise self.orders.usage(verb)
        self.has_changed = True
        yield "OK"

    def _numbered(self, word: str, verb: str) -> Entry:
        for entry in self._entries:
            if str(entry.number) == word:
                return entry
        if not word.isdigit():
            raise self.orders.usage(verb)
        raise Rejected("REFUSED " + self.words.message("no entry", word))

    def _give_head(self, owner: str) -> "Job":
        if not self._entries:
            raise Rejected("REFUSED " + self.words.message("stack empty"))
        entry = self._entries[0]
        commands = [self._command(entry)]

        def act() -> "Job":
            if entry not in self._entries:  # Another operator has deleted it meanwhile.
                raise Rejected("REFUSED " + self.words.message("no entry", entry.number))
            remarks = yield from self.aids.issue(commands)
            self._remove(entry)
            yield accepted(remarks)

        yield from self.aids.with_care(commands, owner, act)

    def _list(self) -> "Job":
        yield NEXT_CYCLE
        yield "OK " + self._mode()
        for entry in self._entries:
            obstacles = (yield from self._obstacles(entry)) if entry is self._entries[0] else []
            waits = self.words.message("waits", entry.words, "; ".join(obstacles))
            yield "  %d. %s" % (entry.number, waits if obstacles else entry.words)
        if not self._entries:
            yield "  " + self.words.message("stack empty")

    def _mode(self) -> str:
        return self.words.message("in VZ" if self._is_on else "in PV")

    def about(self, element: str) -> "list[str]":
        if element or not (self._is_on or self._entries):
            return []
        return [self._mode(), self.words.message("stack holds", len(self._entries))]

    def about_command(self, words: str) -> "list[str]":
        numbers = [entry.number for entry in self._entries if entry.words == words]
        return [self.words.message("stacked", words, number) for number in numbers]

    def rows(self) -> "list[str]":
        rows = ["VZ" if self._is_on else "PV"]
        for entry in self._entries:
            needs = "UPO" if entry is self._head and self._needs_upo else "-"
            rows.append("%d %s %s" % (entry.number, needs, entry.words))
        return rows


AID = Stack
