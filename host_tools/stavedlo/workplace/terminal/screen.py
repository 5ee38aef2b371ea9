"""The console on a terminal: the top bar and the clock, the log, and the command line."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator

from prompt_toolkit import Application
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.data_structures import Point
from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout import Float, FloatContainer, FormattedTextControl, HSplit, Layout, VSplit, Window
from prompt_toolkit.layout.menus import CompletionsMenu
from prompt_toolkit.styles import Style
from prompt_toolkit.widgets import TextArea

from stavedlo.workplace.terminal.session import Session

_LOG_LINES_MAX = 2000
_PAGE_LINES = 15
# More than a terminal has. Drawing the whole log would take time from a station in the same program.
_DRAWN_LINES_MAX = 200
_PROMPT = "> "
_STYLE = {"bar": "bg:#00005f #ffffff", "yellow": "#ffff00", "gone": "bg:ansimagenta #ffffff", "typed": "bold"}


class _Words(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        typed = document.text_before_cursor
        for word in self._session.completions(typed):
            yield Completion(word, -len(typed.rpartition(" ")[2]))


class Screen:
    def __init__(
        self,
        new_session: Callable[[Callable[[str], object]], Session],
        hint: str,
        *,
        leaves_on_ctrl_d: bool = True,
    ) -> None:
        """`new_session` is given the function that adds a line to the log."""
        self._log = deque([hint], _LOG_LINES_MAX)
        self._leaving_keys = ["c-c", "c-d"] if leaves_on_ctrl_d else ["c-c"]
        self._is_to_leave = threading.Event()
        self._lines_back = self._last_row = 0
        self.session = new_session(self._log.append)
        entry = TextArea(
            prompt=_PROMPT,
            multiline=False,
            height=1,
            completer=_Words(self.session),
            complete_while_typing=False,
            accept_handler=self._accept,
        )
        clock = FormattedTextControl(lambda: time.strftime(" %d.%m.%Y %H:%M:%S"))
        bar = [
            Window(FormattedTextControl(self._bar), dont_extend_height=True),
            Window(clock, dont_extend_width=True, dont_extend_height=True),
        ]
        log = Window(FormattedTextControl(self._logged, get_cursor_position=self._place), wrap_lines=True)
        menu = Float(CompletionsMenu(max_height=12), xcursor=True, ycursor=True)
        page = FloatContainer(HSplit([VSplit(bar, style="class:bar"), log, entry]), [menu])
        self._application: Application[None] = Application(
            Layout(page, entry),
            Style.from_dict(_STYLE),
            key_bindings=self._keys(),
            full_screen=True,
            refresh_interval=0.5,
            after_render=self._leave_if_told,
        )

    def run(self) -> None:
        """Until the operator leaves."""
        self._application.run()

    def hear(self, line: str) -> None:
        """From any thread, as is `leave`."""
        self.session.hear(line)
        self._application.invalidate()

    def leave(self) -> None:
        self._is_to_leave.set()
        self._application.invalidate()

    def _leave_if_told(self, application: Application[None]) -> None:
        if self._is_to_leave.is_set() and application.future and not application.future.done():
            application.exit()

    def _bar(self) -> StyleAndTextTuples:
        if not self.session.is_connected:
            return [("class:gone", "not connected")]
        parts: StyleAndTextTuples = []
        for line in self.session.bars.values():
            name, word, left = line.text.rsplit(" ", 2)
            parts += [("", f"{name} "), (f"class:{line.colour}", f"{word} {left}"), ("", "\n")]
        return parts[:-1] or [("", self.session.title)]

    def _logged(self) -> StyleAndTextTuples:
        lines = list(self._log)
        shown = lines[: max(1, len(lines) - self._lines_back)][-_DRAWN_LINES_MAX:]
        self._last_row = len(shown) - 1
        return [
            ("class:typed" if text.startswith(_PROMPT) else "", "\n" * (row > 0) + text)
            for row, text in enumerate(shown)
        ]

    def _place(self) -> Point:
        return Point(0, self._last_row)

    def _accept(self, typed: Buffer) -> bool:
        self._lines_back = 0
        if typed.text.strip():
            self._log.append(_PROMPT + typed.text)
            self.session.command(typed.text)
        return False

    def _keys(self) -> KeyBindings:
        keys = KeyBindings()

        for key in self._leaving_keys:
            keys.add(key)(lambda event: event.app.exit())

        @keys.add("pageup")
        @keys.add("pagedown")
        def scroll(event: KeyPressEvent) -> None:
            lines = _PAGE_LINES if event.key_sequence[0].key == "pageup" else -_PAGE_LINES
            self._lines_back = max(0, min(len(self._log) - 1, self._lines_back + lines))

        return keys
