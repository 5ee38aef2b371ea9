"""The operator's console. It is not vital, works only in the time that a cycle leaves, and never waits.

A line that starts with a tag, such as `@panel RC L`, is not echoed. Each line of its reply carries the
same tag, `@panel .` ends the reply, and only that tag's ASDF confirms its risky command. A tag that
ends in a language, such as `@panel/CS`, is answered in that language.
"""

from stavedlo_board.catalogue import LANGUAGES
from stavedlo_board.console import queries
from stavedlo_board.console.announcer import Announcer
from stavedlo_board.console.line_editor import LINE_BYTES_MAX, TOO_LONG, LineEditor
from stavedlo_board.console.orders import NEXT_CYCLE, Orders, Rejected
from stavedlo_board.console.outbox import Outbox
from stavedlo_board.console.words import Words
from stavedlo_board.controller import Controller
from stavedlo_board.interfaces import Clock, Notebook, Port, cause_of, ticks_between
from stavedlo_board.names import fold

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from stavedlo_board.aids import Aids
    from stavedlo_board.console.orders import Job
    from stavedlo_board.console.watch import Watch

_BYTES_A_CYCLE_MAX = 2 * LINE_BYTES_MAX
_DESK = "@desk"


class Console:
    def __init__(
        self,
        controller: Controller,
        port: Port,
        clock: Clock,
        *,
        echo: bool,
        colour: bool,
        notebook: "Notebook | None" = None,
    ) -> None:
        self._controller, self._clock, self._notebook = controller, clock, notebook or Notebook()
        self.outbox = Outbox(port)
        self.words = Words(controller)
        self.announcer = Announcer(controller, self.words, self.outbox, colour)
        self.verbs: dict[str, Callable[[list[str]], Job]] = {}
        """Further verbs, which a board may add. Each makes a job of the folded operands."""
        self._editor = LineEditor(port, self.outbox, echo)
        self._orders = Orders(controller, self.words)
        self.aids: Aids | None = None
        self.job: Job | None = self._restore_labels()
        self._tag = ""
        self._tag_language = -1
        self._watch: Watch | None = None
        self._awaits_scan = False
        self._bytes_left = 0
        self.outbox.line(self.words.message("banner", self.announcer.bar.title))

    def serve(self, now_ms: int, deadline_ms: int) -> None:
        """Call once after each scan."""
        if self._awaits_scan:
            self._awaits_scan = False
            self.words.look()
        self._orders.tick(now_ms)
        self.announcer.notice_changes()
        if self.aids:
            self.aids.tick()
        if self._watch:
            self._watch.tick(self.aids)
        self._bytes_left = _BYTES_A_CYCLE_MAX
        while ticks_between(self._clock.now_ms(), deadline_ms) > 0:
            if not (self.outbox.flush(now_ms) and (self._announce() or self._work())):
                break

    def _announce(self) -> bool:
        return self.announcer.step() or (self._watch is not None and self._watch.step())

    def _work(self) -> bool:
        """Does one small piece. False when there is no more to do in this cycle."""
        if self.job is not None:
            if not self._awaits_scan:
                self._continue(self.job)
                return True
            return False
        if self.aids and self.aids.job:
            self.job, self.aids.job, self._tag, self._tag_language = self.aids.job, None, "", -1
            return True
        if not self._bytes_left:
            return False
        self._bytes_left -= 1
        line = self._editor.poll()
        if not line and (pressed := self._controller.field.button()):
            line = pressed if pressed[0] == "@" else _DESK + " " + pressed
        if line:
            typed = line.split()
            self._tag = typed.pop(0) + " " if line[0] == "@" else ""
            language = fold(self._tag.rpartition("/")[2].strip())
            self._tag_language = LANGUAGES.index(language) if language in LANGUAGES else -1
            self.job = self._answer(typed)
        return line is not None

    def _continue(self, job: "Job") -> None:
        try:
            line = next(job) if self._tag_language < 0 else self._next_in_tag_language(job)
        except StopIteration:
            self._finish()
        except Exception as error:
            reply = str(error) if isinstance(error, Rejected) else "ERROR " + cause_of(error)
            self.outbox.line(self._tag + reply)
            self._finish()
        else:
            if line == NEXT_CYCLE:
                self._awaits_scan = True
            elif line is not None:
                self.outbox.line(self._tag + line)

    def _next_in_tag_language(self, job: "Job") -> "str | None":
        usual, self.words.language = self.words.language, self._tag_language
        try:
            return next(job)
        finally:
            self.words.language = usual

    def _finish(self) -> None:
        self.job = None
        if self._tag:
            self.outbox.line(self._tag + ".")

    def _answer(self, as_typed: "list[str]") -> "Job":
        typed = [fold(word) for word in as_typed]
        verb, operands, words, orders = typed[0] if typed else "", typed[1:], self.words, self._orders
        if TOO_LONG in typed:
            orders.withdraw(self._tag)
            raise Rejected("ERROR " + words.message("too long", LINE_BYTES_MAX))
        if verb in ("HELP", "?"):
            yield from queries.help_text(operands, words, self.verbs)
        elif verb in ("STATUS", "WHY") and self._controller.fault:
            yield "OK " + words.message("safe state", self._controller.fault)
        elif verb == "WHY" and operands[:1] in (["VZ"], ["EZ"]):
            yield from self._answer(["EZ"])
        elif verb in ("STATUS", "WHY"):
            yield from (queries.why if verb == "WHY" else queries.status)(operands, words, orders)
            if self.aids:
                yield from self.aids.explain(verb, operands)
        elif verb == "NAMES":
            yield from queries.names(words)
        elif verb == "BAR":
            yield from self._bar(operands)
        elif verb in ("LANG", "COLOUR", "ECHO"):
            self._set(verb, " ".join(operands))
            yield "OK"
        elif verb == "WATCH":
            yield from self._start_watch(operands)
        elif verb in self.verbs:
            yield from self.verbs[verb](operands)
        elif verb in queries.FROM_A_PINMAP:
            raise Rejected("ERROR " + words.message(queries.FROM_A_PINMAP[verb]))
        elif typed == ["ASDF"]:
            yield from orders.confirm(self._tag)
        elif aid := words.catalogue.get("aid " + verb):
            yield from self._load(aid, verb, as_typed[1:])
        else:
            orders.withdraw(self._tag)
            commands = yield from orders.find([verb] + operands)
            yield from (self.aids or orders).give(commands, self._tag)

    def _restore_labels(self) -> "Job":
        """The first job, so that the exclusions are back before any command is read."""
        if self._notebook.read():
            yield from self._load("labels")

    def _load(self, aid: str, verb: str = "", operands: "list[str] | None" = None) -> "Job":
        """Imports one of the operator's aids if this is its first use, and lets it answer."""
        if self.aids is None:
            yield NEXT_CYCLE
            from stavedlo_board.aids import Aids

            self.aids = Aids(self._controller, self.words, self._orders, self._notebook)
        yield from self.aids.load(aid)
        if operands is not None:
            yield from self.aids.loaded[aid].obey(verb, operands, self._tag)

    def _bar(self, operands: "list[str]") -> "Job":
        kind, name, _ = self._orders.element(operands[0]) if len(operands) == 1 else ("", "", "")
        if kind != "signal":
            raise self._orders.usage("BAR")
        bar, signal = self.announcer.bar, self.words.catalogue["all signal"].index(name)
        yield "OK"
        yield bar.line(signal, self.announcer.readings.now[signal], self.announcer.coloured)

    def _start_watch(self, operands: "list[str]") -> "Job":
        if self._watch is None:
            yield NEXT_CYCLE  # On a Pico the import needs much of a cycle's spare time.
            from stavedlo_board.console.watch import Watch

            yield None
            self._watch = Watch(self._controller, self.announcer, self.outbox)
        if not self._watch.obey(operands):
            raise self._orders.usage("WATCH")
        yield "OK %s %s" % (self._controller.image.identity, self.announcer.bar.title)

    def _set(self, verb: str, value: str) -> None:
        if value not in (LANGUAGES if verb == "LANG" else ("ON", "OFF")):
            raise self._orders.usage(verb)
        if verb == "LANG":
            self.words.language = LANGUAGES.index(value)
        elif verb == "COLOUR":
            self.announcer.coloured = value == "ON"
        else:
            self._editor.echo = value == "ON"
