"""A track side of which some or all is on buses."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache

from stavedlo.interlocking.build import Station
from stavedlo.interlocking.indications import Indications
from stavedlo.trackside.aspects import Aspect, aspect_of
from stavedlo.trackside.buses.branch import Branch
from stavedlo.trackside.buses.driver import Driver
from stavedlo_board.console import Console
from stavedlo_board.controller import Controller
from stavedlo_board.interfaces import Field

_GREETING_S_MAX, _PARTING_S_MAX = 1, 2
_STEP_S = 0.05


class BusField(Field):
    """`inner` has the rest of the track side, and `clock` gives seconds."""

    def __init__(
        self,
        inner: Field,
        station: Station,
        drivers: Sequence[Driver],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        image = station.open_image()
        self._inner, self._clock, self._signals = inner, clock, station.table.signals
        self._branches = [Branch(driver, station, image) for driver in drivers]
        self._outputs_of: dict[str, dict[str, int]] = defaultdict(dict)
        for at, name in enumerate(image.catalogue["outputs"]):
            element, _, fact = name.rpartition(".")
            self._outputs_of[element][fact] = at
        self._safe_outputs = image.safe_outputs
        self._indications = Indications(image)
        self._facts_of = cache(self._indications.facts)
        self._controller: Controller | None = None
        self._has_listened = False

    def attach(self, controller: Controller, console: Console) -> None:
        """An aspect's speeds are no outputs. They are read from the cells, once both channels agree."""
        self._controller = controller
        for branch in self._branches:
            branch.driver.tell = lambda lines: console.outbox.line(lines[console.words.language])

    @contextmanager
    def opened(self) -> Iterator[None]:
        """The buses are given a moment to report before it, and to take the safe state after it."""
        with ExitStack() as stack:
            for branch in self._branches:
                branch.driver.open()
                stack.callback(branch.driver.close)
            stack.callback(self._await, self._make_safe, lambda branch: branch.is_done, _PARTING_S_MAX)
            self._await(self._listen, lambda branch: branch.inputs.is_settled, _GREETING_S_MAX)
            yield

    def _await(self, step: Callable[[], None], is_over: Callable[[Branch], bool], patience_s: float) -> None:
        for _ in range(round(patience_s / _STEP_S)):
            step()
            self._has_listened = False
            if all(map(is_over, self._branches)):
                return
            time.sleep(_STEP_S)

    def _listen(self) -> None:
        # A message that came between the two readings would make them differ.
        if not self._has_listened:
            self._has_listened = True
            for branch in self._branches:
                branch.listen(self._clock())

    def read(self, inputs: bytearray) -> None:
        self._inner.read(inputs)
        self._listen()
        for branch in self._branches:
            for at, value in branch.inputs.reading.items():
                inputs[at] = value
        for branch in self._branches:
            for at in branch.inputs.blinded:
                inputs[at] = 0

    def write(self, outputs: bytearray, now_ms: int) -> None:
        self._inner.write(outputs, now_ms)
        self._has_listened = False
        if self._controller:
            self._indications.cells = self._controller.a.cells
        for branch in self._branches:
            branch.drive(outputs, lambda signal: self._aspect(signal, outputs))

    def _aspect(self, signal: str, outputs: bytearray) -> Aspect:
        output_at, facts = self._outputs_of[signal], self._facts_of(signal)

        def holds(fact: str) -> bool:
            if fact in output_at:
                return bool(outputs[output_at[fact]])
            return fact in facts and self._indications.holds(signal, fact)

        return aspect_of(self._signals[signal], holds)

    def shut_down(self, safe_outputs: bytearray, now_ms: int) -> None:
        try:
            self._inner.shut_down(safe_outputs, now_ms)
        finally:
            self._make_safe()

    def _make_safe(self) -> None:
        self._listen()
        self._has_listened = False
        for branch in self._branches:
            branch.make_safe(self._safe_outputs)

    def button(self) -> str | None:
        return self._inner.button()
