"""The console on a terminal: the top bar and the clock, the log, and the command line."""

import time
from collections import deque
from collections.abc import Iterator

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

from stavedlo.workplace.terminal.line import Line
from stavedlo.workplace.terminal.session import Session

_LOG_LINES_MAX = 2000
_PAGE_LINES = 15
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
    def __init__(self, line: Line) -> None:
        self._line = line
        self._log = deque(
            ["HELP lists the commands. Tab completes, Page Up scrolls, Ctrl-C leaves."], _LOG_LINES_MAX
        )
        self._lines_back = self._last_row = 0
        self._session = Session(line.send, self._log.append, logs_bars=False)
        entry = TextArea(
            prompt=_PROMPT,
            multiline=False,
            height=1,
            completer=_Words(self._session),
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
        )

    def run(self) -> None:
        """Until the operator leaves."""

        def hear(text: str) -> None:
            self._session.hear(text)
            self._application.invalidate()

        self._line.start(hear, self._session.connect)
        self._application.run()

    def _bar(self) -> StyleAndTextTuples:
        if not self._session.is_connected:
            return [("class:gone", "not connected")]
        parts: StyleAndTextTuples = []
        for line in self._session.bars.values():
            name, word, left = line.text.rsplit(" ", 2)
            parts += [("", f"{name} "), (f"class:{line.colour}", f"{word} {left}"), ("", "\n")]
        return parts[:-1] or [("", self._session.title)]

    def _logged(self) -> StyleAndTextTuples:
        lines = list(self._log)
        self._last_row = max(0, len(lines) - 1 - self._lines_back)
        shown = lines[: self._last_row + 1]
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
            self._session.command(typed.text)
        return False

    def _keys(self) -> KeyBindings:
        keys = KeyBindings()

        @keys.add("c-c")
        @keys.add("c-d")
        def leave(event: KeyPressEvent) -> None:
            event.app.exit()

        @keys.add("pageup")
        @keys.add("pagedown")
        def scroll(event: KeyPressEvent) -> None:
            lines = _PAGE_LINES if event.key_sequence[0].key == "pageup" else -_PAGE_LINES
            self._lines_back = max(0, min(len(self._log) - 1, self._lines_back + lines))

        return keys
