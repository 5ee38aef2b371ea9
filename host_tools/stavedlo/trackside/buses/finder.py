"""Says which address has just changed, as a line to paste into a pinmap."""

import json
import re
import time
from collections.abc import Callable

from stavedlo.trackside.buses.driver import Driver
from stavedlo.trackside.pinmap.digital.bindings import TRACK_POWER, Address, BusName, Value
from stavedlo_board.interfaces import CYCLE_MS

# What a bus says at first is only how things stand.
_FIRST_REPORTS_S = 2
INVITATION = "# Put an engine on a track, or throw a point. Ctrl-C ends this."


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())


def line_for(bus: BusName, address: Address, value: Value) -> str:
    written = address.at if re.fullmatch("0|[1-9][0-9]*", address.at) else quoted(address.at)
    state = {0: "off", 1: "on"}.get(value, "neither on nor off") if isinstance(value, int) else "unknown"
    if address == TRACK_POWER:
        return f"# The track power is {state}."
    if address.kind == "turnout":
        entry, table, state = (
            f"POINT = {{ address = {written}, travel = 1 }}",
            "turnouts",
            "minus" if value else "plus",
        )
    elif address.kind == "aspect":
        entry, table, state = f"SIGNAL = {written}", "signals", f"aspect {value}"
    elif address.kind == "output":
        entry, table = f'"NAME.output" = {written}', "outputs"
    else:
        entry, table = f"SECTION = {written}", "sensors"
    return f"{entry:<44} # [{bus}.{table}] now {state}"


class Finder:
    """It gives no command."""

    def __init__(self, driver: Driver, say: Callable[[str], object]) -> None:
        self._driver, self._say = driver, say
        self._last: dict[Address, Value] = {}
        self._is_ready = False
        self._alive_since: float | None = None
        driver.reports.listener = self._hear
        driver.tell = lambda lines: say(f"# {lines[0].removeprefix('NOTE ')}")

    def _hear(self, address: Address, value: Value) -> None:
        if self._is_ready and self._last.get(address) != value:
            self._say(line_for(self._driver.bus.name, address, value))
        self._last[address] = value

    def step(self, now: float) -> None:
        self._driver.poll(now)
        if self._alive_since is None and self._driver.reports.is_alive:
            self._alive_since = now
        if (
            not self._is_ready
            and self._alive_since is not None
            and now - self._alive_since >= _FIRST_REPORTS_S
        ):
            self._is_ready = True
            self._say(INVITATION)

    def run(self) -> None:
        """Until it is interrupted."""
        self._driver.open()
        try:
            while True:
                self.step(time.monotonic())
                time.sleep(CYCLE_MS / 1000)
        finally:
            self._driver.close()
