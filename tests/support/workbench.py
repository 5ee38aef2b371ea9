"""A station on the Pico back end, wired to models of its chips, in simulated time."""

import io
import sys
import time
from functools import cache, partial
from types import SimpleNamespace
from unittest import mock

from stavedlo.interlocking.build import build
from stavedlo.interlocking.wording.printed import without_colour
from stavedlo.sim import chips
from stavedlo.sim.processor import MemoryPort, SimulatedClock
from stavedlo.sim.trackside import TRUE_AT_REST
from stavedlo.station.files.document import Document
from stavedlo.trackside.pinmap.pins import BOARD
from stavedlo.trackside.pinmap.reader import pinmap_of, read_pinmap
from stavedlo_board.console import Console
from stavedlo_board.controller import Controller
from stavedlo_board.io.field import WiredField
from stavedlo_board.io.pins import Pins
from stavedlo_board.io.verbs import add_verbs
from stavedlo_board.loop import Loop
from support import fake_machine

with (
    mock.patch.object(time, "ticks_us", lambda: fake_machine.board.now_us % 2**30, create=True),
    mock.patch.dict(sys.modules, machine=fake_machine),
):
    from stavedlo_board.io import pico, pico_edges, pico_scom
# Undoing the patch has forgotten them, and the back end imports two of them only when it needs them.
sys.modules.update((module.__name__, module) for module in (pico, pico_edges, pico_scom))
pico.time = SimpleNamespace(sleep_us=lambda duration_us: None)
pico_scom.time = SimpleNamespace(sleep_ms=lambda duration_ms: fake_machine.board.run_timers(duration_ms))

station_named = cache(build)


def pinmap_from(text, station):
    """`text` is a whole pinmap, or the name of a shipped one."""
    return pinmap_of(Document(text, "map.toml"), station) if "=" in text else read_pinmap(text, station)


def chips_of(pinmap):
    """Fresh models, as {name: (bus, address, model)}."""
    return {name: (c.bus, c.address, chips.MODELS[c.device.title]()) for name, c in pinmap.chips.items()}


def level_for(use, is_on):
    return int(is_on == (use.level == "high"))


def rest_levels(pinmap):
    """The level of each input with all clear and the points in plus."""
    inputs = [use for use in pinmap.uses if use.role == "input"]
    return {use.pin: level_for(use, use.name.rpartition(".")[2] in TRUE_AT_REST) for use in inputs}


class Workbench:
    """Wired up but not powered. Only one can be in use at a time, as there is one `machine`."""

    def __init__(self, station, pinmap):
        self.station = station_named(station)
        self.pinmap = pinmap_from(pinmap, self.station)
        self.board = fake_machine.board = fake_machine.Board()
        self.devices = {BOARD: self.board}
        for name, (bus, address, model) in chips_of(self.pinmap).items():
            self.devices[name] = self.board.buses[bus].chips[address] = model
        self._outputs, at_rest = {chip: [] for chip in self.devices}, rest_levels(self.pinmap)
        for chip, device in self.devices.items():
            device.on_change = partial(self._note_outputs, chip)
        for use in self.pinmap.uses:
            if use.role == "input":
                self._hold(use, at_rest[use.pin])
            else:
                self._outputs[use.pin.chip].append(use)
        self.ever_on = set()
        """Every output that was on, or servo that had a pulse, for however short a time."""
        self.log = []

    def _note_outputs(self, chip):
        self.ever_on.update(use.name for use in self._outputs[chip] if self._is_on(use))

    def on(self, prefix=""):
        """The outputs that are on, and the servos that have pulses."""
        return {use.name for use in self.pinmap.uses if use.name.startswith(prefix) and self._is_on(use)}

    def _is_on(self, use):
        device = self.devices[use.pin.chip]
        if use.role == "servo":
            return device.pulse_us(use.pin.number) > 0
        return use.role == "output" and device.driven(use.pin.number) == level_for(use, True)

    def use(self, name):
        """By what it stands for, or by its pin."""
        return next(use for use in self.pinmap.uses if name in (*use.names, use.written))

    def pulse_us(self, name):
        pin = self.use(name).pin
        return self.devices[pin.chip].pulse_us(pin.number)

    def _hold(self, use, level):
        external = self.devices[use.pin.chip].external
        external[use.pin.number] = level
        if level and use.pull_up and use.role == "input":
            del external[use.pin.number]  # An open contact: only the pull-up makes it high.
        self.board.interrupt()

    def set(self, name, is_on):
        """Works an input, or shorts an output."""
        self._hold(self.use(name), level_for(self.use(name), is_on))

    def pass_time(self, duration_us):
        """Between two cycles."""
        self.board.now_us += duration_us

    def readings(self, name):
        """Of an input of the image, by each channel in the last cycle."""
        at = self.field.image.catalogue["inputs"].index(name)
        return [channel.reading[at] for channel in (self.controller.a, self.controller.b)]

    def hardware(self):
        return pico.PicoHardware()

    def power_up(self, start_ms=0):
        """As after a reset of the Pico alone: the chips keep their state."""
        self.board.reset()
        image = self.station.open_image()
        self.field = WiredField(image, Pins(io.BytesIO(self.pinmap.wiring), self.hardware()))
        self.clock, self.port = SimulatedClock(start_ms), MemoryPort()
        self.controller = Controller(image, self.field.with_extensions())
        console = Console(self.controller, self.port, self.clock, echo=False, colour=False)
        add_verbs(console, self.controller, self.field)
        self.loop = Loop(self.controller, console, self.clock)
        return self

    def start(self, start_ms=0):
        """Powers it up, and makes it ready for commands."""
        self.power_up(start_ms).wait(self.station.table.timing.clear_delay + 0.3)
        self.command("START")
        assert self.command("ASDF").startswith("OK"), self.log
        return self

    def step(self, cycles=1):
        for _ in range(cycles):
            self.board.run_timers(100)
            self.loop.cycle()
        *lines, rest = self.port.printed.split(b"\r\n")
        self.port.printed = rest
        self.log += [without_colour(line.decode()) for line in lines]

    def wait(self, seconds):
        self.step(round(seconds * 10))

    def command(self, text):
        """Returns as soon as the reply is whole."""
        before = len(self.log)
        self.port.typed += f"@test {text}\n".encode()
        for _ in range(20):
            self.step()
            if "@test ." in self.log[before:]:
                break
        lines = [line.removeprefix("@test ") for line in self.log[before:] if line.startswith("@test ")]
        return "\n".join(lines[:-1])

    def interrupt(self):
        """Ctrl-C between two cycles. No cycle follows."""
        with mock.patch.object(self.clock, "sleep_ms", side_effect=KeyboardInterrupt):
            try:
                self.loop.run()
            except KeyboardInterrupt:
                return
        raise AssertionError("the loop swallowed Ctrl-C")

    @property
    def fault(self):
        """The cause, if the console has given it."""
        return next((line for line in self.log if line.startswith("FAULT")), "")
